"""The coordinator's corrections to a term's weeks. They move lessons, and change no timetable, so
the term's revision stays as it is."""

from collections import Counter
from datetime import date
from typing import NamedTuple

from django.utils.translation import gettext as _

from courses.dates.weeks_and_holidays import TermCalendar, TermWeek
from courses.db.change_log import log_addition
from courses.db.revisions_and_locks import calendar_changed
from courses.display.wording import short_date
from courses.errors import RefusedError
from courses.models import Term, User
from courses.models.times_and_breaks import day_name


class WeekdayCount(NamedTuple):
    """How many dates one day of the week has, after holidays."""

    name: str
    dates: int
    holidays: int
    odd: int
    even: int
    first_half: int
    second_half: int


def weekday_counts(calendar: TermCalendar, days: int) -> list[WeekdayCount]:
    """A count for each of the first `days` days of the week."""
    teaching_days, counts = calendar.teaching_days(), []
    in_term = (day for day in calendar.holidays if calendar.starts <= day <= calendar.ends)
    holidays = Counter(day.weekday() for day in in_term)
    for weekday in range(days):
        weeks = [calendar.week_of(day) for day in teaching_days if day.weekday() == weekday]
        even = sum(week.is_even for week in weeks)
        second_half = sum(week.is_in_second_half for week in weeks)
        counts.append(
            WeekdayCount(
                name=day_name(weekday),
                dates=len(weeks),
                holidays=holidays[weekday],
                odd=len(weeks) - even,
                even=even,
                first_half=len(weeks) - second_half,
                second_half=second_half,
            )
        )
    return counts


def week_starting(calendar: TermCalendar, monday: date | None) -> TermWeek:
    for week in calendar.weeks:
        if week.monday == monday:
            return week
    raise RefusedError(_("This choice no longer applies. Reload the page."))


def correct_parity(
    term: Term, calendar: TermCalendar, week: TermWeek, is_even: bool, alone: bool, author: User
) -> None:
    """Make a week odd or even. The later weeks alternate on from it, up to the next correction,
    unless it is to change `alone`."""
    earlier_is_even = week.number == 1 or calendar.weeks[week.number - 2].is_even
    _store(term, week, is_even, follows=not earlier_is_even)
    if week.number < len(calendar.weeks):
        following = calendar.weeks[week.number]
        if alone or following.is_corrected:
            _store(term, following, following.is_even, follows=not is_even)
    name = week._replace(is_even=is_even).parity_name
    log_addition(term, author, _("Weeks of the term"), f"{short_date(week.monday)}: {name}")


def _store(term: Term, week: TermWeek, is_even: bool, follows: bool) -> None:
    """Store a week's parity, unless it is the one that `follows` from the week before anyway."""
    term.week_corrections.filter(monday=week.monday).delete()
    if is_even != follows:
        term.week_corrections.create(monday=week.monday, is_even=is_even)


def start_second_half(term: Term, week: TermWeek, author: User) -> None:
    if week.number == 1:
        raise RefusedError(_("The second half cannot start in the first week."))
    Term.objects.filter(pk=term.pk).update(second_half_starts=week.monday)
    calendar_changed(term.pk)
    log_addition(term, author, _("Start of the 2nd half-term"), short_date(week.monday))


def set_teaching_weeks(term: Term, weeks: int | None, author: User) -> None:
    Term.objects.filter(pk=term.pk).update(teaching_weeks=weeks)
    log_addition(term, author, _("weeks that a load is meant for"), str(weeks or "—"))
