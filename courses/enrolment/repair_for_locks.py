"""Repairs that keep promises to students: that locked classes fit together, and that a student who
is one clash or seat short of graduating gets all that is left.

The search raises everyone's hours, and would trade one student's for others'. So what is promised
is put to it as hard rules, in a copy of the problem.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from courses import models
from courses.enrolment.changing_a_grade import store_locks
from courses.problem.term_data import TermData, term_data
from courses.versions import storing
from solver import Problem, Result
from solver.diagnosis import (
    Finding,
    Subject,
    SubjectKind,
    class_name,
    grades_to_keep,
    ways_to_graduate,
)
from solver.editing import draft_grader
from solver.model import Cohort, Grades, Offering, Timetable, eligible
from solver.rules import check_grades
from solver.text import Message, gettext_noop

Solve = Callable[[Problem, float], Result]
"""Repairs the run's base under a problem, in a share of the run's time."""

_MOST_WAYS_TRIED = 3
_UNCHANGED = gettext_noop("Nothing was locked or changed. %(advice)s")


class NoWayError(Exception):
    """Raised when no repair lets the student graduate. Its finding names nobody: all coordinators
    see it."""

    def __init__(self, finding: Finding) -> None:
        self.finding = finding


class Graduation(NamedTuple):
    """A timetable and grades in which a student has all that is left."""

    student: str
    timetable: Timetable
    grades: Grades


def with_locks_apart(problem: Problem, base: Timetable) -> Problem:
    """A problem in which no student's locked classes can clash: the same one, if nobody has two."""
    locked = _locked_together(problem)
    return _keeping_apart(problem, locked, base) if locked else problem


def find_graduation(run: models.Run, data: TermData, problem: Problem, solve: Solve) -> Graduation:
    """Repair the run's base so that its student graduates, or raise `NoWayError`. Whoever graduates
    in it, or has locks, keeps their grade. `problem` pins what may not move."""
    code = run.graduate.code if run.graduate else ""
    if run.base is None or code not in problem.students:
        raise _no_longer_applies()
    base = storing.staffed(storing.timetable_of(run.base, data))
    before = storing.current_grades(run.base, data, base)
    ways = ways_to_graduate(problem, base, problem.students[code], before.get(code, ()))
    if not ways:
        raise _no_longer_applies()
    kept = grades_to_keep(problem, base, before)
    ways, failures = ways[:_MOST_WAYS_TRIED], []
    for way in ways:
        promised = kept | {code: way}
        apart = _keeping_apart(problem, _locked_together(problem) | promised, base)
        result = solve(apart, 1 / len(ways))
        if not result.found:
            failures.append(_no_timetable(problem, base, way))
        elif full := _overbooked(problem, result.timetable, promised):
            failures.append(_no_seat(problem, full))
        else:
            grades = _grades_around(data.problem, result.timetable, promised, before)
            if not check_grades(data.problem, result.timetable, grades):
                return Graduation(code, result.timetable, grades)
            failures.append(_no_timetable(problem, base, way))  # a class fell below its minimum
    raise failures[0]


def lock_grade(run: models.Run, data: TermData, graduation: Graduation) -> TermData:
    """Lock the student's classes, and give the term's data as it then is. Call this with the term
    locked, in the transaction that stores the version."""
    if not models.Term.objects.filter(pk=data.term_id, revision=data.revision).exists():
        cause = Message(gettext_noop("The data changed during the repair."))
        raise _refusal(cause, gettext_noop("Ask for it again in the review."))
    code, locked = graduation.student, models.GradeChoice.Kind.LOCKED
    run.term.choices.filter(student=data.students[code].pk, kind=locked).delete()
    locks = ((code, key) for key in graduation.grades[code])
    store_locks(data, locks, author=str(run.author or ""))
    return term_data(run.term)


def _locked_together(problem: Problem) -> dict[str, tuple[str, ...]]:
    return {
        code: tuple(student.locked & eligible(problem, student).keys())
        for code, student in problem.students.items()
        if len(student.locked) > 1
    }


def _keeping_apart(problem: Problem, grades: Grades, base: Timetable) -> Problem:
    """A problem in which each grade's classes cannot clash, since they also serve a made-up cohort.
    They stay open, and meet only when the student can come."""
    offerings = dict(problem.offerings)
    for code, grade in grades.items():
        for key in grade:
            open_slots = offerings[key].open_slots & problem.students[code].open_slots
            offerings[key] = replace(offerings[key], open_slots=open_slots, optional=False)
    for number, grade in enumerate(sorted({tuple(sorted(grade)) for grade in grades.values()})):
        if all(problem.share_students(a, b) for a, b in combinations(grade, 2)):
            continue
        made_up = Cohort(course="", period="", group=f"#{number}")
        for key in grade:
            offerings[key] = replace(offerings[key], cohorts=(*offerings[key].cohorts, made_up))
        _keep_subgroups_apart(offerings, grade, base)
    return replace(problem, offerings=offerings)


def _keep_subgroups_apart(
    offerings: dict[str, Offering], grade: Iterable[str], base: Timetable
) -> None:
    """Keep a grade's classes of different subgroups apart, which one cohort does not do. Of two
    such, one stays where it is, and those times are closed to the other."""
    divided = [key for key in grade if offerings[key].subgroup and key in base]
    divided.sort(key=lambda key: not offerings[key].pinned_slots)
    for stays, gives_way in combinations(divided, 2):
        first, second, slots = offerings[stays], offerings[gives_way], base[stays].slots
        if first.subgroup == second.subgroup:
            continue
        if not base[stays].weeks & base[gives_way].weeks:  # they take turns, and can go on so
            offerings[stays] = replace(first, pinned_half=base[stays].half)
            offerings[gives_way] = replace(second, pinned_half=base[gives_way].half)
        else:
            offerings[stays] = replace(first, open_slots=first.open_slots & slots)
            offerings[gives_way] = replace(second, open_slots=second.open_slots & ~slots)


def _seats_left(problem: Problem, timetable: Timetable, promised: Grades) -> dict[str, int]:
    """For each class with a limit: the seats that the promised grades leave to everyone else."""
    seats = {key: problem.seats(key, placement.room) for key, placement in timetable.items()}
    left = {key: count for key, count in seats.items() if count is not None}
    for code, grade in promised.items():
        for key in left.keys() & grade:
            left[key] -= problem.students[code].weight
    return left


def _overbooked(problem: Problem, timetable: Timetable, promised: Grades) -> list[str]:
    return [key for key, seats in _seats_left(problem, timetable, promised).items() if seats < 0]


def _grades_around(
    problem: Problem, timetable: Timetable, promised: Grades, before: Grades
) -> Grades:
    """The promised grades, and for everyone else the best that the other seats allow."""
    offerings = dict(problem.offerings)
    for key, seats in _seats_left(problem, timetable, promised).items():
        offerings[key] = replace(offerings[key], capacity=seats)
    for code, grade in promised.items():
        for key in grade:
            still_needed = max(offerings[key].min_students - problem.students[code].weight, 0)
            offerings[key] = replace(offerings[key], min_students=still_needed)
    others = {code: student for code, student in problem.students.items() if code not in promised}
    grader = draft_grader(replace(problem, offerings=offerings, students=others))
    graded = grader.grade(timetable, held=grader.held(before))
    return {**grader.steady(timetable, graded.grades, before), **promised}


def _refusal(cause: Message, advice: str, offerings: Iterable[str] = ()) -> NoWayError:
    remedy = Message(_UNCHANGED, {"advice": Message(advice)})
    subjects = tuple(Subject(SubjectKind.OFFERING, key) for key in offerings)
    return NoWayError(Finding(cause, remedy, subjects, blocking=False))


def _no_longer_applies() -> NoWayError:
    cause = Message(gettext_noop("The student is no longer one clash or seat short of graduating."))
    return _refusal(cause, gettext_noop("Look at the review again."))


def _no_timetable(problem: Problem, base: Timetable, way: tuple[str, ...]) -> NoWayError:
    clashes = (pair for pair in combinations(way, 2) if base[pair[0]].times & base[pair[1]].times)
    keys = sorted(set().union(*clashes)) or way
    cause = gettext_noop(
        "No timetable was found in which the student can take %(names)s together, and everyone "
        "else who is graduating still does."
    )
    advice = gettext_noop(
        "Unpin one of these classes, widen its professor's availability, or open another class of "
        "it. Only the courses that you coordinate can move."
    )
    names = [class_name(problem, key) for key in keys]
    return _refusal(Message(cause, {"names": names}), advice, keys)


def _no_seat(problem: Problem, full: list[str]) -> NoWayError:
    cause = gettext_noop(
        "%(names)s has no seat left for the student, after those who are also graduating or are "
        "locked in it."
    )
    names = [class_name(problem, key) for key in full]
    advice = gettext_noop("Give the class more seats, or a larger room.")
    return _refusal(Message(cause, {"names": names}), advice, full)
