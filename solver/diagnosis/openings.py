"""Which disciplines that are not offered would add the most hours if they were."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from solver.diagnosis.losses import groups_of
from solver.model import (
    Discipline,
    Grades,
    Offering,
    Problem,
    Timetable,
    Week,
    lesson_mask,
    slots_of,
    union,
)
from solver.model.eligibility import equivalence_classes_of
from solver.model.history import is_ready, record_of, wanted_classes
from solver.rules import check_timetable

_NODES = 2000
"""For one discipline and professor. Past it, the best time found so far stands."""


class Opening(NamedTuple):
    """A class that could be added, and the student-hours that it would give."""

    discipline: str
    hours: int
    students: int
    slots: int
    professor: str | None
    """None when nobody who is qualified has the time or the contract for it."""


def best_openings(
    problem: Problem, timetable: Timetable, grades: Grades, count: int = 20
) -> list[Opening]:
    """Each is for an extra class in a room of its own, with nothing else moved. Its hours are
    those of the students who have it due or overdue and could add it to their present grade, so
    the gain is at least that. Studying ahead is no reason to open a class, even if allowed."""
    wishes = _wishes(problem, timetable, grades)
    classes = defaultdict(list)
    for key, placement in timetable.items():
        for professor in placement.professors:
            classes[professor].append(key)
    promise = {key: problem.disciplines[key].load * free.total() for key, free in wishes.items()}
    best: dict[str, Opening] = {}
    for key in sorted(promise, key=lambda key: (-promise[key], key)):
        ranked = sorted((opening.hours for opening in best.values()), reverse=True)
        if len(ranked) >= count and promise[key] < ranked[count - 1]:
            break
        opening = _best_opening(problem, timetable, problem.disciplines[key], wishes[key], classes)
        its_class = problem.equivalence_class(key)
        rival = best.get(its_class)
        if opening.hours and (rival is None or _merit(problem, opening) > _merit(problem, rival)):
            best[its_class] = opening
    return sorted(best.values(), key=lambda opening: -opening.hours)[:count]


def _merit(problem: Problem, opening: Opening) -> tuple[bool, int, bool]:
    """An opening with a professor comes first, then the most hours, then one already hired."""
    teacher = problem.professors.get(opening.professor or "")
    return teacher is not None, opening.hours, teacher is not None and not teacher.placeholder


def _wishes(problem: Problem, timetable: Timetable, grades: Grades) -> dict[str, Counter[int]]:
    """By discipline: the free slots of the students who could take it -> how many they are."""
    members = defaultdict(list)
    for discipline in problem.disciplines.values():
        if (
            discipline.load
            and problem.equivalence_class(discipline.id)
            not in problem.offerings_by_equivalence_class
        ):
            members[problem.equivalence_class(discipline.id)].append(discipline)
    wishes: dict[str, Counter[int]] = defaultdict(Counter)
    for student, grade, count in groups_of(problem, grades):
        free = student.open_slots & ~union(timetable[key].slots for key in grade)
        hours_left = free.bit_count()
        if student.limit is not None:
            hours_left = min(hours_left, student.limit - sum(map(problem.load, grade)))
        if hours_left <= 0:
            continue
        record = record_of(problem, student)
        beside = record.attempted | equivalence_classes_of(problem, grade)
        for wanted in wanted_classes(problem, student, record, periods_ahead=0):
            for discipline in members.get(wanted, ()):
                if (
                    discipline.load <= hours_left
                    and record.is_within(discipline, periods_ahead=0)
                    and is_ready(problem, record, discipline)
                    and beside.issuperset(map(problem.equivalence_class, discipline.corequisites))
                ):
                    wishes[discipline.id][free] += count
    return wishes


def _best_opening(
    problem: Problem,
    timetable: Timetable,
    discipline: Discipline,
    free: Counter[int],
    classes: Mapping[str, list[str]],
) -> Opening:
    """`classes` are the offerings of each professor."""
    week, load = problem.week, discipline.load
    staffed = []
    for key in problem.qualified[discipline.id]:
        professor = problem.professors[key]
        theirs = {offering: timetable[offering] for offering in classes[key]}
        busy = union(placement.slots for placement in theirs.values())
        if professor.contract is None or busy.bit_count() + load <= professor.contract:
            is_legal = partial(_may_add, problem, theirs, discipline, key)
            students, slots = _best_slots(week, load, professor.open_slots & ~busy, free, is_legal)
            if students:
                staffed.append(Opening(discipline.id, students * load, students, slots, key))
    if staffed:
        return max(staffed, key=partial(_merit, problem))
    students, slots = _best_slots(week, load, week.all_slots, free, lambda slots: True)
    return Opening(discipline.id, students * load, students, slots, None)


def _may_add(
    problem: Problem, theirs: Timetable, discipline: Discipline, professor: str, slots: int
) -> bool:
    """Whether the hard rules let a professor teach one more class beside `theirs`."""
    extra = Offering(id="", discipline=discipline.id, cohorts=(), open_slots=problem.week.all_slots)
    offerings = {key: problem.offerings[key] for key in theirs} | {extra.id: extra}
    theirs_alone = replace(
        problem,
        offerings=offerings,
        disciplines={o.discipline: problem.disciplines[o.discipline] for o in offerings.values()},
        professors={professor: problem.professors[professor]},
    )
    placement = theirs_alone.place(extra.id, problem.week.lessons(slots), [professor])
    violations = check_timetable(theirs_alone, {**theirs, extra.id: placement})
    return not any(extra.id in violation.offerings for violation in violations)


def _best_slots(
    week: Week, load: int, allowed: int, free: Counter[int], is_legal: Callable[[int], bool]
) -> tuple[int, int]:
    """The most students who are free for one class, and its slots. It is a branch and bound: each
    lesson added can only lose students."""
    pairs = [lesson_mask(start, 2) for start in slots_of(week.starts_in(allowed, 2))]
    singles = [lesson_mask(start, 1) for start in slots_of(allowed)]
    most_students = best_slots = nodes = 0

    def extend(slots: int, hours_left: int, last_pair: int, takers: Mapping[int, int]) -> None:
        nonlocal most_students, best_slots, nodes
        lessons = [pair for pair in pairs if pair > last_pair] if hours_left > 1 else singles
        branches = []
        for lesson in lessons:
            if not lesson & slots:
                kept = {theirs: count for theirs, count in takers.items() if not lesson & ~theirs}
                branches.append((sum(kept.values()), lesson, kept))
        for students, lesson, kept in sorted(branches, key=lambda branch: -branch[0]):
            nodes += 1
            if students <= most_students or nodes > _NODES:
                return
            if hours_left > lesson.bit_count():
                extend(slots | lesson, hours_left - 2, lesson, kept)
            elif is_legal(slots | lesson):
                most_students, best_slots = students, slots | lesson

    extend(0, load, 0, free)
    return most_students, best_slots
