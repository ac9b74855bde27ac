"""A professor or a room is used only in the slots in which it is available."""

from collections.abc import Iterator

from solver.model import Problem, ResourceKind, has_slot
from solver.rules.base import SlotsLimit, Violation, key_of
from solver.rules.rows import Closed, Row, Who
from solver.rules.schedule import Schedule
from solver.rules.variables import Variables
from solver.text import gettext_noop


class Availability(SlotsLimit):
    """The rule of availability, for professors or for rooms."""

    price = 2

    def __init__(
        self, name: str, kind: ResourceKind, sentence: str, limit: str, change: str
    ) -> None:
        self.name, self.kind = name, kind
        self.sentence, self.limit, self.change = sentence, limit, change

    def open_slots(self, problem: Problem, who: Who) -> int:
        if self.kind is ResourceKind.ROOM:
            return problem.room(key_of(who)).open_slots
        return problem.professors[key_of(who)].open_slots

    def check(self, schedule: Schedule) -> Iterator[Violation]:
        for resource, offerings in schedule.classes_by(self.kind).items():
            open_slots = self.open_slots(schedule.problem, resource)
            for key in offerings:
                if closed := schedule.timetable[key].slots & ~open_slots:
                    yield Violation(self, (key,), resource, closed)

    def rows(self, problem: Problem) -> Iterator[Row]:
        for resource in problem.resources:
            if resource.kind is self.kind and (closed := self.closed_slots(problem, resource)):
                yield Closed(resource, closed)

    def constrain(self, variables: Variables) -> None:
        for resource, users in variables.users.items():
            if resource.kind is not self.kind:
                continue
            closed = self.closed_slots(variables.problem, resource)
            if not closed or not variables.applies(self, resource):
                continue
            for key, uses in users.items():
                for slot, held in variables.at[key].items():
                    if has_slot(closed, slot):
                        opened = variables.bend(self, resource, slot=slot)
                        variables.model.add(held + uses <= 1 + opened)

    def loosened(self, problem: Problem, who: Who, amount: int) -> Problem:
        changed = problem.with_room if self.kind is ResourceKind.ROOM else problem.with_professor
        return changed(key_of(who), open_slots=self.open_slots(problem, who) | amount)


AVAILABILITY = Availability(
    "availability",
    ResourceKind.PROFESSOR,
    sentence=gettext_noop("%(who)s is not available on %(when)s for %(classes)s."),
    limit=gettext_noop("%(who)s is available for only %(hours)s hours"),
    change=gettext_noop("open %(slots)s in the availability of %(who)s"),
)
ROOM_AVAILABILITY = Availability(
    "room_availability",
    ResourceKind.ROOM,
    sentence=gettext_noop("Room %(who)s is not available on %(when)s for %(classes)s."),
    limit=gettext_noop("room %(who)s is available for only %(hours)s hours"),
    change=gettext_noop("open %(slots)s in the availability of room %(who)s"),
)
