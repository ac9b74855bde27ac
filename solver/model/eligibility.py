"""Which offerings a student may take, whatever the timetable.

Equivalent disciplines count as one, so nearly everything here is in equivalence classes.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from solver.model.problem import Problem, once_per_problem
from solver.model.records import Discipline, Ids, Student, period_number

Options = Mapping[str, Ids]
"""Offering id -> the equivalence classes that must be in the grade beside it."""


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
        """Whether it is no further ahead than that. With 0: whether it is due or overdue."""
        return periods_ahead is None or self.period_of(discipline) <= self.period + periods_ahead


def record_of(problem: Problem, student: Student) -> Record:
    passed = set(map(problem.equivalence_class, student.taken - student.owed))
    failed = set(map(problem.equivalence_class, student.taken & student.owed))
    return Record(
        period=period_number(student.period),
        passed=passed,
        attempted=passed | failed,
        waived=set(map(problem.equivalence_class, student.waived)),
        own_periods=dict(student.own_periods),
    )


def missing_prerequisites(problem: Problem, record: Record, discipline: Discipline) -> list[str]:
    if problem.equivalence_class(discipline.id) in record.waived:
        return []
    return [
        key
        for key in discipline.prerequisites
        if problem.equivalence_class(key) not in record.passed
    ]


def is_ready(problem: Problem, record: Record, discipline: Discipline) -> bool:
    """Whether the student has reached its minimum period and met its prerequisites."""
    if record.period < discipline.min_period:
        return False
    return not (discipline.prerequisites and missing_prerequisites(problem, record, discipline))


def wanted_classes(
    problem: Problem, student: Student, record: Record, periods_ahead: int | None
) -> set[str]:
    """The equivalence classes not yet passed that hold an owed discipline for which the student
    is ready, and which is not too far ahead."""
    owed = (problem.disciplines[key] for key in student.owed if key in problem.disciplines)
    within_reach = {
        problem.equivalence_class(discipline.id)
        for discipline in owed
        if record.is_within(discipline, periods_ahead) and is_ready(problem, record, discipline)
    }
    removed = set(map(problem.equivalence_class, student.removed))
    return within_reach - record.passed - removed


def eligible(problem: Problem, student: Student) -> Options:
    """The offerings that a student may take, each with the co-requisites that it still needs."""
    known, situation = _options_by_situation(problem), student.situation
    if situation not in known:
        known[situation] = _eligible(problem, student)
    return known[situation]


@once_per_problem
def _options_by_situation(problem: Problem) -> dict[object, Options]:
    """Most students share their situation with others, so it is worked out once."""
    return {}


def _eligible(problem: Problem, student: Student) -> Options:
    record = record_of(problem, student)
    options = {}
    for wanted in wanted_classes(problem, student, record, problem.periods_ahead):
        for key in problem.offerings_by_equivalence_class.get(wanted, ()):
            discipline = problem.discipline_of(key)
            if not is_ready(problem, record, discipline):
                continue
            needs = discipline.corequisites
            if needs:
                needs = frozenset(map(problem.equivalence_class, needs))
                needs = needs - record.attempted - {wanted}
            options[key] = needs
    if student.locked:
        return _with_locks(problem, options, student.locked & options.keys())
    return options


def _with_locks(problem: Problem, options: Options, locked: Ids) -> Options:
    """A locked offering shuts out its equivalents, and is a co-requisite of all the others."""
    locked_classes = equivalence_classes_of(problem, locked)
    kept = {}
    for key, needs in options.items():
        its_class = equivalence_classes_of(problem, [key])
        if key in locked or locked_classes.isdisjoint(its_class):
            kept[key] = needs | (locked_classes - its_class)
    return kept


def reachable(problem: Problem, options: Options) -> Options:
    """Drop the options whose co-requisites can never be met, until none is left to drop."""
    kept = dict(options)
    while any(kept.values()):
        present = equivalence_classes_of(problem, kept)
        if all(needs <= present for needs in kept.values()):
            break
        kept = {key: needs for key, needs in kept.items() if needs <= present}
    return kept


def equivalence_classes_of(problem: Problem, offerings: Iterable[str]) -> set[str]:
    return {problem.equivalence_class(problem.offerings[key].discipline) for key in offerings}
