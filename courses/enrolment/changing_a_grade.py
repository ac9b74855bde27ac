"""The coordinator's choices in one student's grade: locks, removals and waivers."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import NamedTuple

from django.utils.translation import gettext as _

from courses import models
from courses.db import bulk
from courses.db.revisions_and_locks import data_changed
from courses.editor.draft_edits import Draft
from courses.errors import RefusedError
from courses.problem.term_data import TermData
from courses.versions import storing
from solver.model import Student, eligible, whole_of

Kind = models.GradeChoice.Kind
LOCKING = ("lock", "regroup")


class Step(NamedTuple):
    """One click on a grade's page."""

    action: str
    target: str
    """An offering's uid to lock, regroup or remove, a discipline's code to waive, or the number of
    a choice to drop. To regroup is to lock a class of another subgroup."""
    reason: str = ""


class Choices:
    """A student's choices in a term. They change in memory, so that their effect can be shown
    before anything is saved."""

    def __init__(
        self, data: TermData, record: models.Student, student: Student, author: str
    ) -> None:
        self.data, self.problem = data, data.problem
        self._record, self._student, self._author = record, student, author
        stored = record.choices.filter(term=data.term_id)
        self.rows = list(stored.select_related("discipline", "offering"))
        self._dropped: list[models.GradeChoice] = []

    @property
    def student(self) -> Student:
        """The solver's record of the student, under these choices."""

        def codes(kind: str) -> frozenset[str]:
            return frozenset(row.discipline.code for row in self.rows if row.kind == kind)

        locked = (row.offering.uid for row in self.rows if row.offering)
        return replace(
            self._student,
            locked=frozenset(storing.offerings_in(self.data, locked)),
            removed=codes(Kind.REMOVED),
            waived=codes(Kind.WAIVED),
        )

    def make(self, step: Step, grade: Iterable[str]) -> None:
        """Apply a step in memory. `grade` is the student's before it."""
        key = self.data.key_of_uid.get(step.target)
        if step.action == "drop":
            self._drop(row for row in self.rows if str(row.pk) == step.target)
        elif step.action == "waive" and step.target in self.problem.disciplines:
            self._waive(step.target, step.reason)
        elif step.action == "regroup" and key:
            for section in [*self._locks_that_follow(key), key]:
                self._lock(section, step.reason)
        elif step.action == "lock" and key:
            self._lock(key, step.reason)
        elif step.action == "remove" and key:
            self._remove(key, grade, step.reason)
        else:
            raise RefusedError(_("This choice no longer applies. Reload the page."))

    def save(self) -> None:
        for row in self._dropped:
            if row.pk:
                row.delete()
        for row in self.rows:
            if not row.pk:
                row.save()

    def _add(self, kind: str, code: str, reason: str, key: str = "") -> None:
        self.rows.append(
            models.GradeChoice(
                term_id=self.data.term_id,
                student=self._record,
                kind=kind,
                discipline=models.Discipline.objects.get(code=code),
                offering=self.data.offerings.get(key),
                reason=reason,
                author=self._author,
            )
        )

    def _drop(self, rows: Iterable[models.GradeChoice]) -> None:
        for row in list(rows):
            self.rows.remove(row)
            self._dropped.append(row)

    def _waive(self, code: str, reason: str) -> None:
        """Waive a discipline's prerequisites, and those of any that is offered in its place: a
        student must be ready for that one too."""
        if not reason:
            raise RefusedError(_("Give the reason for waiving the prerequisites."))
        problem = self.problem
        its_class = problem.equivalence_class(code)
        offered = map(problem.discipline_of, problem.offerings_covering.get(its_class, ()))
        replacing = {
            one.id
            for one in offered
            if problem.equivalence_class(one.id) != its_class
            and (one.prerequisites or one.alternative_prerequisites or one.min_hours)
        }
        for waived in sorted({code, *replacing} - self.student.waived):
            self._add(Kind.WAIVED, waived, reason)

    def _lock(self, key: str, reason: str) -> None:
        """Lock a class, in the place of earlier locks on the same disciplines. A part that was
        locked stays so, as long as it belongs to this whole."""
        options = eligible(self.problem, replace(self.student, locked=frozenset()))
        if key not in options:
            raise RefusedError(_("The student may not take this class."))
        discipline = self.problem.offerings[key].discipline

        def is_rival(code: str) -> bool:
            whole = whole_of(self.problem, code)
            rival = code if whole == whole_of(self.problem, discipline) else whole
            return bool(options[key].settles & self.problem.covers(rival))

        locks = (row for row in self.rows if row.kind == Kind.LOCKED)
        self._drop(row for row in locks if is_rival(row.discipline.code))
        self._add(Kind.LOCKED, discipline, reason, key)

    def _locks_that_follow(self, key: str) -> list[str]:
        """This subgroup's classes of the student's other locked disciplines. They change too, since
        subgroups often take turns in two laboratories, and one change alone would clash."""
        offerings, new = self.problem.offerings, self.problem.offerings[key]
        locked = (offerings[other] for other in self.student.locked)
        split = {one.discipline for one in locked if one.subgroup and one.cohorts == new.cohorts}
        return [
            other
            for other in self.problem.offerings_by_cohort[new.cohorts[0]]
            if offerings[other].subgroup == new.subgroup
            and offerings[other].discipline in split - {new.discipline}
        ]

    def _remove(self, key: str, grade: Iterable[str], reason: str) -> None:
        """Remove what the student owes for a class: the whole of a part, and each discipline that
        the class replaces. Locks on any of that are dropped."""
        problem = self.problem
        codes = storing.owed_codes(problem, self.student, key, grade)
        removed = problem.coverage.classes_of(codes)

        def is_about_it(row: models.GradeChoice) -> bool:
            code = whole_of(self.problem, row.discipline.code)
            about = problem.covers(code) if row.offering else {problem.equivalence_class(code)}
            return not removed.isdisjoint(about)

        self._drop(row for row in self.rows if row.kind != Kind.WAIVED and is_about_it(row))
        for code in codes:
            self._add(Kind.REMOVED, code, reason)


class GradeChange(NamedTuple):
    """What a choice does to a grade."""

    added: list[models.ScheduledClass]
    dropped: list[models.ScheduledClass]
    unseated: int = 0
    """How many other students lose their seat in a class that was added."""


class UnannouncedDropError(RefusedError):
    """A choice would drop more than its button said. Nothing was changed."""

    def __init__(self, change: GradeChange) -> None:
        super().__init__(change)
        self.change = change


def lock_does_not_fit() -> RefusedError:
    return RefusedError(
        _(
            "It cannot be locked: it does not fit beside the student's other locked classes, "
            "co-requisites, limit or availability, or it has no seat."
        )
    )


def store_locks(data: TermData, locks: Iterable[tuple[str, str]], **fields: str) -> None:
    """Lock classes in grades, with no check. Each lock is a student's code and an offering's id."""
    rows = (
        models.GradeChoice(
            term_id=data.term_id,
            student_id=data.students[code].pk,
            kind=Kind.LOCKED,
            offering=data.offerings[key],
            discipline_id=data.offerings[key].discipline_id,
            **fields,
        )
        for code, key in locks
    )
    models.GradeChoice.objects.bulk_create(rows, bulk.BATCH)
    data_changed(data.term_id)


def choose(
    draft: Draft, record: models.Student, step: Step, announced: Collection[str] | None = None
) -> GradeChange:
    """Record a choice, and make the rest of the grade as full as the choices allow.

    `announced` holds the uids of the classes that the user was told would leave the grade. With
    None, any may.
    """
    data, code = draft.data, record.code
    if code not in data.problem.students:
        raise RefusedError(_("This student is no longer active in this term."))
    before = storing.grades_of(draft.version, data)
    choices = Choices(data, record, data.problem.students[code], str(draft.access.user))
    choices.make(step, before.get(code, ()))
    choices.save()
    draft.refresh()
    was, now = set(before.get(code, ())), set(draft.grades[code])
    if step.action in LOCKING and data.key_of_uid[step.target] not in now:
        raise lock_does_not_fit()

    def classes(keys: set[str]) -> list[models.ScheduledClass]:
        return list(draft.version.classes.filter(uid__in=[data.offerings[k].uid for k in keys]))

    scarce = (now - was).intersection(draft.data.grader.scarce)
    unseated = sum(
        data.problem.students[other].weight
        for other, grade in before.items()
        if scarce.intersection(grade).difference(draft.grades.get(other, ()))
    )
    change = GradeChange(classes(now - was), classes(was - now), unseated)
    if announced is not None and any(item.uid not in announced for item in change.dropped):
        raise UnannouncedDropError(change)
    return change
