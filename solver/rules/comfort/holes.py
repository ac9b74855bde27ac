"""Idle slots between the first and the last class of a cohort's or a professor's day."""

from collections.abc import Iterator

from solver.model import Problem, ResourceKind, slots_of
from solver.rules.base import ComfortTerm
from solver.rules.rows import CostRow, HoleCost
from solver.rules.schedule import Schedule
from solver.text import gettext_noop


class Holes(ComfortTerm):
    def __init__(self, kind: ResourceKind, label: str) -> None:
        self.name = f"{kind}_holes"
        self.kind, self.label = kind, label

    def count(self, schedule: Schedule) -> int:
        holes = 0
        for _resource, busy in schedule.busy_weeks(self.kind):
            for day in schedule.problem.week.by_day(busy).values():
                slots = list(slots_of(day))
                holes += slots[-1] - slots[0] + 1 - len(slots)
        return holes

    def rows(self, problem: Problem, weight: int) -> Iterator[CostRow]:
        for resource in problem.resources:
            if resource.kind is self.kind and not problem.is_placeholder(resource):
                yield HoleCost(resource, weight)


COHORT_HOLES = Holes(ResourceKind.COHORT, gettext_noop("Holes in cohorts' days"))
PROFESSOR_HOLES = Holes(ResourceKind.PROFESSOR, gettext_noop("Holes in professors' days"))
