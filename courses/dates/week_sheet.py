"""One real week's lessons, laid out for a page: a column for each day, a row for each start."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from django.utils import timezone

from courses.dates.dated_lessons import DatedLesson
from courses.dates.timeline import Timeline
from courses.dates.today_and_this_week import present_day
from courses.dates.weeks_and_holidays import WEEK, TermWeek, days_between
from courses.models.times_and_breaks import day_name
from solver.model import SATURDAY


class Cell(NamedTuple):
    """The lessons of one day that start together."""

    row: int
    length: int
    """The rows that it covers: up to its end, or to the day's next lesson."""
    lessons: list[DatedLesson]


class SheetDay(NamedTuple):
    day: date
    name: str
    cells: list[Cell]
    holiday: str | None
    is_in_term: bool
    is_today: bool
    is_over: bool
    """Whether it is an earlier day of the present week."""


@dataclass
class WeekSheet:
    timeline: Timeline
    """The whole term's timeline, and not only this week's part."""
    week: TermWeek
    lessons: Sequence[DatedLesson]

    @property
    def is_present(self) -> bool:
        """Whether this is the week that a page opens on."""
        return self.week == self.timeline.calendar.week_of(present_day(self.timeline))

    @property
    def earlier(self) -> date | None:
        return self.week.monday - WEEK if self.week.number > 1 else None

    @property
    def later(self) -> date | None:
        return self.week.monday + WEEK if self.week != self.timeline.calendar.weeks[-1] else None

    @property
    def look(self) -> str:
        """A cache key: two sheets with the same one read the same. It names no person."""
        term = self.timeline.term
        edition = term.revision, term.calendar_edition, term.calendar_changed_at
        dates = self.week.monday, timezone.localdate()
        lessons = [(one.day, one.start, one.item.pk) for one in self.lessons]
        return repr((self.timeline.latest.created_at, edition, dates, lessons))

    @property
    def kinds(self) -> list[str]:
        """The week's name under each regime that the timetable has, such as "odd week"."""
        classes = self.timeline.period_on(self.week.sunday).classes.values()
        regimes = sorted({item.regime for item in classes} - {""}, reverse=True)
        return [self.week.name_under(regime) for regime in regimes]

    @cached_property
    def starts(self) -> list[str]:
        return sorted({lesson.start for lesson in self.lessons})

    @cached_property
    def days(self) -> list[SheetDay]:
        """The columns: Monday to Friday, and any day of the weekend that has lessons."""
        days = (self._day(day) for day in days_between(self.week.monday, self.week.sunday))
        return [one for one in days if one.cells or one.day.weekday() < SATURDAY]

    @property
    def day_off(self) -> SheetDay | None:
        """Today, if it is in this week of the term and has no lesson."""
        today = self._day(timezone.localdate())
        is_shown = today.is_in_term and self.week.monday <= today.day <= self.week.sunday
        has_lessons = any(one.is_held for cell in today.cells for one in cell.lessons)
        return today if is_shown and not has_lessons else None

    def _cells(self, lessons: list[DatedLesson]) -> Iterator[Cell]:
        for row, start in enumerate(self.starts, 1):
            if together := [lesson for lesson in lessons if lesson.start == start]:
                later = [lesson.start for lesson in lessons if lesson.start > start]
                end = min([max(lesson.end for lesson in together), *later])
                yield Cell(row, sum(start <= other < end for other in self.starts), together)

    def _day(self, day: date) -> SheetDay:
        calendar, today = self.timeline.calendar, timezone.localdate()
        is_in_term = calendar.starts <= day <= calendar.ends
        return SheetDay(
            day,
            day_name(day.weekday()),
            cells=list(self._cells([lesson for lesson in self.lessons if lesson.day == day])),
            holiday=calendar.holidays.get(day),
            is_in_term=is_in_term,
            is_today=day == today and is_in_term,
            is_over=day < today <= self.week.sunday,
        )


def week_around(timeline: Timeline, day: date | None) -> tuple[TermWeek, Timeline]:
    """The week of a day, or else the present one, and the part of the timeline that lies in it."""
    week = timeline.calendar.week_of(day or present_day(timeline))
    return week, timeline.between(week.monday, week.sunday)
