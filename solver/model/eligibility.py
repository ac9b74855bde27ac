"""Which offerings a student may take, whatever the timetable."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from solver.model.problem import Problem
from solver.model.records import Discipline, Ids, Student, period_number


class Record(NamedTuple):
    """A student's history, in equivalence classes."""

    period: int
    passed: set[str]
    attempted: set[str]
    waived: set[str]
    own_periods: Mapping[str, int]

    def period_of(self, discipline: Discipline) -> int:
        """The period in which this student is due to take it."""
        return self.own_periods.get(discipline.id, discipline.period)

    def is_within(self, discipline: Discipline, periods_ahead: int | None) -> bool:
        """With 0 periods ahead: whether it is due or overdue."""
        return periods_ahead is None or self.period_of(discipline) <= self.period + periods_ahead


def record_of(problem: Problem, student: Student) -> Record:
    passed = set(map(problem.kind, student.taken - student.owed))
    attempted = passed | set(map(problem.kind, student.taken & student.owed))
    return Record(
        period=period_number(student.period),
        passed=passed,
        attempted=attempted,
        waived=set(map(problem.kind, student.waived)),
        own_periods=dict(student.own_periods),
    )


def missing_prerequisites(problem: Problem, record: Record, discipline: Discipline) -> list[str]:
    if problem.kind(discipline.id) in record.waived:
        return []
    return [key for key in discipline.prerequisites if problem.kind(key) not in record.passed]


def is_ready(problem: Problem, record: Record, discipline: Discipline) -> bool:
    if record.period < discipline.min_period:
        return False
    return not (discipline.prerequisites and missing_prerequisites(problem, record, discipline))


def wanted_kinds(
    problem: Problem, student: Student, record: Record, periods_ahead: int | None
) -> set[str]:
    """The classes not yet passed that hold an owed discipline for which the student is ready, and
    which is not too far ahead."""
    owed = (problem.disciplines[key] for key in student.owed if key in problem.disciplines)
    return {
        problem.kind(discipline.id)
        for discipline in owed
        if record.is_within(discipline, periods_ahead) and is_ready(problem, record, discipline)
    }.difference(record.passed, map(problem.kind, student.removed))


def eligible(problem: Problem, student: Student) -> Mapping[str, Ids]:
    """Offering id -> the classes that must be in the grade beside it, as its co-requisites."""
    known, situation = problem.known_options, student.situation
    if situation not in known:
        known[situation] = _eligible(problem, student)
    return known[situation]


def _eligible(problem: Problem, student: Student) -> dict[str, Ids]:
    record = record_of(problem, student)
    found = {}
    for kind in wanted_kinds(problem, student, record, problem.periods_ahead):
        for key in problem.offerings_by_kind.get(kind, ()):
            discipline = problem.discipline_of(key)
            if is_ready(problem, record, discipline):
                needs = discipline.corequisites
                found[key] = needs and frozenset(map(problem.kind, needs)) - record.attempted - {
                    kind
                }
    return _with_locks(problem, found, student.locked & found.keys()) if student.locked else found


def _with_locks(problem: Problem, options: dict[str, Ids], locked: Ids) -> dict[str, Ids]:
    """A locked class is its kind's only option, and a co-requisite of all the others."""
    kinds = kinds_of(problem, locked)
    return {
        key: needs | kinds - kinds_of(problem, [key])
        for key, needs in options.items()
        if key in locked or not kinds & kinds_of(problem, [key])
    }


def reachable(problem: Problem, options: Mapping[str, Ids]) -> dict[str, Ids]:
    """Drop the options whose co-requisites can never be met, until none is left to drop."""
    kept = dict(options)
    while any(kept.values()):
        present = kinds_of(problem, kept)
        if all(needs <= present for needs in kept.values()):
            break
        kept = {key: needs for key, needs in kept.items() if needs <= present}
    return kept


def kinds_of(problem: Problem, offerings: Iterable[str]) -> set[str]:
    return {problem.kind(problem.offerings[key].discipline) for key in offerings}
