"""A class lies in the slots that are open to its offering, such as its cohort's shift."""

from collections.abc import Iterator

from solver.model import Problem, has_slot
from solver.rules.base import SlotsLimit, Violation, key_of
from solver.rules.rows import Closed, Row, Who
from solver.rules.schedule import Schedule
from solver.rules.variables import Variables
from solver.text import gettext_noop


class Shift(SlotsLimit):
    name = "shift"
    sentence = gettext_noop("%(when)s is outside the shift of %(classes)s.")
    limit = gettext_noop("the shift of %(who)s has only %(hours)s hours")
    change = gettext_noop("open %(slots)s to %(who)s")
    price = 5

    def open_slots(self, problem: Problem, who: Who) -> int:
        return problem.offerings[key_of(who)].open_slots

    def check(self, schedule: Schedule) -> Iterator[Violation]:
        for key, placement in schedule.timetable.items():
            if closed := placement.slots & ~schedule.problem.offerings[key].open_slots:
                yield Violation(self, (key,), slots=closed)

    def rows(self, problem: Problem) -> Iterator[Row]:
        for key in problem.offerings:
            if closed := self.closed_slots(problem, key):
                yield Closed(key, closed)

    def constrain(self, variables: Variables) -> None:
        for key, at in variables.at.items():
            closed = self.closed_slots(variables.problem, key)
            if closed and variables.applies(self, key):
                for slot, held in at.items():
                    if has_slot(closed, slot):
                        variables.model.add(held <= variables.bend(self, key, slot=slot))

    def loosened(self, problem: Problem, who: Who, amount: int) -> Problem:
        return problem.with_offering(key_of(who), open_slots=self.open_slots(problem, who) | amount)


SHIFT = Shift()
