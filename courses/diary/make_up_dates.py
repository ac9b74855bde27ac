"""When a class could have a make-up lesson."""

from collections import Counter
from datetime import date
from functools import cache
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from courses.dates.timeline import Timeline
from courses.dates.weeks_and_holidays import DAY, WEEK, days_between
from courses.diary.rule_checks import Bookings
from courses.diary.week_as_problem import Availability, Booking, Time
from courses.models import Enrolment, Grade
from courses.versions.class_sizes import roster
from solver.model import MINUTES_A_DAY, SATURDAY, ResourceKind, clock_time, minute_of, slots_of
from solver.rules import AVAILABILITY

_WEEKS_SEARCHED = 6
_MOST_PROPOSED = 6
_NOON = "12:00"
_SATURDAY_MORNING = ("08:00", "10:00")
"""The later start is for a professor who teaches late on Friday, and must rest."""


class MakeUpSlot(NamedTuple):
    """A time for a make-up lesson, and how well it suits."""

    time: Time
    room: str = ""
    obstacle: str = ""
    """Why the lesson cannot be held then at all; "" if it can."""
    limit: str = ""
    """Which of a professor's limits it goes against, in words. Availability is among them."""
    exceeds_limits: bool = False
    """Whether it goes against more than their availability, which they may waive for one date."""
    absent: int = 0
    """How many students have another lesson then, or are not available."""
    is_outside_shift: bool = False


_Students = Counter[tuple[frozenset[str], int]]
"""A class's students, counted by the uids in their grade and by their closed slots."""


class MakeUps:
    """Weighs the times at which one class could have a make-up lesson."""

    def __init__(self, timeline: Timeline, uid: str) -> None:
        self.timeline, self.uid = timeline, uid
        self.bookings = Bookings(timeline)
        self.data = self.bookings.data
        self._students_in = cache(self._read_students)

    def proposals(self, hours: int, since: date | None = None) -> list[MakeUpSlot]:
        """The best times of the coming weeks, one for each day, earliest first. None comes before
        the class's first lesson. A time that some student cannot make is proposed only if none
        suits them all, and one outside a professor's availability only if there is no other."""
        lessons = self.timeline.of_class(self.uid)
        begins = next((one.day for one in lessons if not one.make_up), self.timeline.first)
        first = max(since or date.min, timezone.localdate() + DAY, begins)
        first = min(first, self.timeline.last + DAY)
        days = days_between(first, min(first + _WEEKS_SEARCHED * WEEK, self.timeline.last))
        weighed = (self.weigh(time) for day in days for time in self._likely_times(day, hours))
        possible = list(filter(_is_worth_proposing, weighed))
        possible = [one for one in possible if not one.limit] or possible
        possible = [one for one in possible if not one.absent] or possible
        best_by_day: dict[date, MakeUpSlot] = {}
        for slot in sorted(possible, key=_drawbacks):
            best_by_day.setdefault(slot.time.day, slot)
        return sorted(list(best_by_day.values())[:_MOST_PROPOSED])

    def time_at(self, day: date, start: str, hours: int) -> Time | None:
        """The time of a lesson with any start, or None if it would not end on that day. Where the
        week has no such lesson, each of its hours lasts as long as the day's first slot."""
        for time in self._times_in_the_week(day, hours):
            if time.start == start:
                return time
        first_slot = self.data.clock.week.clock[0]
        end = minute_of(start) + hours * (first_slot.end - first_slot.start)
        return Time(day, start, clock_time(end), hours) if end < MINUTES_A_DAY else None

    def _times_in_the_week(self, day: date, hours: int) -> list[Time]:
        clock = self.data.clock
        that_day = clock.open_slots & clock.week.day_mask(day.weekday())
        starts = slots_of(clock.week.starts_in(that_day, hours))
        return [Time(day, *clock.span(start, hours)[1:], hours) for start in starts]

    def _likely_times(self, day: date, hours: int) -> list[Time]:
        """The times worth weighing: the week's own, and Saturday morning, which is often free."""
        times = self._times_in_the_week(day, hours)
        if day.weekday() != SATURDAY:
            return times
        if day - DAY in self.timeline.calendar.holidays:  # people are away for the long weekend
            return []
        if any(time.start < _NOON for time in times):
            return times
        mornings = (self.time_at(day, start, hours) for start in _SATURDAY_MORNING)
        return [*filter(None, mornings), *times]

    def weigh(self, time: Time) -> MakeUpSlot:
        period = self.timeline.period_on(time.day)
        item = period.classes.get(self.uid)
        if item is None or not self.timeline.first <= time.day <= self.timeline.last:
            return MakeUpSlot(time, obstacle=_("The class is not taught on that date."))
        if time.day in self.timeline.calendar.holidays:
            return MakeUpSlot(time, obstacle=_("That day is a holiday."))
        booking = Booking(item, time, item.professors, item.room)
        breaches = self.bookings.breaches(booking, [ResourceKind.PROFESSOR, ResourceKind.COHORT])
        if clashes := [breach for breach in breaches if breach.is_a_clash]:
            return MakeUpSlot(time, obstacle=str(clashes[0]))
        students = self._students_in(period.version.pk)
        room = self._free_room(booking, students.total())
        if room is None:
            return MakeUpSlot(time, obstacle=_("%(room)s is not free then.") % {"room": item.room})
        limits = [breach for breach in breaches if not breach.is_outside_shift]
        absence = self.bookings.absence(item.professors, time.day)
        return MakeUpSlot(
            time,
            room,
            limit=" ".join([*map(str, limits), absence]).strip(),
            exceeds_limits=bool(absence)
            or any(b.violation.rule is not AVAILABILITY for b in limits),
            absent=self._absent(students, time),
            is_outside_shift=any(breach.is_outside_shift for breach in breaches),
        )

    def _free_room(self, booking: Booking, students: int) -> str | None:
        """The class's own room, or else the smallest free one of its type that holds the class.
        None if all those are taken, and "" for a class that has no room."""
        if not booking.room:
            return ""
        problem = self.data.problem
        its_type = problem.room(booking.room).type
        alike = [problem.room(name) for name in problem.rooms_by_type.get(its_type, ()) if its_type]
        large = [room for room in alike if room.capacity is None or room.capacity >= students]
        large.sort(key=lambda room: (room.capacity is None, room.capacity))
        for room in [booking.room, *(room.id for room in large)]:
            breaches = self.bookings.breaches(booking._replace(room=room), [ResourceKind.ROOM])
            if not any(breach.is_about(ResourceKind.ROOM) for breach in breaches):
                return room
        return None

    def _absent(self, students: _Students, time: Time) -> int:
        busy = {lesson.item.uid for lesson in self.bookings.at(time)}
        needed = Availability.at(self.data.clock, time.day.weekday(), time.span)
        return sum(
            count
            for (classes, closed_slots), count in students.items()
            if classes & busy or not needed.is_met_by(~closed_slots)
        )

    def _read_students(self, version: int) -> _Students:
        grades = roster(Grade.objects.filter(version=version), self.uid).order_by()
        enrolments = Enrolment.objects.filter(term=self.timeline.term).exclude(closed_slots=0)
        closed = dict(enrolments.values_list("student", "closed_slots"))
        groups: _Students = Counter()
        for student, uids, weight in grades.values_list("student", "classes", "weight"):
            groups[frozenset(uids), closed.get(student, 0)] += weight
        return groups


def _is_worth_proposing(slot: MakeUpSlot) -> bool:
    """Whether a time is possible, within the professors' limits, and in the shift or on a Saturday.
    So an evening class is never proposed a weekday morning, when its students work."""
    is_in_working_hours = slot.is_outside_shift and slot.time.day.weekday() != SATURDAY
    return not (slot.obstacle or slot.exceeds_limits or is_in_working_hours)


def _drawbacks(slot: MakeUpSlot) -> tuple[object, ...]:
    is_weekend = slot.time.day.weekday() >= SATURDAY
    return slot.absent, slot.is_outside_shift, is_weekend, slot.time
