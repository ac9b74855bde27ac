"""One student's grade: why disciplines are missing from it, and the coordinator's choices."""

from collections.abc import Iterable
from typing import NamedTuple

from django.utils.translation import gettext as _

from courses import models
from courses.display.stored_messages import say
from courses.errors import RefusedError
from courses.scheduling import versions
from courses.scheduling.drafts import Draft
from courses.scheduling.loading import TermData, term_outline, with_students
from solver.diagnosis import Obstacle, missing_disciplines
from solver.model import Discipline, Placement, eligible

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
    seats = {
        data.key_of_uid.get(uid, ""): count for uid, count in versions.seats_of(version).items()
    }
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
    a choice to drop.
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
        _waive(choice, data.discipline_pks[target])
    elif action == "lock" and key:
        _lock(choice, data, key)
    elif action == "remove" and key:
        choice.kind = Kind.REMOVED
        _replace_earlier(choice, data, key)
    else:
        raise RefusedError(_("This choice no longer applies. Reload the page."))
    draft.refresh()
    if action == "lock" and key not in draft.grades[student.code]:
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


def _waive(choice: models.GradeChoice, discipline_id: int) -> None:
    if not choice.reason:
        raise RefusedError(_("Give the reason for waiving the prerequisites."))
    choice.kind, choice.discipline_id = Kind.WAIVED, discipline_id
    choice.save()


def _lock(choice: models.GradeChoice, data: TermData, key: str) -> None:
    if key not in eligible(data.problem, data.problem.students[choice.student.code]):
        raise RefusedError(_("The student may not take this class."))
    choice.kind, choice.offering = Kind.LOCKED, data.offerings[key]
    _replace_earlier(choice, data, key)


def _replace_earlier(choice: models.GradeChoice, data: TermData, key: str) -> None:
    """Save a lock or a removal. A student has at most one of those in an equivalence class."""
    problem = data.problem
    equivalence_class = problem.equivalence_class(problem.offerings[key].discipline)
    earlier = choice.student.choices.filter(term=choice.term).exclude(kind=Kind.WAIVED)
    for other in earlier.select_related("discipline"):
        if problem.equivalence_class(other.discipline.code) == equivalence_class:
            other.delete()
    choice.discipline_id = data.offerings[key].discipline_id
    choice.save()
