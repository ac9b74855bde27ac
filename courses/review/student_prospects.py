"""How a version's students fare. A draft goes by today's histories, which need the term's whole
problem, and a publication by those of its day."""

from dataclasses import replace
from typing import Any, NamedTuple

from courses.db.shared_cache import CachedResult, state_of
from courses.display.stored_messages import pack, unpack
from courses.enrolment.grade_sheet import GradeSheet
from courses.models import Grade, Term, Version
from courses.problem.term_data import term_data
from courses.review.data_findings import findings_as_published
from courses.versions import storing
from courses.versions.comparing import Comparison
from solver.diagnosis import Debts, Missing, Obstacle, Prospect, Want, prospects_of
from solver.model import alike_students

_CAUSES: dict[str, Obstacle | Want] = {cause: cause for cause in [*Obstacle, *Want]}


class Standings(NamedTuple):
    """The row numbers of the enrolments of students who have anything overdue, and of those who
    could graduate this term. No timetable bears on them."""

    overdue: list[int]
    graduating: list[int]


def prospects(version: Version) -> CachedResult[dict[int, Prospect]]:
    """Each grade's prospect, by its row number. A draft's leave out students no longer active."""

    def work_out() -> dict[int, Prospect]:
        if findings_as_published(version) is None:
            return prospects_today(version)
        rows = version.grades.order_by().values_list("pk", "prospect")
        return {pk: _unpack_prospect(packed) for pk, packed in rows if packed}

    return CachedResult("prospects", state_of(version), work_out)


def prospects_today(version: Version) -> dict[int, Prospect]:
    """Each grade's prospect by today's data. A class that has lost its professor still counts."""
    data = term_data(version.term)
    timetable = storing.timetable_of(version, data)
    grades = storing.current_grades(version, data, timetable)
    rows = dict(version.grades.order_by().values_list("student", "pk"))
    found = prospects_of(data.problem, timetable, grades)
    return {rows[data.students[code].pk]: prospect for code, prospect in found.items()}


def prospect_today(version: Version, grade: Grade) -> Prospect | None:
    """One grade's prospect by today's data, with no other student's history read."""
    sheet = GradeSheet.of(version, grade)
    if (student := sheet.student) is None:
        return None
    problem = replace(sheet.data.problem, students={student.id: student})
    grades = {student.id: sheet.offerings}
    return prospects_of(problem, sheet.timetable, grades, sheet.seats_taken)[student.id]


def pack_prospect(prospect: Prospect) -> dict[str, Any]:
    """A prospect as values that JSON can hold."""
    return {name: pack(value) for name, value in prospect._asdict().items()}


def _unpack_prospect(packed: dict[str, Any]) -> Prospect:
    near_miss = None
    if packed["near_miss"]:
        discipline, obstacle, why, offerings = packed["near_miss"]
        near_miss = Missing(discipline, Obstacle(obstacle), unpack(why), tuple(offerings))
    return Prospect(**packed)._replace(
        left_out=tuple((code, _CAUSES[cause]) for code, cause in packed["left_out"]),
        overdue_left_out=tuple(packed["overdue_left_out"]),
        ahead=tuple(packed["ahead"]),
        near_miss=near_miss,
        why_empty=_CAUSES.get(packed["why_empty"]),
    )


def changed_grades(published: Version, version: Version) -> CachedResult[set[int]]:
    """The row numbers of the version's grades whose week is not as published."""

    def work_out() -> set[int]:
        changes = Comparison(published, version).students(version.grades.all())
        return {change.grade.pk for change in changes}

    return CachedResult("changes", f"{published.pk}:{state_of(version)}", work_out)


def standings(term: Term) -> CachedResult[Standings]:
    def work_out() -> Standings:
        data = term_data(term)
        enrolments = dict(term.enrolments.values_list("student", "pk"))
        found = Standings(overdue=[], graduating=[])
        for alike in alike_students(data.problem):
            debts = Debts(data.problem, alike[0])
            rows = [enrolments.get(data.students[student.id].pk, 0) for student in alike]
            if debts.has_overdue:
                found.overdue.extend(rows)
            if debts.could_end_this_term:
                found.graduating.extend(rows)
        return found

    return CachedResult("standings", f"{term.pk}:{term.revision}", work_out)
