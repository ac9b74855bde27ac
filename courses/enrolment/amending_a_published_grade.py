"""Changing one student's published grade, and nothing else.

An amendment starts from the latest publication, never from a draft, so nobody's unfinished work is
published with it. Its choices belong to the term, so later runs and publications keep them.
"""

import hashlib
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from django import forms
from django.db import transaction
from django.utils.translation import gettext as _

from courses import models
from courses.db import bulk
from courses.db.change_log import log_addition
from courses.enrolment.changing_a_grade import (
    LOCKING,
    Choices,
    GradeChange,
    Step,
    lock_does_not_fit,
)
from courses.enrolment.grade_sheet import GradeSheet
from courses.errors import RefusedError
from courses.models.fields import MAX_COUNT
from courses.models.times_and_breaks import day_name
from courses.problem.term_data import with_students
from courses.versions import storing
from courses.versions.first_day import usual_first_day
from courses.versions.signals import version_published
from solver.diagnosis import displaced_by
from solver.editing import draft_grader
from solver.model import Problem, Student, eligible, minimums
from solver.rules import broken_locks, check_grades, own_cohort_count

_RESTRICTING = (*LOCKING, "remove", "close")
"""The steps that open nothing to the student, so that a bound on hours outlives them."""


class Amendment:
    """What some steps would make of a published grade. Nothing is written until `publish`.

    Besides the steps of `Choices`, there are "close" with a day's number, "limit" with weekly
    hours, and "regrade", which only applies today's data.
    """

    def __init__(self, grade: models.Grade, steps: Sequence[Step], author: models.User) -> None:
        self.version, self.steps, self.author = grade.version, steps, author
        self.published = self.sheet = GradeSheet.of(grade.version, grade)
        self.labels: list[str] = []
        """Each step in words."""
        if not steps:
            return
        self.data, student = self.published.data, self.published.student
        if student is None or grade.student is None:
            raise RefusedError(_("This student is no longer active in this term."))
        if self.version.clock != self.data.clock:
            raise RefusedError(_("The week's times have changed. Publish a new timetable first."))
        self.record = grade.student
        self._open_slots, self._limit = student.open_slots, student.limit
        self.choices = Choices(self.data, self.record, student, str(author))
        self.labels = [self._make(step) for step in steps]
        self.student = replace(self.choices.student, open_slots=self._open_slots, limit=self._limit)
        self._alone = replace(
            with_students(self.data, pk=self.record.pk), problem=self._problem_of(self.student)
        )
        self._regrade()

    def _make(self, step: Step) -> str:
        """Apply a step, and say what it was."""
        week, problem = self.data.clock.week, self.data.problem
        if step.action == "regrade":
            return _("Work the grade out again under today's data")
        if step.action == "close":
            day = _number(step.target, max(week.by_day(week.all_slots)))
            self._open_slots &= ~week.day_mask(day)
            return _("Keep free: %(day)s") % {"day": day_name(day)}
        if step.action == "limit":
            self._limit = _number(step.target, MAX_COUNT)
            return _("At most %(hours)s hours a week") % {"hours": self._limit}
        stored = {str(row.pk): row for row in self.choices.rows}
        self.choices.make(step, [*self.published.offerings, *self.choices.student.locked])
        if step.action == "waive":
            name = problem.disciplines[step.target].name
            return _("Waive the prerequisites of %(name)s") % {"name": name}
        if step.action == "drop" and step.target in stored:
            name = stored[step.target].discipline.name
            return _("Undo the choice about %(name)s") % {"name": name}
        item = self.published.rows.get(self.data.key_of_uid.get(step.target, ""))
        if item is None:
            raise RefusedError(_("This choice no longer applies. Reload the page."))
        if step.action == "remove":
            return _("Remove %(name)s") % {"name": item.title}
        if item.uid in self.published.grade.classes:
            return _("Lock %(name)s") % {"name": item}
        return _("Add %(name)s") % {"name": item}

    def _problem_of(self, student: Student) -> Problem:
        """The term as it concerns one student, which is quick to grade. A class's minimum is about
        all its students, so it is left out here, and checked apart."""
        problem = self.data.problem
        keys = {*eligible(problem, self.student), *self.published.offerings}
        offerings = {key: replace(problem.offerings[key], min_students=0) for key in sorted(keys)}
        return replace(problem, offerings=offerings, students={student.id: student})

    def _regrade(self) -> None:
        """Work out the best grade that the choices allow, as a later publication would. Of those
        that are as good, take the one that changes least. Nobody else gives up a seat."""
        published, student, problem = self.published, self.student, self._alone.problem
        timetable = {
            key: placed
            for key, placed in published.timetable.items()
            if key in published.offerings
            or (key in problem.offerings and not published.lacks_seat(key))
        }
        best = draft_grader(problem).grade(timetable).grades
        cautious = replace(student, locked=student.locked | self._undisturbed())
        nearest = draft_grader(self._problem_of(cautious)).grade(timetable).grades
        grades = draft_grader(problem).steady(timetable, best, nearest)
        if broken_locks(problem, grades) or check_grades(problem, timetable, grades):
            raise lock_does_not_fit()
        self._refuse_to_leave_a_class_short(set(published.offerings) - set(grades[student.id]))
        (grade,) = storing.grade_rows(self.version, self._alone, grades)
        self.sheet = replace(published, grade=grade, student=student)
        self.sheet.timetable, self.sheet.seats_taken = published.timetable, published.seats_taken

    def _refuse_to_leave_a_class_short(self, dropped: set[str]) -> None:
        for key in sorted(dropped):
            least = minimums(self.data.problem).get(key, 0)
            if self.published.seats_taken[key] < least:
                text = _(
                    "%(class)s would be left with fewer than the %(least)s students that it needs. "
                    "Lower its minimum first."
                )
                raise RefusedError(text % {"class": self.published.rows[key], "least": least})

    def _undisturbed(self) -> frozenset[str]:
        """The classes of the published grade that no step stands in the way of."""
        problem, student, timetable = self.data.problem, self.student, self.published.timetable
        held = frozenset(self.published.offerings).intersection(eligible(problem, student))
        rivals = (displaced_by(problem, timetable, student, held, key) for key in student.locked)
        closed = {key for key in held if timetable[key].slots & ~student.open_slots}
        return held.difference(closed, *rivals)

    @cached_property
    def change(self) -> GradeChange:
        was, now = self.published.grade.classes.keys(), self.sheet.grade.classes.keys()
        return GradeChange(
            added=[item for item in self.sheet.classes if item.uid in now - was],
            dropped=[item for item in self.sheet.classes if item.uid in was - now],
        )

    @property
    def changes_the_grade(self) -> bool:
        return bool(self.change.added or self.change.dropped)

    @property
    def digest(self) -> str:
        """A digest of the grade before and after. The form that publishes carries it, so that what
        is published is what was shown. An amendment to another grade does not change it."""
        weeks = [
            sorted((taken.item.uid, taken.item.times) for taken in sheet.taken)
            for sheet in (self.published, self.sheet)
        ]
        return hashlib.sha256(repr(weeks).encode()).hexdigest()[:16]

    @transaction.atomic
    def publish(self) -> models.Version | None:
        """Save the choices, and publish the grade unless it stays as it is. The term must have
        been locked since before this amendment was made."""
        was_current = self.version.revision == self.data.revision
        self.choices.save()
        self._save_enrolment()
        if not self.changes_the_grade:
            return None
        version = self._next_version(was_current)
        bulk.copy_rows(self.version.classes.all(), "version", version.pk)
        bulk.copy_rows(self.version.grades.exclude(student=self.record), "version", version.pk)
        self.sheet.grade.version = version
        self.sheet.grade.save()
        self._copy_raised_seats(version)
        self.record.responses.filter(term=version.term_id).update(outdated=True)
        version_published.send(models.Version, version=version, grade=self.sheet.grade)
        return version

    def _copy_raised_seats(self, version: models.Version) -> None:
        """Give each added class today's seats, which let the student in and may have risen."""
        for item in self.change.added:
            key = self.data.key_of_uid[item.uid]
            seats = self.data.problem.seats(key, self.published.timetable[key].room)
            version.classes.filter(uid=item.uid).update(seats=seats)

    def _save_enrolment(self) -> None:
        enrolment, clock = self.record.enrolments.get(term=self.data.term_id), self.data.clock
        closed = clock.week.all_slots & ~self._open_slots & ~enrolment.closed_slots
        if closed:
            enrolment.closed_slots |= closed
            log_addition(self.record, self.author, _("Unavailable"), clock.describe(closed))
        if self._limit != enrolment.limit:
            log_addition(self.record, self.author, _("weekly limit"), str(self._limit))
        if closed or self._limit != enrolment.limit:
            enrolment.limit = self._limit
            enrolment.save()

    def _next_version(self, was_current: bool) -> models.Version:
        """Save a copy of the latest version, with its totals corrected for this grade. It holds
        from today, or from the latest's first day if that is still to come."""
        old, new = self.published, self.sheet
        own_before, own_after = (
            own_cohort_count(self._alone.problem, {self.student.id: sheet.offerings})
            for sheet in (old, new)
        )
        version = models.Version.objects.select_related("term").get(pk=self.version.pk)
        version.pk, version.name = None, ""
        version.number = storing.next_number(version.term_id)
        version.parent, version.author = self.version, self.author
        version.first_day = usual_first_day(version.term, self.version)
        version.hours += new.grade.hours * new.grade.weight - old.grade.hours * old.grade.weight
        version.own_cohort += own_after - own_before
        if was_current:
            version.revision = version.term.revision
        if not was_current or any(step.action not in _RESTRICTING for step in self.steps):
            version.bound = None
        version.save()
        return version


def _number(text: str, most: int) -> int:
    try:
        return forms.IntegerField(min_value=0, max_value=most).clean(text)
    except forms.ValidationError as error:
        raise RefusedError(" ".join(error.messages)) from None
