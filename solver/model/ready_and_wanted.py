"""What a student has passed, and so which disciplines they are ready for and want.

Equivalent disciplines count as one, so nearly everything here is in equivalence classes.
"""

from collections.abc import Mapping
from typing import NamedTuple

from solver.model.parts import with_parts
from solver.model.problem import Problem, once_per_problem
from solver.model.records import Discipline, Ids, Student, period_number


class Record(NamedTuple):
    """A student's history, in equivalence classes."""

    period: int
    passed: set[str]
    attempted: set[str]
    waived: set[str]
    own_periods: Mapping[str, int]
    earned_hours: int
    """The sum of the loads passed, with their parts. It is 0 where no discipline asks for it."""

    def period_of(self, discipline: Discipline) -> int:
        """The period in which this student is due to take it."""
        return self.own_periods.get(discipline.id, discipline.period)

    def periods_late(self, discipline: Discipline) -> int:
        """How many periods ago it was due: 0 is due now, more is overdue, and less is ahead."""
        return self.period - self.period_of(discipline)

    def is_within(self, discipline: Discipline, periods_ahead: int | None) -> bool:
        """Whether it is at most so many periods ahead. With 0, whether it is due or overdue."""
        return periods_ahead is None or self.period_of(discipline) <= self.period + periods_ahead


def record_of(problem: Problem, student: Student) -> Record:
    passed = problem.coverage.covered_by(student.taken - student.owed)
    loads = _loads_with_parts(problem)
    return Record(
        period=period_number(student.period),
        passed=passed,
        attempted=passed | problem.coverage.covered_by(student.taken & student.owed),
        waived=problem.coverage.classes_of(student.waived),
        own_periods=dict(student.own_periods),
        earned_hours=sum(loads[key] for key in loads.keys() & student.taken - student.owed),
    )


@once_per_problem
def _loads_with_parts(problem: Problem) -> dict[str, int]:
    """Each discipline's load with its parts. To save time, it is empty if none has `min_hours`."""
    known = problem.disciplines
    if not any(discipline.min_hours for discipline in known.values()):
        return {}
    return {key: sum(one.load for one in with_parts(problem, known[key])) for key in known}


def missing_prerequisites(problem: Problem, record: Record, discipline: Discipline) -> list[Ids]:
    """For each prerequisite that is not met: the disciplines of which any one would meet it."""
    if problem.equivalence_class(discipline.id) in record.waived:
        return []
    missing = [
        frozenset([key])
        for key in discipline.prerequisites
        if problem.equivalence_class(key) not in record.passed
    ]
    for alternatives in discipline.alternative_prerequisites:
        if record.passed.isdisjoint(map(problem.equivalence_class, alternatives)):
            missing.append(alternatives)
    return missing


def missing_hours(problem: Problem, record: Record, discipline: Discipline) -> int:
    """How many more hours the student must pass first. Waiving prerequisites waives these too."""
    if problem.equivalence_class(discipline.id) in record.waived:
        return 0
    return max(discipline.min_hours - record.earned_hours, 0)


def is_ready(problem: Problem, record: Record, discipline: Discipline) -> bool:
    """Whether the student has reached its minimum period and hours, and met its prerequisites."""
    if record.period < discipline.min_period:
        return False
    if discipline.min_hours and missing_hours(problem, record, discipline):
        return False
    has_prerequisites = discipline.prerequisites or discipline.alternative_prerequisites
    return not (has_prerequisites and missing_prerequisites(problem, record, discipline))


def wanted_classes(
    problem: Problem, student: Student, record: Record, periods_ahead: int | None
) -> dict[str, int]:
    """The equivalence classes not yet passed that hold an owed discipline for which the student
    is ready, and which is not too far ahead. Each comes with the period in which it is due."""
    unwanted = record.passed.union(map(problem.equivalence_class, student.removed))
    wanted: dict[str, int] = {}
    for key in student.owed:
        discipline = problem.disciplines.get(key)
        if discipline is None or not record.is_within(discipline, periods_ahead):
            continue
        if is_ready(problem, record, discipline):
            its_class, period = problem.equivalence_class(key), record.period_of(discipline)
            if its_class not in unwanted:
                wanted[its_class] = min(period, wanted.get(its_class, period))
    return wanted
