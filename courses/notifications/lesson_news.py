"""Telling a class's students and professors, by e-mail, of a change to one of its lessons."""

from django.conf import settings
from django.utils import timezone
from django.utils.translation import gettext as _

from courses.dates.timeline import Timeline
from courses.display.wording import short_date
from courses.models import LessonChange, Letter, Professor, Student
from courses.notifications import outbox
from courses.versions.class_sizes import roster


def tell_of_change(timeline: Timeline, change: LessonChange, is_taken_back: bool) -> None:
    """Write to the students and professors of a lesson that was changed, or changed back.

    The `timeline` is as it was before, so that a substitute who loses the lesson is told too.
    A change to a day that is over only corrects the record, and is no news.
    """
    if not settings.SENDS_MAIL or change.day < timezone.localdate():
        return
    period = timeline.period_on(change.day)
    item = period.classes[change.uid]
    with outbox.in_the_colleges_language():
        news = change.get_kind_display()
        if is_taken_back:
            news = _("Taken back: %(change)s") % {"change": news}
        when = f"{short_date(change.day)} {change.start}–{change.end}"
        subject = f"{news} · {item.title} · {short_date(change.day)}"
        lines = [news, str(item), when, change.room, change.substitute_name, change.note]
        lines += map(_still_holds, _other_changes(change, is_taken_back))
    body = "\n".join(filter(None, lines)) + "\n"
    taking = roster(period.version.grades.all(), change.uid).values("student")
    students = outbox.reachable(Student.objects.filter(pk__in=taking))
    team = [change.substitute_id, *(teacher.pk for teacher in item.professors)]
    for earlier in timeline.calendar.changes.get(change.uid, ()):
        if (earlier.day, earlier.start) == (change.day, change.start):
            team.append(earlier.substitute_id)
    professors = outbox.reachable(Professor.objects.filter(pk__in=team, placeholder=False))
    text = {"subject": subject, "body": body, "lesson": f"{change.uid} {change.day} {change.start}"}
    written = [Letter(student=one, **text) for one in students]
    written += [Letter(professor=one, **text) for one in professors]
    outbox.post(timeline.term, Letter.Kind.LESSON, written)


def _other_changes(change: LessonChange, is_taken_back: bool) -> list[LessonChange]:
    """What else holds for the lesson now. A letter replaces the earlier ones about its lesson,
    which may have failed, so it repeats their news. After a cancellation none of that matters."""
    if change.kind == LessonChange.Kind.CANCELLED and not is_taken_back:
        return []
    same_lesson = change.term.lesson_changes.filter(
        uid=change.uid, day=change.day, start=change.start
    )
    return list(same_lesson.exclude(pk=change.pk))


def _still_holds(change: LessonChange) -> str:
    details = [change.get_kind_display(), change.room, change.substitute_name, change.note]
    return _("Still holds: %(change)s") % {"change": " · ".join(filter(None, details))}
