"""A simpler week for proofs, in which everything that was possible still is."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import islice

from solver.grades.profiles import Profile
from solver.model import Problem, Week, lesson_mask, slots_of, union
from solver.rules.domains import domains_of


def relaxed(
    problem: Problem, keys: Sequence[str], profiles: Sequence[Profile]
) -> tuple[Problem, list[Profile]]:
    """Relax some offerings and their students, so that few timetables differ only by name.

    The week becomes a list of pairs. Those that the most wanted cohort could use are made alike to
    everyone: whoever could use one of them can use all. Any order of those pairs is then as good as
    another, so that cohort is pinned to the first ones, and CP-SAT need not try the other orders.

    Where three slots run together, a lesson can straddle two such pairs; `aulas` may ask for what
    is no pair; and classes with a regime may share one. Then the week stays as it is, and a proof
    takes longer. Either way, no class has to choose a room.
    """
    reach = domains_of(problem).reach
    used = union(reach[key] for key in keys)
    if (
        problem.week.pairs_overlap
        or not used
        or any(problem.offerings[key].lessons or problem.offerings[key].regime for key in keys)
    ):
        offerings = {
            key: replace(problem.offerings[key], open_slots=reach[key], room_type=None)
            for key in keys
        }
        return replace(problem, offerings=offerings), list(profiles)

    blocks = [block for block in problem.week.lessons(problem.week.all_slots) if block.slots & used]
    week = Week(days=len(blocks), slots_per_day=2, breaks=frozenset())

    def pairs_touched(slots: int) -> int:
        return union(week.day_mask(n) for n, block in enumerate(blocks) if block.slots & slots)

    wanted = Counter(
        problem.attending[option.offering][0] for profile in profiles for option in profile.options
    )
    anchor, _ = wanted.most_common(1)[0]
    anchored = [key for key in keys if anchor in problem.attending[key]]
    alike = pairs_touched(union(problem.offerings[key].open_slots for key in anchored))

    def widened(slots: int) -> int:
        touched = pairs_touched(slots)
        return touched | alike if touched & alike else touched

    free_pairs = slots_of(week.starts_in(alike, 2))
    offerings = {}
    for key in keys:
        offering, pinned = problem.offerings[key], 0
        if key in anchored:
            starts = islice(free_pairs, problem.lesson_lengths(key).count(2))
            pinned = union(lesson_mask(start, 2) for start in starts)
        offerings[key] = replace(
            offering,
            open_slots=widened(offering.open_slots),
            pinned_slots=pinned,
            pinned_professor=None,
            pinned_team=frozenset(),
            room_type=None,
        )
    return (
        replace(problem, week=week, offerings=offerings),
        [replace(profile, open_slots=widened(profile.open_slots)) for profile in profiles],
    )
