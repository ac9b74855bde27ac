"""The rules of a student's grade, in plain Python, and what a set of grades is worth."""

from collections import Counter
from collections.abc import Iterator

from solver.model import Grades, Problem, Student, Timetable, minimums
from solver.model.eligibility import elective_quotas, eligible, needs_met_by
from solver.rules.base import Rule, Violation
from solver.rules.hard.clash import overlap
from solver.text import gettext_noop

_ABOUT_ANY_STUDENT = gettext_noop("A student's grade no longer obeys the rules: %(classes)s.")


class GradeRule(Rule):
    """A rule of a grade. Its sentence names no student, since any coordinator may read it."""

    def __init__(self, name: str, sentence: str = _ABOUT_ANY_STUDENT) -> None:
        self.name, self.sentence = name, sentence


NOT_PLACED = GradeRule("not_placed")
INELIGIBLE = GradeRule("ineligible")
EQUIVALENTS = GradeRule("equivalents")
COREQUISITE = GradeRule("corequisite")
"""The rule of co-requisites. It is also broken by a discipline without one of its parts, or a part
without its whole."""
ELECTIVES = GradeRule("electives")
STUDENT_CLOSED = GradeRule("student_closed")
STUDENT_CLASH = GradeRule("student_clash")
LIMIT = GradeRule("limit")
SEATS = GradeRule("seats", gettext_noop("%(classes)s has more students than seats."))
TOO_FEW = GradeRule(
    "too_few", gettext_noop("%(classes)s has fewer students than it needs in order to open.")
)
LOCK = GradeRule(
    "lock", gettext_noop("A student has %(classes)s locked, and it does not fit in the grade.")
)


def check_grades(problem: Problem, timetable: Timetable, grades: Grades) -> list[Violation]:
    """All that the grades break. Students with the same situation and grade are checked once."""
    violations = []
    legal_cases = set()
    for key, grade in grades.items():
        student = problem.students.get(key)
        if student is None or any(offering not in timetable for offering in grade):
            violations.append(Violation(NOT_PLACED, grade))
            continue
        case = grade, student.situation
        if case not in legal_cases:
            broken = list(_check_grade(problem, timetable, student, grade))
            violations += broken
            if not broken:
                legal_cases.add(case)
    if not any(violation.rule is NOT_PLACED for violation in violations):
        violations += _check_seats(problem, timetable, grades)
    return violations


def is_legal_grade(
    problem: Problem, timetable: Timetable, student: str, grade: tuple[str, ...]
) -> bool:
    """Whether a student could have this grade, if there were seats for all."""
    scheduled = all(key in timetable for key in grade)
    return scheduled and not any(_check_grade(problem, timetable, problem.students[student], grade))


def broken_locks(problem: Problem, grades: Grades) -> list[Violation]:
    """Locked classes that grades lack. No timetable is illegal for these, but none should be
    published with one."""
    return [
        Violation(LOCK, missing)
        for key, student in problem.students.items()
        if (missing := missing_locks(problem, student, grades.get(key, ())))
    ]


def missing_locks(problem: Problem, student: Student, grade: tuple[str, ...]) -> tuple[str, ...]:
    """The classes that are locked for a student, who may take them, and that the grade lacks."""
    if not student.locked:
        return ()
    return tuple(sorted(student.locked.difference(grade) & eligible(problem, student).keys()))


def _check_grade(
    problem: Problem, timetable: Timetable, student: Student, grade: tuple[str, ...]
) -> Iterator[Violation]:
    options, met = eligible(problem, student), needs_met_by(problem, grade)
    settled = [wanted for key in grade if key in options for wanted in options[key].settles]
    if len(set(settled)) < len(settled):
        yield Violation(EQUIVALENTS, grade)
    for classes, most in elective_quotas(problem, student):
        if len(classes.intersection(settled)) > most:
            yield Violation(ELECTIVES, grade)
    for key in grade:
        if key not in options:
            yield Violation(INELIGIBLE, (key,))
        elif not options[key].needs <= met:
            yield Violation(COREQUISITE, (key,))
        if closed := timetable[key].slots & ~student.open_slots:
            yield Violation(STUDENT_CLOSED, (key,), slots=closed)
    clashing, slots = overlap(timetable, grade)
    if slots:
        yield Violation(STUDENT_CLASH, clashing, slots=slots)
    if student.limit is not None and sum(map(problem.load, grade)) > student.limit:
        yield Violation(LIMIT, grade)


def _check_seats(problem: Problem, timetable: Timetable, grades: Grades) -> Iterator[Violation]:
    for key in too_small(problem, timetable, grades):
        yield Violation(TOO_FEW, (key,))
    for key, taken in seats_taken(problem, grades).items():
        capacity = problem.seats(key, timetable[key].room)
        if capacity is not None and taken > capacity:
            yield Violation(SEATS, (key,))


def too_small(problem: Problem, timetable: Timetable, grades: Grades) -> list[str]:
    """The open classes that have fewer students than their minimum, the smallest first."""
    if not (least := minimums(problem)):
        return []
    sizes = seats_taken(problem, grades)
    short = (key for key in least if key in timetable and sizes[key] < least[key])
    return sorted(short, key=sizes.__getitem__)


def seats_taken(problem: Problem, grades: Grades) -> Counter[str]:
    """By offering, how many students take it."""
    taken: Counter[str] = Counter()
    for key, grade in grades.items():
        weight = problem.students[key].weight
        for offering in grade:
            taken[offering] += weight
    return taken


def total_hours(problem: Problem, grades: Grades) -> int:
    """Student-hours: the first thing that a timetable is judged by."""
    return sum(problem.load(key) * seats for key, seats in seats_taken(problem, grades).items())


def own_cohort_count(problem: Problem, grades: Grades) -> int:
    """How many offerings students take with their own cohort."""
    count = 0
    for key, grade in grades.items():
        student = problem.students[key]
        count += student.weight * sum(problem.is_own(student, offering) for offering in grade)
    return count
