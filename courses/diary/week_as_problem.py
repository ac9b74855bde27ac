"""Lessons on real dates as a problem and its timetable, so that the solver's rules can judge them.

Each lesson is a class of its own. The slots are those of the term's week, with one more for each
hour that is held at some other time, such as on a Saturday morning in an evening college.
"""

from collections.abc import Collection, Sequence
from dataclasses import replace
from datetime import date
from functools import cache
from itertools import pairwise
from typing import NamedTuple, Self

from courses.dates.dated_lessons import DatedLesson
from courses.models import ScheduledClass
from courses.models.times_and_breaks import Clock
from courses.models.timetable import Teacher
from courses.problem.term_data import TermData
from solver.model import (
    Cohort,
    Discipline,
    Offering,
    Placement,
    Problem,
    Professor,
    SlotTime,
    mask_of,
    minute_of,
)


class Time(NamedTuple):
    day: date
    start: str
    end: str
    hours: int

    @property
    def span(self) -> SlotTime:
        return SlotTime(minute_of(self.start), minute_of(self.end))

    def overlaps(self, other: "Time | DatedLesson") -> bool:
        """Clock times are written as HH:MM, so they compare as text."""
        return self.day == other.day and self.start < other.end and other.start < self.end


def time_of(lesson: DatedLesson) -> Time:
    return Time(lesson.day, lesson.start, lesson.end, lesson.hours)


class Booking(NamedTuple):
    """One lesson, held or proposed, with the professors and the room that it takes."""

    item: ScheduledClass
    time: Time
    professors: Sequence[Teacher]
    room: str

    @classmethod
    def of(cls, lesson: DatedLesson) -> Self:
        return cls(lesson.item, time_of(lesson), lesson.professors, lesson.room)


class Availability(NamedTuple):
    """The slots of the term's week that someone must have open to come at a real time."""

    slots: int
    """The slots that the time overlaps; 0 for a time that the week lacks."""
    that_day: int

    @classmethod
    def at(cls, clock: Clock, weekday: int, span: SlotTime) -> Self:
        that_day = clock.open_slots & clock.week.day_mask(weekday)
        overlapped = mask_of(
            clock.week.slot(weekday, n)
            for n, time in enumerate(clock.week.clock)
            if time.start < span.end and span.start < time.end
        )
        return cls(overlapped & that_day, that_day)

    def is_met_by(self, open_slots: int) -> bool:
        """Whether someone with these open slots can come. A time that the week lacks is closed only
        to those who have closed its whole day."""
        if self.slots:
            return self.lies_in(open_slots)
        return not self.that_day or bool(self.that_day & open_slots)

    def lies_in(self, open_slots: int) -> bool:
        return bool(self.slots) and not self.slots & ~open_slots


def hours_of(clock: Clock, time: Time) -> list[SlotTime]:
    """A lesson's hours: the week's own slots if it fills some exactly, or else equal parts."""
    start, end = time.span
    inside = [slot for slot in clock.week.clock if start <= slot.start and slot.end <= end]
    if len(inside) == time.hours and (inside[0].start, inside[-1].end) == (start, end):
        return inside
    cuts = (start + (end - start) * n // time.hours for n in range(time.hours + 1))
    return [SlotTime(*ends) for ends in pairwise(cuts)]


class RealWeek:
    """Some consecutive days, with the hours that their lessons need beside the term's own."""

    def __init__(self, data: TermData, days: Sequence[date], hours: Collection[SlotTime]) -> None:
        self._data, self._first = data, days[0]
        usual = data.clock.week
        times = sorted({*usual.clock, *hours})
        self.week = replace(
            usual,
            days=len(days),
            slots_per_day=len(times),
            breaks=frozenset(times.index(usual.clock[n]) for n in usual.breaks),
            shift_starts=frozenset(times.index(usual.clock[n]) for n in usual.shift_starts),
            clock=tuple(times),
        )
        self._needs = [Availability.at(data.clock, d.weekday(), t) for d in days for t in times]
        self._cohorts = {str(row): cohort for cohort, row in data.cohorts.items()}
        self._available, self._in_shift = cache(self._find_available), cache(self._find_in_shift)

    def placement(self, booking: Booking, time: Time) -> Placement:
        day, hours = (time.day - self._first).days, hours_of(self._data.clock, time)
        slots = mask_of(self.week.slot(day, self.week.clock.index(hour)) for hour in hours)
        professors = map(self._professor_id, booking.professors)
        return Placement.of(self.week.runs(slots), professors, booking.room or None)

    def problem(self, bookings: dict[str, Booking]) -> Problem:
        """The term's problem, cut down to these lessons. Their keys become the offerings' ids."""
        today = self._data.problem
        teachers = {teacher for one in bookings.values() for teacher in one.professors}
        rooms = [today.rooms[one.room] for one in bookings.values() if one.room in today.rooms]
        return replace(
            today,
            week=self.week,
            disciplines={
                key: Discipline(id=key, name=one.item.title, load=one.time.hours)
                for key, one in bookings.items()
            },
            offerings={key: self._offering(key, one.item) for key, one in bookings.items()},
            professors={professor.id: professor for professor in map(self._professor, teachers)},
            rooms={r.id: replace(r, open_slots=self._available(r.open_slots)) for r in rooms},
        )

    def _offering(self, key: str, item: ScheduledClass) -> Offering:
        """A lesson as an offering, with the published cohorts even if they have changed since."""
        names = (cohort["name"] for cohort in item.cohorts)
        record = self._data.problem.offerings.get(self._data.key_of_uid.get(item.uid, ""))
        if record is None:
            record = Offering(
                id="", discipline="", cohorts=(), open_slots=self._data.clock.open_slots
            )
        return replace(
            record,
            id=key,
            discipline=key,
            cohorts=tuple(self._cohorts.get(name) or Cohort(name, "", "") for name in names),
            subgroup=item.subgroup or None,
            open_slots=self._in_shift(record.open_slots),
            lessons=(),
            regime=None,
        )

    def _professor_id(self, teacher: Teacher) -> str:
        return self._data.professor_codes.get(teacher.pk or 0, teacher.code)

    def _professor(self, teacher: Teacher) -> Professor:
        """A professor's record for these days. One who no longer has a contract has no limits."""
        key, always = self._professor_id(teacher), self.week.all_slots
        if record := self._data.problem.professors.get(key):
            return replace(record, open_slots=self._available(record.open_slots))
        return Professor(id=key, name=teacher.name, qualified=frozenset(), open_slots=always)

    def _find_available(self, open_slots: int) -> int:
        return mask_of(slot for slot, need in enumerate(self._needs) if need.is_met_by(open_slots))

    def _find_in_shift(self, open_slots: int) -> int:
        return mask_of(slot for slot, need in enumerate(self._needs) if need.lies_in(open_slots))
