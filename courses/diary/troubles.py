"""Changes to single lessons that a later publication, holiday or correction has upset."""

from collections.abc import Iterable
from typing import NamedTuple

from django.utils import timezone
from django.utils.translation import gettext as _

from courses.dates.lessons import DatedLesson
from courses.dates.timeline import Timeline
from courses.models import LessonChange, ScheduledClass


class Trouble(NamedTuple):
    item: ScheduledClass
    change: LessonChange
    text: str


def troubles(timeline: Timeline, classes: Iterable[ScheduledClass]) -> list[Trouble]:
    """Such a change is kept until someone takes it back. A clash that is over is no trouble."""
    found, today = [], timezone.localdate()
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
                text = _("The substitute was deleted.") if has_left else clash_of(timeline, lesson)
            if text:
                found.append(Trouble(item, change, text))
    return found


def clash_of(timeline: Timeline, lesson: DatedLesson) -> str:
    """A sentence if another lesson has its professor, its room or its cohort; "" if none does."""
    if not lesson.is_held:
        return ""
    team = {teacher.pk for teacher in lesson.professors} - {None}
    for other in timeline.between(lesson.day, lesson.day).everything():
        if other == lesson or not other.is_held or not other.overlaps(lesson.start, lesson.end):
            continue
        has_its_professor = any(teacher.pk in team for teacher in other.professors)
        has_its_room = bool(lesson.room) and other.room == lesson.room
        if has_its_professor or has_its_room or lesson.item.shares_a_cohort_with(other.item):
            return _("It clashes with %(class)s.") % {"class": other.item}
    return ""
