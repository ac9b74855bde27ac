"""Changes to single lessons that a later publication, holiday or correction has upset."""

from collections.abc import Iterable
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from courses.dates.dated_lessons import DatedLesson
from courses.dates.timeline import Timeline
from courses.diary.rule_checks import Bookings
from courses.diary.week_as_problem import Booking
from courses.models import LessonChange, ScheduledClass


class Conflict(NamedTuple):
    item: ScheduledClass
    change: LessonChange
    text: str


def conflicts_of(timeline: Timeline, classes: Iterable[ScheduledClass]) -> list[Conflict]:
    """These classes' upset changes, which stay until taken back. Past clashes do not count."""
    found, today, bookings = [], timezone.localdate(), Bookings(timeline)
    for item in classes:
        changes = timeline.calendar.changes.get(item.uid, ())
        lessons = timeline.of_class(item.uid) if changes else []
        applied = {change.pk: lesson for lesson in lessons for change in lesson.changes}
        for change in changes:
            lesson, text = applied.get(change.pk), ""
            if lesson is None:
                text = _("It no longer applies, since that lesson has changed.")
            elif change == lesson.make_up and lesson.holiday is not None:
                text = _("That day is a holiday.")
            elif lesson.day >= today and lesson.is_held:
                has_left = change == lesson.substitution and change.substitute_id is None
                text = _("The substitute was deleted.") if has_left else clash_of(bookings, lesson)
            if text:
                found.append(Conflict(item, change, text))
    return found


def clash_of(bookings: Bookings, lesson: DatedLesson) -> str:
    """A sentence that says which other lesson has this one's professor, room or cohort, or ""."""
    breaches = bookings.breaches(Booking.of(lesson), instead_of=lesson) if lesson.is_held else []
    return next((str(breach) for breach in breaches if breach.is_a_clash), "")
