"""One student's grade: why disciplines are missing from it, and the coordinator's choices."""

from collections.abc import Iterable
from copy import copy
from dataclasses import replace
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from courses import models
from courses.display.stored_messages import say
from courses.errors import RefusedError
from courses.scheduling import versions
from courses.scheduling.class_sizes import class_sizes
from courses.scheduling.drafts import Draft
from courses.scheduling.loading import TermData, term_outline, with_students
from solver.diagnosis import Obstacle, missing_disciplines
from solver.model import Discipline, Placement, Problem, eligible

Kind = models.GradeChoice.Kind
_ADDABLE = (Obstacle.NONE, Obstacle.CLASH, Obstacle.LIMIT, Obstacle.COREQUISITE, Obstacle.NO_SEAT)


class Owed(NamedTuple):
    """A discipline that a student owes and does not have in the grade."""

    discipline: Discipline
    obstacle: Obstacle
    why: str
    classes: list[models.ScheduledClass]
    """Those that the coordinator could put in the grade."""


def owed_and_missing(
    version: models.Version, grade: models.Grade, classes: list[models.ScheduledClass]
) -> list[Owed]:
    """Explain each owed discipline that a grade lacks, by today's data."""
    data = with_students(term_outline(version.term), pk=grade.student_id or 0)
    problem, timetable = data.problem, versions.timetable_of(version, data, classes)
    rows = {data.key_of_uid.get(item.uid): item for item in classes}
    seats = {data.key_of_uid.get(uid, ""): count for uid, count in class_sizes(version).items()}
    taken = versions.offerings_in(data, grade.classes)
    owed = []
    for student in problem.students.values():  # one, or none if the student has left
        for missing in missing_disciplines(problem, timetable, student, taken, seats):
            addable = missing.offerings if missing.obstacle in _ADDABLE else ()
            owed.append(
                Owed(
                    discipline=problem.disciplines[missing.discipline],
                    obstacle=missing.obstacle,
                    why=say(missing.why),
                    classes=[rows[key] for key in addable],
                )
            )
    return owed


def other_sections(
    item: models.ScheduledClass, classes: Iterable[models.ScheduledClass]
) -> list[models.ScheduledClass]:
    """The same discipline for the cohort's other subgroups, which a student could change to."""
    return [
        other
        for other in classes
        if other.subgroup != item.subgroup
        and (other.code, other.cohort_names) == (item.code, item.cohort_names)
    ]


def reasons_closed(term: models.Term, student: models.Student) -> dict[str, str] | None:
    """By the code of each owed discipline, why it is closed to the student whatever the timetable,
    or "" if it is open. It is None for a student who is not scheduled in this term."""
    problem = with_students(term_outline(term), pk=student.pk).problem
    if student.code not in problem.students:
        return None
    timeless = dict.fromkeys(problem.offerings, Placement.of(lessons=(), professors=()))
    owed = missing_disciplines(problem, timeless, problem.students[student.code], (), {})
    return {missing.discipline: "" if missing.offerings else say(missing.why) for missing in owed}


def choose(draft: Draft, student: models.Student, action: str, target: str, reason: str) -> None:
    """Record a coordinator's choice, and make the rest of the grade as full as the choices allow.

    `target` is an offering's uid to lock or remove, a discipline's code to waive, or the number of
    a choice to drop. To regroup is to lock a class of another subgroup.
    """
    data = draft.data
    if student.code not in data.problem.students:
        raise RefusedError(_("This student is no longer active in this term."))
    choice = models.GradeChoice(
        term=draft.version.term, student=student, author=str(draft.access.user), reason=reason
    )
    key = data.key_of_uid.get(target)
    if action == "drop":
        _drop(student.choices.filter(term=choice.term), target)
    elif action == "waive" and target in data.problem.disciplines:
        _waive(choice, data, target)
    elif action == "regroup" and key:
        for section in [*_locks_that_follow(data.problem, student.code, key), key]:
            _lock(copy(choice), data, section)
    elif action == "lock" and key:
        _lock(choice, data, key)
    elif action == "remove" and key:
        _remove(choice, data, key, versions.grades_of(draft.version, data).get(student.code, ()))
    else:
        raise RefusedError(_("This choice no longer applies. Reload the page."))
    draft.refresh()
    if action in ("lock", "regroup") and key not in draft.grades[student.code]:
        raise RefusedError(
            _(
                "It cannot be locked: it does not fit beside the student's other locked classes, "
                "co-requisites, limit or availability, or it has no seat."
            )
        )


def _drop(choices: Iterable[models.GradeChoice], number: str) -> None:
    for choice in choices:
        if str(choice.pk) == number:
            choice.delete()


def _waive(choice: models.GradeChoice, data: TermData, code: str) -> None:
    """A student must also be ready for a discipline that is offered in place of the owed one, so
    its prerequisites are waived too."""
    if not choice.reason:
        raise RefusedError(_("Give the reason for waiving the prerequisites."))
    problem = data.problem
    its_class = problem.equivalence_class(code)
    offered = map(problem.discipline_of, problem.offerings_covering.get(its_class, ()))
    replacing = {
        discipline.id
        for discipline in offered
        if problem.equivalence_class(discipline.id) != its_class
        and (
            discipline.prerequisites or discipline.alternative_prerequisites or discipline.min_hours
        )
    }
    waived = problem.students[choice.student.code].waived
    _save_for_each(choice, Kind.WAIVED, data, sorted({code, *replacing} - waived))


def _lock(choice: models.GradeChoice, data: TermData, key: str) -> None:
    """It takes the place of earlier locks on the same disciplines. A part that was locked
    stays so, as long as it belongs to this whole."""
    problem, row = data.problem, data.offerings[key]
    student = replace(problem.students[choice.student.code], locked=frozenset())
    options = eligible(problem, student)
    if key not in options:
        raise RefusedError(_("The student may not take this class."))
    discipline = problem.offerings[key].discipline
    for other in _locks_and_removals(choice).filter(kind=Kind.LOCKED):
        code, whole = other.discipline.code, _whole_of(problem, other.discipline.code)
        rival = code if whole == _whole_of(problem, discipline) else whole
        if options[key].settles & problem.covers(rival):
            other.delete()
    choice.kind, choice.offering, choice.discipline_id = Kind.LOCKED, row, row.discipline_id
    choice.save()


def _locks_that_follow(problem: Problem, student: str, key: str) -> list[str]:
    """A student who changes to a class's subgroup changes in every discipline that is locked. The
    halves often take turns in two laboratories, so one alone would clash."""
    new = problem.offerings[key]
    locked = (problem.offerings[other] for other in problem.students[student].locked)
    disciplines = {one.discipline for one in locked if one.subgroup and one.cohorts == new.cohorts}
    return [
        other
        for other in problem.offerings_by_cohort[new.cohorts[0]]
        if problem.offerings[other].subgroup == new.subgroup
        and problem.offerings[other].discipline in disciplines - {new.discipline}
    ]


def _remove(choice: models.GradeChoice, data: TermData, key: str, grade: Iterable[str]) -> None:
    """What is removed is what the student owes: the whole of a part, and each discipline that a
    class replaces. Locks on any of that are dropped."""
    problem = data.problem
    student = problem.students[choice.student.code]
    codes = versions.owed_codes(problem, student, key, grade)
    removed = set(map(problem.equivalence_class, codes))
    for other in _locks_and_removals(choice):
        code = _whole_of(problem, other.discipline.code)
        about = problem.covers(code) if other.offering_id else {problem.equivalence_class(code)}
        if removed.intersection(about):
            other.delete()
    _save_for_each(choice, Kind.REMOVED, data, codes)


def _whole_of(problem: Problem, code: str) -> str:
    """The discipline itself, unless it is a part."""
    discipline = problem.disciplines.get(code)
    return (discipline and discipline.part_of) or code


def _locks_and_removals(choice: models.GradeChoice) -> QuerySet[models.GradeChoice]:
    earlier = choice.student.choices.filter(term=choice.term).exclude(kind=Kind.WAIVED)
    return earlier.select_related("discipline")


def _save_for_each(choice: models.GradeChoice, kind: str, data: TermData, codes: list[str]) -> None:
    for code in codes:
        row = copy(choice)
        row.kind, row.discipline_id = kind, data.discipline_pks[code]
        row.save()
