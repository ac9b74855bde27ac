"""A person's weeks as an iCalendar file."""

from collections.abc import Iterable, Iterator
from datetime import UTC, date, datetime, time, timedelta

from django.utils import timezone
from django.utils.translation import gettext as _
from icalendar import Calendar, Event, Timezone

from courses.scheduling.agenda import Agenda


def calendar_file(agendas: Iterable[Agenda]) -> bytes:
    """A term with no dates has no events. The time zone is always there, since a calendar with
    nothing in it is not valid."""
    calendar = Calendar()
    calendar.add("prodid", "-//FAGOC Timetable//PT")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", _("Class timetable"))
    days = []
    for agenda in agendas:
        first, last = agenda.version.term.starts, agenda.version.term.ends
        if first and last:
            days += [first, last]
            for event in _events(agenda, first, last):
                calendar.add_component(event)
    days = days or [timezone.localdate()]
    zone = timezone.get_default_timezone()
    calendar.add_component(
        Timezone.from_tzinfo(
            zone, first_date=min(days) - timedelta(1), last_date=max(days) + timedelta(2)
        )
    )
    return calendar.to_ical()


def _at(day: date, clock_time: str) -> datetime:
    """In the college's zone: in UTC, a class at 21:00 in São Paulo would repeat on the wrong
    day."""
    return datetime.combine(day, time.fromisoformat(clock_time), timezone.get_default_timezone())


def _events(agenda: Agenda, first: date, last: date) -> Iterator[Event]:
    version, term, clock = agenda.version, agenda.version.term, agenda.version.clock
    holidays = list(term.holidays.values_list("day", flat=True))
    for item in agenda.classes:
        for meeting, lesson in enumerate(item.lessons, 1):
            weekday, start, end = clock.span(*lesson)
            day = first + timedelta((weekday - first.weekday()) % 7)
            if day > last:
                continue
            event = Event()
            # An offering's uid is its term's alone and outlives a republish, so a meeting that
            # moves is updated in people's calendars, not doubled.
            event.add("uid", f"{item.uid}-{meeting}@fagoc-timetable")
            event.add("sequence", version.number + term.calendar_edition)
            event.add(
                "dtstamp", max(version.created_at, term.calendar_changed_at or version.created_at)
            )
            event.add("dtstart", _at(day, start))
            event.add("dtend", _at(day, end))
            event.add("rrule", {"freq": "weekly", "until": _at(last, "23:59").astimezone(UTC)})
            if skipped := [
                _at(d, start) for d in holidays if d.weekday() == weekday and day <= d <= last
            ]:
                event.add("exdate", skipped)
            event.add("summary", item.title)
            event.add("description", f"{item.professor_label} · {item.audience}")
            if item.room:
                event.add("location", item.room)
            yield event
