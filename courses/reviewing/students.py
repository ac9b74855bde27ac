"""How a version's students fare, by today's histories. It needs the term's whole problem."""

from typing import NamedTuple

from courses.models import Term, Version
from courses.reviewing.caching import Kept, state_of
from courses.scheduling import versions
from courses.scheduling.comparing import Comparison
from courses.scheduling.loading import term_data
from solver.diagnosis import Debts, Prospect, prospects_of


class Standings(NamedTuple):
    """The row numbers of some of a term's enrolments. No timetable bears on them."""

    overdue: list[int]
    graduating: list[int]


def prospects(version: Version) -> Kept[dict[int, Prospect]]:
    """By the row number of each grade whose student is still active."""

    def work_out() -> dict[int, Prospect]:
        data = term_data(version.term)
        timetable = versions.staffed(versions.timetable_of(version, data))
        grades = versions.current_grades(version, data, timetable)
        rows = dict(version.grades.order_by().values_list("student", "pk"))
        found = prospects_of(data.problem, timetable, grades)
        return {rows[pk]: found[code] for code, (pk, *_) in data.students.items() if code in found}

    return Kept("prospects", state_of(version), work_out)


def changed_grades(published: Version, version: Version) -> Kept[set[int]]:
    """The row numbers of the version's grades whose week is not as published."""

    def work_out() -> set[int]:
        changes = Comparison(published, version).students(version.grades.all())
        return {change.grade.pk for change in changes}

    return Kept("changes", f"{published.pk}:{state_of(version)}", work_out)


def standings(term: Term) -> Kept[Standings]:
    def work_out() -> Standings:
        data = term_data(term)
        enrolments = dict(term.enrolments.values_list("student", "pk"))
        alike: dict[object, list[str]] = {}
        for code, student in data.problem.students.items():
            alike.setdefault(student.situation, []).append(code)
        found = Standings(overdue=[], graduating=[])
        for codes in alike.values():
            debts = Debts(data.problem, data.problem.students[codes[0]])
            rows = [enrolments.get(data.students[code].pk, 0) for code in codes]
            if debts.has_overdue:
                found.overdue.extend(rows)
            if debts.could_end_this_term:
                found.graduating.extend(rows)
        return found

    return Kept("standings", f"{term.pk}:{term.revision}", work_out)
