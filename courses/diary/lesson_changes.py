"""Cancel one lesson, give it a substitute, add a make-up lesson, or take any of those back."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404
from django.utils.translation import gettext as _

from courses.accounts.permissions import Access
from courses.dates.dated_lessons import DatedLesson
from courses.dates.timeline import Timeline, timeline_of
from courses.db.revisions_and_locks import lock_term
from courses.diary.conflicts import clash_of
from courses.diary.make_up_dates import MakeUps, MakeUpSlot
from courses.diary.rule_checks import Bookings
from courses.diary.substitutes import Substitute, substitutes_for
from courses.diary.week_as_problem import Time, time_of
from courses.errors import RefusedError
from courses.models import LessonChange, ScheduledClass, Term
from courses.notifications.lesson_news import tell_of_change

Kind = LessonChange.Kind


def class_in(timeline: Timeline | None, uid: str) -> ScheduledClass:
    """A class as it was last published, even if it has been withdrawn since."""
    for period in reversed(timeline.periods if timeline else ()):
        if uid in period.classes:
            return period.classes[uid]
    raise Http404


def lesson_at(timeline: Timeline, uid: str, day: date | None, start: str) -> DatedLesson | None:
    lessons = timeline.between(day, day).of_class(uid) if day else []
    return next((lesson for lesson in lessons if lesson.start == start), None)


@dataclass
class Diary:
    """One class's dates, as one user may change them. Get one from `changing`."""

    timeline: Timeline
    uid: str
    access: Access

    def cancel(self, day: date | None, start: str, note: str) -> None:
        lesson = self._held_lesson(day, start)
        if lesson.make_up:
            raise RefusedError(_("To call off a make-up lesson, take it back."))
        self._tell(self._add(Kind.CANCELLED, time_of(lesson), note))

    def name_substitute(
        self, day: date | None, start: str, replaced: str, professor: str, note: str
    ) -> Substitute:
        """Put `professor` in the place of `replaced`, by default the first. Both are codes."""
        lesson = self._held_lesson(day, start)
        team = [teacher.code for teacher in lesson.item.professors]
        free = {one.teacher.code: one for one in substitutes_for(self.timeline, lesson)}
        if professor not in free or (replaced and replaced not in team):
            raise RefusedError(_("Choose a professor who has no other lesson at that time."))
        replaced = replaced or team[0]
        if lesson.substitution and lesson.substitution.replaced_code != replaced:
            raise RefusedError(
                _("A lesson can have only one substitute. Take the other back first.")
            )
        self._changes().filter(day=lesson.day, start=start, kind=Kind.SUBSTITUTE).delete()
        pk, code, name, _has_namesake = free[professor].teacher
        who = {"substitute_id": pk, "substitute_code": code, "substitute_name": name}
        self._tell(self._add(Kind.SUBSTITUTE, time_of(lesson), note, replaced_code=replaced, **who))
        return free[professor]

    def add_make_up(self, day: date | None, start: str, hours: int, note: str) -> MakeUpSlot:
        make_ups = MakeUps(self.timeline, self.uid)
        time = make_ups.time_at(day, start, hours) if day and start else None
        if time is None:
            raise RefusedError(
                _("Give a date, and a start from which the lesson ends on that day.")
            )
        slot = make_ups.weigh(time)
        if slot.obstacle:
            raise RefusedError(slot.obstacle)
        if lesson_at(self.timeline, self.uid, day, start):
            raise RefusedError(_("That lesson was cancelled. Take the cancellation back instead."))
        self._changes().filter(day=time.day, start=start).delete()  # of a lesson that has moved
        self._tell(self._add(Kind.MAKE_UP, slot.time, note, room=slot.room))
        return slot

    def take_back(self, pk: int | None) -> None:
        """Undo a change, unless what it freed has since been given to another lesson."""
        change = self._changes().filter(pk=pk).first() if pk else None
        if change is None:
            raise RefusedError(_("This choice no longer applies. Reload the page."))
        lesson = lesson_at(self.timeline, self.uid, change.day, change.start)
        if lesson is None or change not in lesson.changes:  # it no longer applies, so is no news
            change.delete()
            return
        going = lesson.changes if change == lesson.make_up else [change]
        self._changes().filter(pk__in=[one.pk for one in going]).delete()
        timeline = _read_again(self.timeline.term)
        restored = lesson_at(timeline, self.uid, change.day, change.start)
        if restored and (clash := clash_of(Bookings(timeline), restored)):
            raise RefusedError(_("It cannot be taken back:") + f" {clash}")
        tell_of_change(self.timeline, change, is_taken_back=True)

    def _changes(self) -> QuerySet[LessonChange]:
        return self.timeline.term.lesson_changes.filter(uid=self.uid)

    def _held_lesson(self, day: date | None, start: str) -> DatedLesson:
        lesson = lesson_at(self.timeline, self.uid, day, start)
        if lesson is None or not lesson.is_held:
            raise RefusedError(_("The class no longer has a lesson at that time."))
        return lesson

    def _add(self, kind: str, time: Time, note: str, **fields: Any) -> LessonChange:
        return self.timeline.term.lesson_changes.create(
            kind=kind, uid=self.uid, note=note, author=self.access.user, **time._asdict(), **fields
        )

    def _tell(self, change: LessonChange) -> None:
        tell_of_change(self.timeline, change, is_taken_back=False)


def _read_again(term: Term) -> Timeline:
    timeline = timeline_of(Term.objects.get(pk=term.pk))
    if timeline is None:
        raise Http404
    return timeline


@contextmanager
def changing(term: Term, uid: str, access: Access) -> Iterator[Diary]:
    """Open a class's diary in a transaction. The dates are read under the term's lock, so that two
    coordinators cannot give away the same professor or room."""
    with transaction.atomic():
        lock_term(term.pk)
        timeline = _read_again(term)
        access.require(class_in(timeline, uid).course_id)
        yield Diary(timeline, uid, access)
