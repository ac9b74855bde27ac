"""Lessons on their real dates. Pages, feeds, exports, counts and the API all read these, so they
cannot disagree."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _

from courses.dates.weeks_and_holidays import DAY, WEEK, TermCalendar
from courses.models import LessonChange, ScheduledClass
from courses.models.times_and_breaks import Clock
from courses.models.timetable import Teacher
from solver.model import meets_in

Kind = LessonChange.Kind


class DatedLesson(NamedTuple):
    """One meeting of a class, or one that would have been but for a holiday or a cancellation."""

    day: date
    start: str
    end: str
    hours: int
    item: ScheduledClass
    """The class, as it was in force on that day."""
    meeting: int
    """Which of the class's lessons of a week it is, from 1; 0 for a make-up lesson."""
    holiday: str | None
    """The holiday's name, which may be empty; None on any other day."""
    make_up: LessonChange | None = None
    cancellation: LessonChange | None = None
    substitution: LessonChange | None = None

    @property
    def is_held(self) -> bool:
        return self.holiday is None and self.cancellation is None

    @property
    def changes(self) -> list[LessonChange]:
        return [one for one in (self.make_up, self.cancellation, self.substitution) if one]

    @property
    def last_change(self) -> LessonChange | None:
        """The change that is to be taken back first."""
        return self.cancellation or self.substitution or self.make_up

    @property
    def room(self) -> str:
        return self.make_up.room if self.make_up else self.item.room

    @property
    def professors(self) -> list[Teacher]:
        """The professors who give it, with a substitute in the place of the one replaced."""
        change = self.substitution
        if change is None:
            return self.item.professors
        return [
            change.teacher if one.code == change.replaced_code else one
            for one in self.item.professors
        ]

    @property
    def professor_label(self) -> str:
        return ", ".join(teacher.label for teacher in self.professors)

    @property
    def state(self) -> str:
        """What is unusual about it, in words; "" if nothing is."""
        if self.holiday is not None:
            return _("Holiday")
        if self.cancellation:
            return _("Cancelled")
        return " · ".join(change.get_kind_display() for change in self.changes)

    @property
    def note(self) -> str:
        return "; ".join(change.note for change in self.changes if change.note)

    def is_given_by(self, professor: int) -> bool:
        return self.is_held and any(teacher.pk == professor for teacher in self.professors)


def dated_lessons_of(
    calendar: TermCalendar, clock: Clock, item: ScheduledClass, first: date, last: date
) -> Iterator[DatedLesson]:
    """A class's lessons from `first` to `last`, which are days on which its version holds. A
    make-up lesson is left out if one of the class's own has since moved to its very time."""
    changes = {(one.day, one.start, one.kind): one for one in calendar.changes.get(item.uid, ())}
    published = _as_published(calendar, clock, item, first, last)
    if not changes:
        yield from published
        return
    taken = set()
    for lesson in published:
        taken.add((lesson.day, lesson.start))
        yield _changed(lesson, changes)
    for one in changes.values():
        is_extra = one.kind == Kind.MAKE_UP and (one.day, one.start) not in taken
        if is_extra and first <= one.day <= last:
            holiday = calendar.holidays.get(one.day)
            lesson = DatedLesson(one.day, one.start, one.end, one.hours, item, 0, holiday, one)
            yield _changed(lesson, changes)


def _as_published(
    calendar: TermCalendar, clock: Clock, item: ScheduledClass, first: date, last: date
) -> Iterator[DatedLesson]:
    weeks, holidays = item.weeks, calendar.holidays
    for meeting, lesson in enumerate(item.lessons, 1):
        weekday, start, end = clock.span(*lesson)
        day = first + (weekday - first.weekday()) % 7 * DAY
        while day <= last:
            if not item.half or meets_in(weeks, calendar.week_of(day).kind):
                yield DatedLesson(day, start, end, lesson.length, item, meeting, holidays.get(day))
            day += WEEK


def _changed(
    lesson: DatedLesson, changes: dict[tuple[date, str, str], LessonChange]
) -> DatedLesson:
    """The lesson with its cancellation and its substitution. A substitution lapses if the one
    replaced has since left the class, or the substitute has joined it."""
    cancellation = changes.get((lesson.day, lesson.start, Kind.CANCELLED))
    substitution = changes.get((lesson.day, lesson.start, Kind.SUBSTITUTE))
    if substitution:
        team = {teacher.code for teacher in lesson.item.professors}
        if substitution.replaced_code not in team or substitution.substitute_code in team:
            substitution = None
    return lesson._replace(cancellation=cancellation, substitution=substitution)
