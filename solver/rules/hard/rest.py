"""A professor rests between one day's last class and the next day's first: `descanso`."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from solver.model import Problem, Resource, Week, mask_of, slots_of
from solver.rules.base import LimitingRule, Violation, clause
from solver.rules.rows import Pause, Row, Who
from solver.rules.schedule import Schedule
from solver.rules.variables import Variables
from solver.text import Message, gettext_noop


class Rest(LimitingRule):
    """A professor rests so many hours between two days. It is labour law, so no explanation
    advises bending it."""

    name = "rest"
    sentence = gettext_noop(
        "%(who)s would have less than %(hours)s hours of rest between two days: %(when)s."
    )
    limit = gettext_noop("%(who)s must rest for %(hours)s hours between two days")

    def check(self, schedule: Schedule) -> Iterator[Violation]:
        week = schedule.problem.week
        late_slots = _late_slots(week)
        if not late_slots:
            return
        for professor, offerings in schedule.professors():
            too_close: dict[int, Sequence[str]] = {}
            for classes in schedule.in_each_week(offerings):
                busy = schedule.busy_slots(classes)
                for day in week.by_day(busy).values():
                    last = max(slots_of(day))
                    if early := late_slots.get(last, 0) & busy:
                        too_close.setdefault(mask_of([last, min(slots_of(early))]), classes)
            for both, classes in too_close.items():
                yield Violation(
                    self,
                    tuple(key for key in classes if schedule.timetable[key].slots & both),
                    Resource.professor(professor.id),
                    slots=both,
                    values={"hours": week.rest_hours},
                )

    def rows(self, problem: Problem) -> Iterator[Row]:
        for slot, early in _late_slots(problem.week).items():
            for key in problem.professors:
                yield Pause(Resource.professor(key), slot, early)

    def constrain(self, variables: Variables) -> None:
        late_slots = _late_slots(variables.problem.week)
        if not late_slots:
            return
        for resource, _professor in variables.professors():
            for bookings in variables.bookings(resource):
                self._constrain_week(variables, resource, bookings, late_slots)

    def _constrain_week(
        self,
        variables: Variables,
        resource: Resource,
        bookings: Mapping[int, Sequence[Any]],
        late_slots: dict[int, int],
    ) -> None:
        too_close = [
            (late, early)
            for late in sorted(late_slots.keys() & bookings.keys())
            for early in slots_of(late_slots[late])
            if early in bookings
        ]
        if too_close and variables.applies(self, resource):
            busy = {}
            for slot in sorted({slot for pair in too_close for slot in pair}):
                busy[slot] = variables.model.new_bool_var("")
                for booked in bookings[slot]:
                    variables.model.add_implication(booked, busy[slot])
            for late, early in too_close:
                variables.model.add_bool_or([~busy[late], ~busy[early]])

    def describe_limit(self, problem: Problem, who: Who) -> Message:
        return clause(self.limit, problem, who, hours=problem.week.rest_hours)


def _late_slots(week: Week) -> dict[int, int]:
    """By slot that has any: the next day's slots that come too soon after it."""
    slots = range(week.size) if week.rest_hours else ()
    return {slot: early for slot in slots if (early := week.too_soon_after(slot))}


REST = Rest()
