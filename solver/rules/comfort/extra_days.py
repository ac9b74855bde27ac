"""A cohort's or a professor's days on campus, beyond the fewest that would hold their hours."""

from collections.abc import Iterator
from math import ceil

from solver.model import Problem, ResourceKind
from solver.rules.base import (
    ComfortTerm,
)
from solver.rules.rows import (
    CostRow,
    ExtraDayCost,
)
from solver.rules.schedule import Schedule
from solver.text import gettext_noop


class ExtraDays(ComfortTerm):
    def __init__(self, kind: ResourceKind, label: str) -> None:
        self.name = f"{kind}_days"
        self.kind, self.label = kind, label

    def count(self, schedule: Schedule) -> int:
        problem, week, extra = schedule.problem, schedule.problem.week, 0
        for resource, offerings in schedule.classes_by(self.kind).items():
            if not problem.is_placeholder(resource):
                busy = schedule.busy_slots(offerings)
                fewest = ceil(busy.bit_count() / week.slots_per_day)
                extra += len(week.by_day(busy)) - fewest
        return extra

    def rows(self, problem: Problem, weight: int) -> Iterator[CostRow]:
        for resource in problem.resources:
            if resource.kind is self.kind and not problem.is_placeholder(resource):
                yield ExtraDayCost(resource, weight)


COHORT_DAYS = ExtraDays(ResourceKind.COHORT, gettext_noop("Cohorts' extra days on campus"))
PROFESSOR_DAYS = ExtraDays(ResourceKind.PROFESSOR, gettext_noop("Professors' extra days on campus"))
