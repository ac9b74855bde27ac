"""A cohort's or a professor's days on campus, beyond the fewest that would hold their hours."""

from collections.abc import Iterator
from math import ceil

from solver.model import Problem, Resource, ResourceKind, once_per_problem
from solver.rules.base import ComfortTerm
from solver.rules.rows import CostRow, ExtraDayCost
from solver.rules.schedule import Schedule
from solver.text import gettext_noop


@once_per_problem
def _longest_days(problem: Problem) -> dict[Resource, int]:
    """The most slots of one day that are open to each resource's classes. An evening cohort cannot
    save a day by using the morning."""
    open_slots = dict.fromkeys(problem.resources, 0)
    for key, offering in problem.offerings.items():
        for demand in problem.demands(key):
            for resource in demand.candidates:
                open_slots[resource] |= offering.open_slots
    return {
        resource: max(map(int.bit_count, problem.week.by_day(slots).values()), default=1)
        for resource, slots in open_slots.items()
    }


class ExtraDays(ComfortTerm):
    def __init__(self, kind: ResourceKind, label: str) -> None:
        self.name = f"{kind}_days"
        self.kind, self.label = kind, label

    def count(self, schedule: Schedule) -> int:
        problem, extra = schedule.problem, 0
        for resource, busy in schedule.busy_weeks(self.kind):
            fewest = ceil(busy.bit_count() / _longest_days(problem).get(resource, 1))
            extra += max(len(problem.week.by_day(busy)) - fewest, 0)
        return extra

    def rows(self, problem: Problem, weight: int) -> Iterator[CostRow]:
        for resource in problem.resources:
            if resource.kind is self.kind and not problem.is_placeholder(resource):
                yield ExtraDayCost(resource, _longest_days(problem)[resource], weight)


COHORT_DAYS = ExtraDays(ResourceKind.COHORT, gettext_noop("Cohorts' extra days on campus"))
PROFESSOR_DAYS = ExtraDays(ResourceKind.PROFESSOR, gettext_noop("Professors' extra days on campus"))
