"""Which comfort terms a college is shown."""

from collections.abc import Mapping
from typing import Any

from courses.display.wording import COMFORT_LABELS
from solver.model import Problem


def comfort_to_show(problem: Problem, *counts: Mapping[str, int]) -> list[str]:
    """The names of the comfort terms, less those about long days or rooms that this college could
    never go against and that none of the `counts` has found."""
    rooms_by_cohort = (
        {room for key in keys if problem.slot_count(key) for room in problem.rooms_for(key)}
        for keys in problem.offerings_by_cohort.values()
    )
    can_matter = {
        "long_waits": problem.week.has_long_waits,
        "room_changes": any(len(rooms) > 1 for rooms in rooms_by_cohort),
        "oversized_rooms": any(map(problem.chooses_room, problem.offerings)),
    }
    return [
        name
        for name in COMFORT_LABELS
        if can_matter.get(name, True) or any(count.get(name) for count in counts)
    ]


def comfort_rows(problem: Problem, *counts: Mapping[str, int]) -> list[tuple[Any, ...]]:
    """Each comfort term to show: its label, and its amount in each of some versions' `counts`. An
    earlier release's version may lack a term, whose amount is then None."""
    return [
        (COMFORT_LABELS[name], *(count.get(name) for count in counts))
        for name in comfort_to_show(problem, *counts)
        if any(name in count for count in counts)
    ]
