"""The hard rules of a timetable and of a grade. Every result is checked here before it is kept."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

from solver.model import Cohort, Grades, Placement, Problem, Student, Timetable
from solver.model.eligibility import eligible, kinds_of


class Rule(StrEnum):
    UNSCHEDULED = "unscheduled"
    UNKNOWN = "unknown"
    LOAD = "load"
    PAIRS = "pairs"
    QUALIFICATION = "qualification"
    PROFESSOR_CLOSED = "professor_closed"
    OFFERING_CLOSED = "offering_closed"
    PIN = "pin"
    PROFESSOR_CLASH = "professor_clash"
    COHORT_CLASH = "cohort_clash"
    ROOM_CLASH = "room_clash"
    CONTRACT = "contract"
    INELIGIBLE = "ineligible"
    EQUIVALENTS = "equivalents"
    COREQUISITE = "corequisite"
    STUDENT_CLOSED = "student_closed"
    STUDENT_CLASH = "student_clash"
    LIMIT = "limit"
    SEATS = "seats"
    LOCK = "lock"


@dataclass(frozen=True)
class Violation:
    rule: Rule
    offerings: tuple[str, ...] = ()
    who: str | Cohort | None = None
    """The professor, cohort, room or student that the rule is about."""
    slots: int = 0


class IllegalResultError(RuntimeError):
    """An engine returned something that breaks a hard rule. This is a bug, never bad input."""


def check(problem: Problem, timetable: Timetable, grades: Grades) -> list[Violation]:
    return check_timetable(problem, timetable) or check_grades(problem, timetable, grades)


def require_legal(problem: Problem, timetable: Timetable, grades: Grades) -> None:
    if violations := check(problem, timetable, grades):
        raise IllegalResultError(f"{len(violations)} broken rules, first {violations[0].rule}")


def check_timetable(problem: Problem, timetable: Timetable, whole: bool = True) -> list[Violation]:
    """Unless it is meant to be `whole`, a timetable may leave offerings out."""
    absent = [key for key in problem.offerings if key not in timetable] if whole else []
    found = [Violation(Rule.UNSCHEDULED, (key,)) for key in absent]
    users: dict[tuple[Rule, str | Cohort], list[str]] = defaultdict(list)
    for key, placement in timetable.items():
        if key not in problem.offerings or placement.professor not in problem.professors:
            found.append(Violation(Rule.UNKNOWN, (key,)))
            continue
        found += _check_class(problem, key, placement)
        offering = problem.offerings[key]
        users[Rule.PROFESSOR_CLASH, placement.professor].append(key)
        for cohort in offering.cohorts:
            users[Rule.COHORT_CLASH, cohort].append(key)
        if offering.room is not None:
            users[Rule.ROOM_CLASH, offering.room].append(key)
    for (rule, who), keys in users.items():
        found += _clashes(rule, who, keys, timetable)
        if rule is Rule.PROFESSOR_CLASH:
            contract = problem.professors[str(who)].contract
            if contract is not None and sum(map(problem.load, keys)) > contract:
                found.append(Violation(Rule.CONTRACT, tuple(keys), who))
    return found


def _check_class(problem: Problem, key: str, placement: Placement) -> Iterator[Violation]:
    offering, professor = problem.offerings[key], problem.professors[placement.professor]
    slots, load = placement.slots, problem.load(key)
    if slots.bit_count() != load:
        yield Violation(Rule.LOAD, (key,), slots=slots)
    elif not problem.week.holds(slots, load):
        yield Violation(Rule.PAIRS, (key,), slots=slots)
    if offering.discipline not in professor.qualified:
        yield Violation(Rule.QUALIFICATION, (key,), professor.id)
    if closed := slots & ~professor.open_slots:
        yield Violation(Rule.PROFESSOR_CLOSED, (key,), professor.id, closed)
    if closed := slots & ~offering.open_slots:
        yield Violation(Rule.OFFERING_CLOSED, (key,), slots=closed)
    left = offering.pinned_slots & ~slots
    if left or offering.pinned_professor not in (None, professor.id):
        yield Violation(Rule.PIN, (key,), offering.pinned_professor, left)


def _clashes(
    rule: Rule, who: str | Cohort, keys: list[str], timetable: Timetable
) -> Iterator[Violation]:
    busy = twice = 0
    for key in keys:
        twice |= busy & timetable[key].slots
        busy |= timetable[key].slots
    if twice:
        yield Violation(rule, tuple(k for k in keys if timetable[k].slots & twice), who, twice)


def check_grades(problem: Problem, timetable: Timetable, grades: Grades) -> list[Violation]:
    found = []
    legal = set()
    for key, grade in grades.items():
        student = problem.students.get(key)
        if student is None or any(offering not in timetable for offering in grade):
            found.append(Violation(Rule.UNKNOWN, grade, key))
            continue
        case = grade, student.situation
        if case not in legal:
            faults = list(_check_grade(problem, timetable, student, grade))
            found += faults
            if not faults:
                legal.add(case)
    if not any(violation.rule is Rule.UNKNOWN for violation in found):
        for key, taken in seats_taken(problem, grades).items():
            capacity = problem.offerings[key].capacity
            if capacity is not None and taken > capacity:
                found.append(Violation(Rule.SEATS, (key,)))
    return found


def is_legal_grade(
    problem: Problem, timetable: Timetable, student: str, grade: tuple[str, ...]
) -> bool:
    """Seats aside."""
    scheduled = all(key in timetable and timetable[key].slots for key in grade)
    return scheduled and not any(_check_grade(problem, timetable, problem.students[student], grade))


def broken_locks(problem: Problem, grades: Grades) -> list[Violation]:
    """No timetable is illegal for these, but none should be published with one."""
    return [
        Violation(Rule.LOCK, tuple(sorted(missing)), key)
        for key, student in problem.students.items()
        if student.locked
        and (
            missing := (student.locked & eligible(problem, student).keys()) - {*grades.get(key, ())}
        )
    ]


def _check_grade(
    problem: Problem, timetable: Timetable, student: Student, grade: tuple[str, ...]
) -> Iterator[Violation]:
    options, kinds = eligible(problem, student), kinds_of(problem, grade)
    if len(kinds) < len(grade):
        yield Violation(Rule.EQUIVALENTS, grade, student.id)
    for key in grade:
        if key not in options:
            yield Violation(Rule.INELIGIBLE, (key,), student.id)
        elif not options[key] <= kinds:
            yield Violation(Rule.COREQUISITE, (key,), student.id)
        if closed := timetable[key].slots & ~student.open_slots:
            yield Violation(Rule.STUDENT_CLOSED, (key,), student.id, closed)
    yield from _clashes(Rule.STUDENT_CLASH, student.id, list(grade), timetable)
    if student.limit is not None and sum(map(problem.load, grade)) > student.limit:
        yield Violation(Rule.LIMIT, grade, student.id)


def seats_taken(problem: Problem, grades: Grades) -> Counter[str]:
    taken: Counter[str] = Counter()
    for key, grade in grades.items():
        weight = problem.students[key].weight
        for offering in grade:
            taken[offering] += weight
    return taken


def total_hours(problem: Problem, grades: Grades) -> int:
    return sum(problem.load(key) * seats for key, seats in seats_taken(problem, grades).items())


def own_cohort_count(problem: Problem, grades: Grades) -> int:
    """How many offerings students take with their own cohort."""
    students = problem.students
    return sum(
        students[key].weight * sum(problem.is_own(students[key], offering) for offering in grade)
        for key, grade in grades.items()
    )
