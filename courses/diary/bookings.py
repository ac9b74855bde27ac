"""Who and what is taken on a real date, by the lessons that are really held."""

from collections import defaultdict
from datetime import date
from functools import cache
from typing import NamedTuple

from django.utils.translation import gettext as _

from courses.dates.lessons import DatedLesson
from courses.dates.timeline import Timeline
from courses.dates.weeks import DAY
from courses.models.timetable import Teacher
from courses.scheduling.loading import term_outline
from solver.model import MINUTES_A_DAY, Professor, mask_of, minute_of


class Time(NamedTuple):
    day: date
    start: str
    end: str
    hours: int


def time_of(lesson: DatedLesson) -> Time:
    return Time(lesson.day, lesson.start, lesson.end, lesson.hours)


class Bookings:
    """Each day is read when it is first asked for. The lesson in question is `ignored`."""

    def __init__(self, timeline: Timeline, ignored: DatedLesson | None = None) -> None:
        self.timeline, self._ignored = timeline, ignored
        self.data = term_outline(timeline.term)
        self.professor_codes = {pk: code for code, pk in self.data.professor_pks.items()}
        self._lessons_on = cache(self._read_lessons)
        self._by_professor = cache(self._sort_by_professor)
        self._absent_on = cache(self._find_absent)

    def _read_lessons(self, day: date) -> list[DatedLesson]:
        lessons = self.timeline.between(day, day).everything()
        return [lesson for lesson in lessons if lesson != self._ignored]

    def _held_on(self, day: date) -> list[DatedLesson]:
        return [lesson for lesson in self._lessons_on(day) if lesson.is_held]

    def _sort_by_professor(self, day: date) -> dict[int | None, list[DatedLesson]]:
        found = defaultdict(list)
        for lesson in self._held_on(day):
            for teacher in lesson.professors:
                found[teacher.pk].append(lesson)
        return found

    def _find_absent(self, day: date) -> set[int | None]:
        """The professors whose own lesson is cancelled that day, or is given by another."""
        return {
            teacher.pk
            for lesson in self._lessons_on(day)
            if lesson.changes
            for teacher in lesson.item.professors
            if lesson.cancellation or teacher not in lesson.professors
        }

    def at(self, time: Time) -> list[DatedLesson]:
        return [one for one in self._held_on(time.day) if one.overlaps(time.start, time.end)]

    def slots_of(self, time: Time) -> int:
        """In today's week, which availability is written in."""
        clock, weekday = self.data.clock, time.day.weekday()
        return clock.open_slots & mask_of(
            clock.week.slot(weekday, n)
            for n, (start, end) in enumerate(clock.times)
            if start < time.end and time.start < end and weekday < clock.days
        )

    def is_open(self, time: Time, open_slots: int) -> bool:
        """By someone's availability. Of a time that the week lacks, such as Saturday morning in an
        evening college, that tells only whether they have closed the whole day."""
        if slots := self.slots_of(time):
            return not slots & ~open_slots
        clock = self.data.clock
        that_day = clock.open_slots & clock.week.day_mask(time.day.weekday())
        return not that_day or bool(that_day & open_slots)

    def professors_clash(self, teacher: Teacher, time: Time) -> str:
        """A sentence if they teach another class then; "" if not."""
        for lesson in self._by_professor(time.day).get(teacher.pk or 0, ()):
            if lesson.overlaps(time.start, time.end):
                values = {"who": teacher.label, "class": lesson.item}
                return _("%(who)s teaches %(class)s then.") % values
        return ""

    def professors_limit(self, teacher: Teacher, time: Time) -> str:
        """A sentence if a lesson then would go against their availability, or would strain them;
        "" if not. For one date, the coordinator may overrule it."""
        professor = self._record_of(teacher)
        if professor and not self.is_open(time, professor.open_slots):
            return _("%(who)s is not available at that time.") % {"who": teacher.label}
        return self.professors_strain(teacher, time)

    def _record_of(self, teacher: Teacher) -> Professor | None:
        return self.data.problem.professors.get(self.professor_codes.get(teacher.pk or 0, ""))

    def professors_strain(self, teacher: Teacher, time: Time) -> str:
        """The same for an absence that day, their most lessons in a day and their rest."""
        professor, who = self._record_of(teacher), {"who": teacher.label}
        if professor is None:
            return ""
        if teacher.pk in self._absent_on(time.day):
            return _("%(who)s misses another lesson that day, and may be away.") % who
        theirs = self._by_professor(time.day).get(teacher.pk, ())
        hours = time.hours + sum(lesson.hours for lesson in theirs)
        if professor.max_per_day is not None and hours > professor.max_per_day:
            return _("%(who)s would pass their most lessons in a day.") % who
        if self._cuts_rest_short(teacher, time):
            return _("%(who)s would have too little rest between two days.") % who
        return ""

    def _cuts_rest_short(self, teacher: Teacher, time: Time) -> bool:
        least = 60 * self.data.clock.rest_hours
        if not least:
            return False
        before = self._by_professor(time.day - DAY).get(teacher.pk, ())
        after = self._by_professor(time.day + DAY).get(teacher.pk, ())
        nights = [(one.end, time.start) for one in before] + [
            (time.end, one.start) for one in after
        ]
        return any(
            minute_of(returns) + MINUTES_A_DAY - minute_of(leaves) < least
            for leaves, returns in nights
        )
