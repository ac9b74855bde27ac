"""Days on which one class takes a whole evening, unless its own `aulas` ask for that."""

from collections.abc import Iterator

from solver.model import Problem
from solver.rules.base import ComfortTerm
from solver.rules.rows import CostRow, LongDayCost
from solver.rules.schedule import Schedule
from solver.text import gettext_noop

FULL_EVENING = 4
"""The number of slots that fill an evening, if one class has them on one day."""


class FullEvenings(ComfortTerm):
    name = "full_evenings"
    label = gettext_noop("Evenings filled by one discipline")

    def count(self, schedule: Schedule) -> int:
        week = schedule.problem.week
        return sum(
            day.bit_count() >= FULL_EVENING
            for key, placement in schedule.timetable.items()
            if not schedule.problem.offerings[key].lessons
            for day in week.by_day(placement.slots).values()
        )

    def rows(self, problem: Problem, weight: int) -> Iterator[CostRow]:
        for key, offering in problem.offerings.items():
            if not offering.lessons:
                yield LongDayCost(key, FULL_EVENING, weight)


FULL_EVENINGS = FullEvenings()
