"""A term's calendar: which week each date is in, its holidays, and its changed lessons."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache
from math import ceil
from typing import NamedTuple

from django.utils.translation import gettext

from courses.models import Holiday, LessonChange, Term, WeekCorrection
from solver.model import FORTNIGHTLY, HALF_TERM, half_name, kind_of_week

DAY, WEEK = timedelta(days=1), timedelta(weeks=1)
SUNDAY = 6


def monday_of(day: date) -> date:
    return day - day.weekday() * DAY


def days_between(first: date, last: date) -> Iterator[date]:
    """Every day from `first` to `last`, both included."""
    return (first + n * DAY for n in range((last - first).days + 1))


class TermWeek(NamedTuple):
    """One week of a term, from Monday to Sunday."""

    number: int
    monday: date
    is_even: bool
    """Whether it is an odd or an even week. That follows its number, unless it or an earlier week
    was corrected."""
    is_in_second_half: bool
    is_corrected: bool

    @property
    def sunday(self) -> date:
        return self.monday + SUNDAY * DAY

    @property
    def kind(self) -> int:
        return kind_of_week(self.is_even, self.is_in_second_half)

    @property
    def parity_name(self) -> str:
        return gettext("even week") if self.is_even else gettext("odd week")

    @property
    def half_term_name(self) -> str:
        return half_name(HALF_TERM, 2 if self.is_in_second_half else 1).render(gettext)

    def name_under(self, regime: str) -> str:
        """The week's name for a class of this regime: its parity, or its half of the term."""
        return self.parity_name if regime == FORTNIGHTLY else self.half_term_name


@dataclass(frozen=True)
class TermCalendar:
    starts: date
    ends: date
    weeks: Sequence[TermWeek]
    holidays: Mapping[date, str]
    """Each holiday's name, which may be empty."""
    changes: Mapping[str, Sequence[LessonChange]]
    """The changes to single lessons, by offering uid."""
    teaching_weeks: int
    """How many weeks a discipline's weekly load is meant for."""

    @property
    def second_half(self) -> TermWeek | None:
        """The week in which the term's second half starts."""
        return next((week for week in self.weeks if week.is_in_second_half), None)

    def nearest_day(self, day: date) -> date:
        """The day itself if it is in the term, or else the term's first or last."""
        return min(max(day, self.starts), self.ends)

    def week_of(self, day: date) -> TermWeek:
        """The week that a day is in. A day outside the term gets the first week or the last."""
        place = (day - self.weeks[0].monday).days // 7
        return self.weeks[min(max(place, 0), len(self.weeks) - 1)]

    def teaching_days(self) -> list[date]:
        return [day for day in days_between(self.starts, self.ends) if day not in self.holidays]


def calendar_of(term: Term) -> TermCalendar | None:
    """A term's calendar, or None while it lacks a date. It is cached until it changes, since the
    student's page can afford no further query."""
    if term.starts is None or term.ends is None or not term.has_dates:
        return None
    cache_key = term.revision, term.calendar_edition, term.calendar_changed_at
    dates = term.starts, term.ends, term.second_half_starts
    return _read(term.pk, *dates, term.teaching_weeks, cache_key)


@lru_cache(maxsize=8)
def _read(
    term: int,
    starts: date,
    ends: date,
    second_half: date | None,
    teaching_weeks: int | None,
    cache_key: object,
) -> TermCalendar:
    corrections = dict(WeekCorrection.objects.filter(term=term).values_list("monday", "is_even"))
    changes = defaultdict(list)
    for change in LessonChange.objects.filter(term=term):
        changes[change.uid].append(change)
    length_in_weeks = max(round(((ends - starts).days + 1) / 7), 1)
    return TermCalendar(
        starts,
        ends,
        weeks=list(_weeks(starts, ends, second_half, corrections)),
        holidays=dict(Holiday.objects.filter(term=term).values_list("day", "name")),
        changes=dict(changes),
        teaching_weeks=teaching_weeks or length_in_weeks,
    )


def _weeks(
    starts: date, ends: date, second_half: date | None, corrections: Mapping[date, bool]
) -> Iterator[TermWeek]:
    """The term's weeks. If it starts on a Sunday, the first week starts the next day. A second half
    that was set for other dates than the term now has is ignored."""
    first = monday_of(min(starts + DAY, ends) if starts.weekday() == SUNDAY else starts)
    count = (ends - first).days // 7 + 1
    if second_half is None or not starts < second_half <= ends:
        second_half = first + ceil(count / 2) * WEEK
    is_even = True
    for place in range(count):
        monday = first + place * WEEK
        is_even = corrections.get(monday, not is_even)
        is_in_second_half = monday >= monday_of(second_half)
        yield TermWeek(place + 1, monday, is_even, is_in_second_half, monday in corrections)
