"""A class with a `regime` meets in one half of the weeks, and any other in every week."""

from collections.abc import Iterator

from solver.model import HALVES, Problem
from solver.rules.base import HardRule, Violation
from solver.rules.rows import Halves, Row
from solver.rules.schedule import Schedule
from solver.rules.variables import Variables
from solver.text import gettext_noop


class HalfOfTheWeeks(HardRule):
    name = "half"
    sentence = gettext_noop("The weeks in which %(classes)s meets are still to be chosen.")

    def check(self, schedule: Schedule) -> Iterator[Violation]:
        for key, placement in schedule.timetable.items():
            regime = schedule.problem.offerings[key].regime
            if placement.regime != regime or (regime and placement.half not in HALVES):
                yield Violation(self, (key,))

    def rows(self, problem: Problem) -> Iterator[Row]:
        for key, offering in problem.offerings.items():
            if offering.regime:
                yield Halves(key, HALVES)

    def constrain(self, variables: Variables) -> None:
        """Each such class has one variable for its half, so there is nothing to add."""


HALF = HalfOfTheWeeks()
