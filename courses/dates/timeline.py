"""A term as it is taught: its calendar, its publications, and whose lessons fall on which date."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from datetime import date
from typing import Self

from courses.dates.dated_lessons import DatedLesson, dated_lessons_of
from courses.dates.publication_in_force import PublishedPeriod, published_periods
from courses.dates.weeks_and_holidays import TermCalendar, calendar_of
from courses.db import bulk
from courses.db.frequent_queries import grades_in
from courses.models import Grade, ScheduledClass, Student, Term, Version


@dataclass(frozen=True)
class Timeline:
    """A term's lessons from `first` to `last`. Every list of them has the earliest first."""

    term: Term
    calendar: TermCalendar
    periods: list[PublishedPeriod]
    first: date
    last: date

    @property
    def latest(self) -> Version:
        return self.periods[-1].version

    def between(self, first: date, last: date) -> Self:
        """The timeline, narrowed to these days."""
        return replace(self, first=max(first, self.first), last=min(last, self.last))

    def period_on(self, day: date) -> PublishedPeriod:
        return next(period for period in self.periods if day <= period.last)

    def everything(self) -> list[DatedLesson]:
        return self._lessons(lambda period: period.classes.values())

    def where(self, is_wanted: Callable[[ScheduledClass], bool]) -> list[DatedLesson]:
        return self._lessons(lambda period: filter(is_wanted, period.classes.values()))

    def of_class(self, uid: str) -> list[DatedLesson]:
        return self._lessons(lambda period: _classes_among(period, [uid]))

    def of_professor(self, professor: int) -> list[DatedLesson]:
        """The lessons of their own classes, even with a substitute, and those that they cover."""
        covered = {
            uid
            for uid, changes in self.calendar.changes.items()
            if any(change.substitute_id == professor for change in changes)
        }

        def is_theirs(item: ScheduledClass) -> bool:
            return any(teacher.pk == professor for teacher in item.professors)

        lessons = self.where(lambda item: item.uid in covered or is_theirs(item))
        return [one for one in lessons if one.is_given_by(professor) or is_theirs(one.item)]

    def of_student(self, student: Student, known: Grade | None = None) -> list[DatedLesson]:
        """A student's lessons, by their grade on each date. A `known` grade is not read again."""
        grades = {known.version_id: known} if known else {}
        unread = [one.version for one in self._in_range() if one.version.pk not in grades]
        for batch in bulk.batches(unread):
            grades |= {grade.version_id: grade for grade in grades_in(list(batch), student)}

        def taken(period: PublishedPeriod) -> list[ScheduledClass]:
            grade = grades.get(period.version.pk)
            return _classes_among(period, grade.classes) if grade else []

        return self._lessons(taken)

    def _in_range(self) -> list[PublishedPeriod]:
        if self.last < self.first:  # the days that were asked for lie outside the term
            return []
        return [one for one in self.periods if one.first <= self.last and self.first <= one.last]

    def _lessons(
        self, classes_in: Callable[[PublishedPeriod], Iterable[ScheduledClass]]
    ) -> list[DatedLesson]:
        lessons: list[DatedLesson] = []
        for period in self._in_range():
            first, last = max(period.first, self.first), min(period.last, self.last)
            for item in classes_in(period):
                lessons += dated_lessons_of(self.calendar, period.version.clock, item, first, last)
        return sorted(lessons, key=lambda one: (one.day, one.start, one.item.uid))


def _classes_among(period: PublishedPeriod, uids: Iterable[str]) -> list[ScheduledClass]:
    classes = period.classes
    return [classes[uid] for uid in uids if uid in classes]


def timeline_of(term: Term, latest: Version | None = None) -> Timeline | None:
    """The whole term's timeline. None while the term lacks its dates, or nothing is published."""
    calendar = calendar_of(term)
    if calendar is None or not (periods := published_periods(term, latest)):
        return None
    return Timeline(term, calendar, periods, calendar.starts, calendar.ends)
