"""One student's grade: why disciplines are missing from it, and the coordinator's choices."""

from typing import NamedTuple

from django.utils.translation import gettext as _

from courses import models
from courses.display.stored_messages import say
from courses.errors import RefusedError
from courses.scheduling import versions
from courses.scheduling.drafts import Draft
from courses.scheduling.loading import term_outline, with_students
from solver.diagnosis import Obstacle, missing_disciplines
from solver.model import Discipline, Placement, eligible

Kind = models.GradeChoice.Kind
_ADDABLE = (Obstacle.NONE, Obstacle.CLASH, Obstacle.LIMIT, Obstacle.COREQUISITE, Obstacle.NO_SEAT)


class Owed(NamedTuple):
    discipline: Discipline
    obstacle: Obstacle
    why: str
    classes: list[models.ScheduledClass]
    """Those that the coordinator could put in the grade."""


def owed_and_missing(
    version: models.Version, grade: models.Grade, classes: list[models.ScheduledClass]
) -> list[Owed]:
    data = with_students(term_outline(version.term), pk=grade.student_id or 0)
    problem, timetable = data.problem, versions.timetable_of(version, data, classes)
    rows = {data.key_of_uid.get(item.uid): item for item in classes}
    seats = {
        data.key_of_uid.get(uid, ""): count for uid, count in versions.seats_of(version).items()
    }
    return [
        Owed(
            problem.disciplines[missing.discipline],
            missing.obstacle,
            say(missing.why),
            [rows[key] for key in missing.offerings if missing.obstacle in _ADDABLE],
        )
        for student in problem.students.values()
        for missing in missing_disciplines(
            problem, timetable, student, versions.offerings_in(data, grade.classes), seats
        )
    ]


def reasons_closed(term: models.Term, student: models.Student) -> dict[str, str] | None:
    """By the code of each owed discipline, why it is closed to the student whatever the timetable,
    or "" if it is open. It is None for a student who is not scheduled in this term."""
    problem = with_students(term_outline(term), pk=student.pk).problem
    if student.code not in problem.students:
        return None
    timeless = dict.fromkeys(problem.offerings, Placement("", 0))
    owed = missing_disciplines(problem, timeless, problem.students[student.code], (), {})
    return {missing.discipline: "" if missing.offerings else say(missing.why) for missing in owed}


def choose(draft: Draft, student: models.Student, action: str, target: str, reason: str) -> None:
    """`target` is an offering's uid to lock or remove, a discipline's code to waive, or the
    number of a choice to drop. The rest of the grade is then made as full as the choices allow."""
    data, choices = draft.data, student.choices.filter(term=draft.version.term)
    if student.code not in data.problem.students:
        raise RefusedError(_("This student is no longer active in this term."))
    made = {
        "term": draft.version.term,
        "student": student,
        "author": str(draft.access.user),
        "reason": reason,
    }
    key = data.key_of_uid.get(target)
    if action == "drop":
        for choice in choices:
            if str(choice.pk) == target:
                choice.delete()
    elif action == "waive" and target in data.problem.disciplines:
        if not reason:
            raise RefusedError(_("Give the reason for waiving the prerequisites."))
        models.GradeChoice.objects.create(
            kind=Kind.WAIVED, discipline_id=data.discipline_pks[target], **made
        )
    elif action in ("lock", "remove") and key:
        offering, problem = data.offerings[key], data.problem
        kind = problem.kind(problem.offerings[key].discipline)
        if action == "lock" and key not in eligible(problem, problem.students[student.code]):
            raise RefusedError(_("The student may not take this class."))
        for choice in choices.exclude(kind=Kind.WAIVED).select_related("discipline"):
            if problem.kind(choice.discipline.code) == kind:
                choice.delete()
        what = (
            {"kind": Kind.LOCKED, "offering": offering}
            if action == "lock"
            else {"kind": Kind.REMOVED}
        )
        models.GradeChoice.objects.create(discipline_id=offering.discipline_id, **what, **made)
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
