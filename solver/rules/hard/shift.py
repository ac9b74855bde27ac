"""A class lies in the slots that are open to its offering, such as its cohort's shift."""

from collections.abc import Iterator

from solver.model import Problem, has_slot
from solver.model.findings import slot_names
from solver.rules.base import BendableRule, Violation, key_of, name_of
from solver.rules.rows import Closed, Row, Who
from solver.rules.schedule import Schedule
from solver.rules.variables import Variables
from solver.text import Message, gettext_noop


class Shift(BendableRule):
    name = "shift"
    sentence = gettext_noop("%(when)s is outside the shift of %(classes)s.")
    price = 5

    def check(self, schedule: Schedule) -> Iterator[Violation]:
        for key, placement in schedule.timetable.items():
            if closed := placement.slots & ~schedule.problem.offerings[key].open_slots:
                yield Violation(self, (key,), slots=closed)

    def rows(self, problem: Problem) -> Iterator[Row]:
        for key, offering in problem.offerings.items():
            if closed := problem.week.all_slots & ~offering.open_slots:
                yield Closed(key, closed)

    def constrain(self, variables: Variables) -> None:
        problem = variables.problem
        for key, at in variables.at.items():
            closed = problem.week.all_slots & ~problem.offerings[key].open_slots
            if closed and variables.applies(self, key):
                for slot, held in at.items():
                    if has_slot(closed, slot):
                        variables.model.add(held <= variables.bend(self, key, slot=slot))

    def describe_limit(self, problem: Problem, who: Who) -> Message:
        template = gettext_noop("the shift of %(who)s has only %(hours)s hours")
        hours = problem.offerings[key_of(who)].open_slots.bit_count()
        return Message(template, {"who": name_of(problem, who), "hours": hours})

    def describe_change(self, problem: Problem, who: Who, amount: int) -> Message:
        template = gettext_noop("open %(slots)s to %(who)s")
        slots = slot_names(problem.week, amount)
        return Message(template, {"who": name_of(problem, who), "slots": slots})

    def loosened(self, problem: Problem, who: Who, amount: int) -> Problem:
        offering = problem.offerings[key_of(who)]
        return problem.with_offering(offering.id, open_slots=offering.open_slots | amount)


SHIFT = Shift()
