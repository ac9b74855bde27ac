"""Which day is today in a term, and which week a person is shown as this week."""

from datetime import date
from functools import lru_cache
from typing import NamedTuple

from django.utils import timezone

from courses.dates.timeline import Timeline
from courses.dates.weeks_and_holidays import DAY, SUNDAY
from courses.models import Holiday, Term
from courses.models.times_and_breaks import day_name


class Today(NamedTuple):
    weekday: int
    is_holiday: bool

    @property
    def name(self) -> str:
        return day_name(self.weekday)


def today_in(term: Term) -> Today | None:
    """Today as a day of the term's week, or None before its first day and after its last."""
    day = timezone.localdate()
    if (term.starts and day < term.starts) or (term.ends and day > term.ends):
        return None
    holidays = _holidays(term.pk, term.calendar_edition, term.calendar_changed_at)
    return Today(day.weekday(), day in holidays)


def present_day(timeline: Timeline) -> date:
    """The day whose week is "this week". A Sunday with no classes looks ahead."""
    day = timezone.localdate()
    if day.weekday() == SUNDAY and timeline.latest.clock.days <= SUNDAY:
        day += DAY
    return timeline.calendar.nearest_day(day)


@lru_cache(maxsize=4)
def _holidays(term: int, *cache_key: object) -> frozenset[date]:
    """A term's holidays. They are cached, since the student's page can afford no more queries."""
    return frozenset(Holiday.objects.filter(term=term).values_list("day", flat=True))
