"""Hours of waiting within a day, such as an idle afternoon between a morning and an evening class.

Holes count idle slots, so they cannot see an afternoon that has no slots in the week.
"""

from collections.abc import Iterator
from itertools import pairwise

from solver.model import Problem, ResourceKind, slots_of
from solver.rules.base import ComfortTerm
from solver.rules.rows import CostRow, LongWaitCost
from solver.rules.schedule import Schedule
from solver.text import gettext_noop

_PEOPLE = ResourceKind.PROFESSOR, ResourceKind.COHORT


class LongWaits(ComfortTerm):
    name = "long_waits"
    label = gettext_noop("Idle afternoons of cohorts and professors")

    def count(self, schedule: Schedule) -> int:
        week, waits = schedule.problem.week, 0
        if not week.has_long_waits:
            return 0
        for kind in _PEOPLE:
            for _resource, busy in schedule.busy_weeks(kind):
                for day in week.by_day(busy).values():
                    waits += sum(week.is_long_wait(*two) for two in pairwise(slots_of(day)))
        return waits

    def rows(self, problem: Problem, weight: int) -> Iterator[CostRow]:
        if problem.week.has_long_waits:
            for resource in problem.resources:
                if resource.kind in _PEOPLE and not problem.is_placeholder(resource):
                    yield LongWaitCost(resource, weight)


LONG_WAITS = LongWaits()
