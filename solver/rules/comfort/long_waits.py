"""Hours of waiting within a day, such as an idle afternoon between a morning and an evening class.

Holes count idle slots, so they cannot see an afternoon that has no slots in the week.
"""

from collections.abc import Iterator
from itertools import pairwise

from solver.model import Problem, Resource, ResourceKind, slots_of
from solver.rules.base import ComfortTerm
from solver.rules.rows import CostRow, LongWaitCost
from solver.rules.schedule import Schedule
from solver.text import gettext_noop

_PEOPLE = ResourceKind.PROFESSOR, ResourceKind.COHORT


class LongWaits(ComfortTerm):
    name = "long_waits"
    label = gettext_noop("Idle afternoons of cohorts and professors")

    def count(self, schedule: Schedule) -> int:
        problem, week, waits = schedule.problem, schedule.problem.week, 0
        for kind in _PEOPLE if week.has_long_waits else ():
            for resource, offerings in schedule.classes_by(kind).items():
                if _waits(problem, resource):
                    for day in week.by_day(schedule.busy_slots(offerings)).values():
                        waits += sum(week.is_long_wait(*two) for two in pairwise(slots_of(day)))
        return waits

    def rows(self, problem: Problem, weight: int) -> Iterator[CostRow]:
        for resource in problem.resources if problem.week.has_long_waits else ():
            if _waits(problem, resource):
                yield LongWaitCost(resource, weight)


def _waits(problem: Problem, resource: Resource) -> bool:
    return resource.kind in _PEOPLE and not problem.is_placeholder(resource)


LONG_WAITS = LongWaits()
