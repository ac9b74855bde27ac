"""A professor teaches only in the slots in which they are available."""

from collections.abc import Iterator

from solver.model import Problem, Resource, has_slot
from solver.model.findings import slot_names
from solver.rules.base import BendableRule, Violation, key_of, name_of
from solver.rules.rows import Closed, Row, Who
from solver.rules.schedule import Schedule
from solver.rules.variables import Variables
from solver.text import Message, gettext_noop


class Availability(BendableRule):
    name = "availability"
    sentence = gettext_noop("%(who)s is not available on %(when)s for %(classes)s.")
    price = 2

    def check(self, schedule: Schedule) -> Iterator[Violation]:
        for professor, key, slots in schedule.teachings():
            if closed := slots & ~professor.open_slots:
                yield Violation(self, (key,), Resource.professor(professor.id), closed)

    def rows(self, problem: Problem) -> Iterator[Row]:
        for key, professor in problem.professors.items():
            if closed := problem.week.all_slots & ~professor.open_slots:
                yield Closed(Resource.professor(key), closed)

    def constrain(self, variables: Variables) -> None:
        for resource, professor in variables.professors():
            closed = variables.problem.week.all_slots & ~professor.open_slots
            if not closed or not variables.applies(self, resource):
                continue
            for key, teaches in variables.users[resource].items():
                for slot, held in variables.at[key].items():
                    if has_slot(closed, slot):
                        opened = variables.bend(self, resource, slot=slot)
                        variables.model.add(held + teaches <= 1 + opened)

    def describe_limit(self, problem: Problem, who: Who) -> Message:
        hours = problem.professors[key_of(who)].open_slots.bit_count()
        template = gettext_noop("%(who)s is available for only %(hours)s hours")
        return Message(template, {"who": name_of(problem, who), "hours": hours})

    def describe_change(self, problem: Problem, who: Who, amount: int) -> Message:
        template = gettext_noop("open %(slots)s in the availability of %(who)s")
        slots = slot_names(problem.week, amount)
        return Message(template, {"who": name_of(problem, who), "slots": slots})

    def loosened(self, problem: Problem, who: Who, amount: int) -> Problem:
        professor = problem.professors[key_of(who)]
        return problem.with_professor(professor.id, open_slots=professor.open_slots | amount)


AVAILABILITY = Availability()
