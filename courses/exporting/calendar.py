"""A person's lessons as an iCalendar file.

Lessons that repeat are one recurring event. When a publication changes a class from some day, its
event ends before that day and another begins, so the weeks that were taught stay as they were.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import UTC, date, datetime, time
from itertools import groupby
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _
from icalendar import Calendar, Event, Timezone

from courses.dates.dated_lessons import DatedLesson
from courses.dates.timeline import Timeline, timeline_of
from courses.dates.weeks_and_holidays import DAY, WEEK
from courses.db.term_order import terms_latest_first
from courses.enrolment.published_week import lessons_in
from courses.models import Role, Term, User

_TERMS_IN_A_FEED = 4


class _Attendance(NamedTuple):
    """One person's lessons in one term and one role."""

    timeline: Timeline
    lessons: list[DatedLesson]
    professor: int | None

    def is_at(self, lesson: DatedLesson) -> bool:
        return lesson.is_held if self.professor is None else lesson.is_given_by(self.professor)

    def is_own_class(self, lesson: DatedLesson) -> bool:
        """Whether the person belongs to the class. A substitute does not, and gets no series."""
        team = {teacher.pk for teacher in lesson.item.professors}
        return self.professor is None or self.professor in team


def feed_file(user: User) -> bytes:
    """A person's calendar feed: their lessons as student and as professor, in the latest terms."""
    roles = [role for role in (Role.STUDENT, Role.PROFESSOR) if role in user.roles]
    return calendar_file(user, terms_latest_first()[:_TERMS_IN_A_FEED], roles)


def calendar_file(user: User, terms: Iterable[Term], roles: Sequence[Role]) -> bytes:
    """The person's lessons in these terms and roles, each once. A term with no dates has none.

    The time zone is always there, since a calendar with nothing in it is not valid. It comes first,
    since Outlook is reported to miss one that follows its events.
    """
    calendar = Calendar()
    calendar.add("prodid", "-//FAGOC Timetable//PT")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", _("Class timetable"))
    days = []
    events: dict[str, Event] = {}
    for timeline in filter(None, map(timeline_of, terms)):
        days += [timeline.first, timeline.last]
        for role in roles:
            professor = user.professor.pk if role == Role.PROFESSOR and user.teaches else None
            attendance = _Attendance(timeline, lessons_in(timeline, user, role), professor)
            for event in _events(attendance):
                events.setdefault(str(event["uid"]), event)
    days = days or [timezone.localdate()]
    zone = timezone.get_default_timezone()
    calendar.add_component(
        Timezone.from_tzinfo(zone, first_date=min(days) - DAY, last_date=max(days) + 2 * DAY)
    )
    for event in events.values():
        calendar.add_component(event)
    return calendar.to_ical()


def _at(day: date, clock_time: str) -> datetime:
    """A moment in the college's zone. In UTC, a class at 21:00 would repeat on the wrong day."""
    return datetime.combine(day, time.fromisoformat(clock_time), timezone.get_default_timezone())


def _events(attendance: _Attendance) -> Iterator[Event]:
    """A recurring event for each series of lessons, and a single one for each changed lesson.

    An offering's uid is its term's alone and outlives a publication. A meeting's first event is
    named by that and by its number, and each later one by its turn too. So a meeting that moves
    before it was ever taught is updated in people's calendars, and no event is renamed.
    """
    meetings = defaultdict(list)
    for lesson in attendance.lessons:
        if lesson.meeting:
            meetings[f"{lesson.item.uid}-{lesson.meeting}"].append(lesson)
        if lesson.changes and attendance.is_at(lesson):
            name = f"{lesson.item.uid}-{lesson.day:%Y%m%d}T{lesson.start.replace(':', '')}"
            yield _event(attendance.timeline, name, lesson)
    for name, lessons in sorted(meetings.items()):
        own = filter(attendance.is_own_class, lessons)
        for turn, (_same, series) in enumerate(groupby(own, _as_published), 1):
            yield _recurring(attendance, name if turn == 1 else f"{name}-{turn}", list(series))


def _as_published(lesson: DatedLesson) -> tuple[object, ...]:
    """All that a recurring event says. While this stays the same, so does the event."""
    item, when = lesson.item, (lesson.day.weekday(), lesson.start, lesson.end)
    return when, item.weeks, item.title, item.professor_label, item.audience, item.room


def _recurring(attendance: _Attendance, name: str, series: list[DatedLesson]) -> Event:
    """The event of a series, less the dates that differ, as one with a substitute does."""
    timeline, first, last = attendance.timeline, series[0], series[-1]
    event = _event(timeline, name, first._replace(cancellation=None, substitution=None))
    is_fortnightly = len(series) > 1 and all((one.day - first.day).days % 14 == 0 for one in series)
    step = 2 * WEEK if is_fortnightly else WEEK
    until = _at(min(last.day + WEEK - DAY, timeline.last), "23:59").astimezone(UTC)
    interval = {"interval": 2} if is_fortnightly else {}
    event.add("rrule", {"freq": "weekly", "until": until, **interval})
    usual = {one.day for one in series if one.is_held and not one.changes}
    repeats = (first.day + n * step for n in range((last.day - first.day) // step + 1))
    if skipped := [_at(day, first.start) for day in repeats if day not in usual]:
        event.add("exdate", skipped)
    return event


def _event(timeline: Timeline, name: str, lesson: DatedLesson) -> Event:
    term, latest, item = timeline.term, timeline.latest, lesson.item
    event = Event()
    event.add("uid", f"{name}@fagoc-timetable")
    event.add("sequence", latest.number + term.calendar_edition)
    event.add("dtstamp", max(latest.created_at, term.calendar_changed_at or latest.created_at))
    event.add("dtstart", _at(lesson.day, lesson.start))
    event.add("dtend", _at(lesson.day, lesson.end))
    event.add("summary", item.title)
    remarks = [change.get_kind_display() for change in lesson.changes] or [item.half_label]
    details = [lesson.professor_label, item.audience, *remarks, lesson.note]
    event.add("description", " · ".join(filter(None, details)))
    if lesson.room:
        event.add("location", lesson.room)
    return event
