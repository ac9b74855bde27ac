"""Which disciplines a student needs this term, whether or not they are offered."""

from typing import NamedTuple

from solver.model import Ids, Problem, Student
from solver.model.eligibility import elective_quotas
from solver.model.ready_and_wanted import is_ready, record_of, wanted_classes


class StudentNeeds(NamedTuple):
    """The owed disciplines for which the student is ready, except those of later periods."""

    due: Ids
    overdue: Ids


def needs_of(problem: Problem, student: Student) -> StudentNeeds:
    record = record_of(problem, student)
    wanted = set(wanted_classes(problem, student, record, periods_ahead=0))
    for classes, most in elective_quotas(problem, student):
        if not most:
            wanted -= classes
    due, overdue = set(), set()
    for key in student.owed:
        discipline = problem.disciplines.get(key)
        if not discipline or problem.equivalence_class(key) not in wanted:
            continue
        if discipline.load and not discipline.part_of and is_ready(problem, record, discipline):
            late = record.periods_late(discipline)
            if late == 0:
                due.add(key)
            elif late > 0:
                overdue.add(key)
    return StudentNeeds(frozenset(due), frozenset(overdue))


def ready_for(problem: Problem, student: Student, disciplines: Ids) -> Ids:
    """Those of the disciplines whose prerequisites the student has met, owed or not."""
    record = record_of(problem, student)
    return frozenset(
        key for key in disciplines if is_ready(problem, record, problem.disciplines[key])
    )
