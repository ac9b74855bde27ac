"""Every offering is in the timetable."""

from collections.abc import Iterable, Iterator

from solver.model import Problem
from solver.rules.base import (
    HardRule,
    Violation,
)
from solver.rules.rows import Row
from solver.rules.schedule import Schedule
from solver.rules.variables import Variables
from solver.text import gettext_noop


class Placed(HardRule):
    name = "placed"
    sentence = gettext_noop("%(classes)s has no time yet.")

    def check(self, schedule: Schedule) -> Iterator[Violation]:
        for key in schedule.absent:
            yield Violation(self, (key,))

    def rows(self, problem: Problem) -> Iterable[Row]:
        """The search has no way to leave an offering out."""
        return ()

    def constrain(self, variables: Variables) -> None:
        """Nor has the model."""


PLACED = Placed()
