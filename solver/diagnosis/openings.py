"""Which disciplines that are not offered would add the most hours if they were."""

from collections import Counter, defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from solver.diagnosis.leeway import Leeway, groups_of, part_sections
from solver.diagnosis.shapes import teaching_times
from solver.model import (
    Discipline,
    Grades,
    Offering,
    Placement,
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
    parts: tuple[str, ...] = ()
    """Those that must be opened with it. The hours and the slots include theirs."""


class _Extra(NamedTuple):
    """One class of an opening."""

    discipline: Discipline
    professor: str | None
    slots: int
    students: int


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
    promise = {
        key: sum(part.load for part in _with_parts(problem, key)) * free.total()
        for key, free in wishes.items()
    }
    best: dict[str, Opening] = {}
    for key in sorted(promise, key=lambda key: (-promise[key], key)):
        ranked = sorted((opening.hours for opening in best.values()), reverse=True)
        if len(ranked) >= count and promise[key] < ranked[count - 1]:
            break
        opening = _best_opening(problem, timetable, key, wishes[key], classes)
        its_class = problem.equivalence_class(key)
        if opening.hours:
            rivals = [best.get(its_class, opening), opening]
            best[its_class] = max(rivals, key=lambda one: _merit(problem, one.professor, one.hours))
    return sorted(best.values(), key=lambda opening: -opening.hours)[:count]


def _merit(problem: Problem, professor: str | None, gain: int) -> tuple[bool, int, bool]:
    """An opening with a professor comes first, then the most hours, then one already hired."""
    teacher = problem.professors.get(professor or "")
    return teacher is not None, gain, teacher is not None and not teacher.placeholder


def _with_parts(problem: Problem, key: str) -> list[Discipline]:
    return [problem.disciplines[one] for one in (key, *part_sections(problem, key))]


def _openable(problem: Problem) -> dict[str, list[str]]:
    """By equivalence class that no offering covers: the disciplines that would cover it. A part
    is opened only with its whole, and a discipline that is offered in part is a fault in the data,
    which `check_readiness` reports."""
    found = defaultdict(list)
    for key, discipline in problem.disciplines.items():
        classes = {problem.equivalence_class(one.id) for one in _with_parts(problem, key)}
        is_offered = not classes.isdisjoint(problem.offerings_covering)
        if discipline.load and not discipline.part_of and not is_offered:
            for covered in problem.covers(key) - problem.offerings_covering.keys():
                found[covered].append(key)
    return found


def _wishes(problem: Problem, timetable: Timetable, grades: Grades) -> dict[str, Counter[int]]:
    """By discipline: the free slots of the students who could take it -> how many they are."""
    openable = _openable(problem)
    sizes = {
        key: (sum(one.load for one in parts), sum(one.slot_count for one in parts))
        for keys in openable.values()
        for key in keys
        if (parts := _with_parts(problem, key))
    }
    in_use = teaching_times(problem)
    wishes: dict[str, Counter[int]] = defaultdict(Counter)
    for student, grade, count in groups_of(problem, grades):
        leeway = Leeway(problem, student, grade)
        if not leeway.has_time_for(load=1, slots=0):
            continue
        free = in_use & student.open_slots & ~union(timetable[key].slots for key in grade)
        record = record_of(problem, student)
        beside = record.attempted | equivalence_classes_of(problem, grade)
        due = wanted_classes(problem, student, record, periods_ahead=0)
        wanted = wanted_classes(problem, student, record, problem.periods_ahead)
        for key in {key for one in due for key in openable.get(one, ())}:
            discipline, covers = problem.disciplines[key], problem.covers(key)
            corequisites = set(map(problem.equivalence_class, discipline.corequisites))
            if (
                leeway.has_time_for(*sizes[key])
                and leeway.may_settle(covers & wanted.keys())
                and problem.equivalence_class(key) not in record.passed
                and record.is_within(discipline, periods_ahead=0)
                and is_ready(problem, record, discipline)
                and corequisites - covers <= beside
            ):
                wishes[key][free] += count
    return wishes


def _best_opening(
    problem: Problem,
    timetable: Timetable,
    key: str,
    free: Counter[int],
    classes: Mapping[str, list[str]],
) -> Opening:
    """`classes` are the offerings of each professor. Each part gets the time that suits the most
    of those who could come to the parts before it."""
    extras: list[_Extra] = []
    for discipline in _with_parts(problem, key):
        extra = _best_extra(problem, timetable, discipline, free, classes, extras)
        extras.append(extra)
        still_free: Counter[int] = Counter()
        for slots, count in free.items():
            if not extra.slots & ~slots:
                still_free[slots & ~extra.slots] += count
        free = still_free
    students = min(extra.students for extra in extras)
    return Opening(
        discipline=key,
        hours=students * sum(extra.discipline.load for extra in extras),
        students=students,
        slots=union(extra.slots for extra in extras),
        professor=extras[0].professor if all(extra.professor for extra in extras) else None,
        parts=tuple(extra.discipline.id for extra in extras[1:]),
    )


def _best_extra(
    problem: Problem,
    timetable: Timetable,
    discipline: Discipline,
    free: Counter[int],
    classes: Mapping[str, list[str]],
    earlier: Sequence[_Extra],
) -> _Extra:
    week, slot_count = problem.week, discipline.slot_count
    staffed = []
    for key in problem.qualified[discipline.id]:
        professor = problem.professors[key]
        theirs = {offering: timetable[offering] for offering in classes[key]}
        load = discipline.load + sum(map(problem.load, theirs))
        if professor.contract is None or load <= professor.contract:
            planned = [(one.discipline, one.slots) for one in earlier if one.professor == key]
            is_legal = partial(_may_add, problem, key, theirs, planned, discipline)
            allowed = professor.open_slots & ~union(one.slots for one in theirs.values())
            students, slots = _best_slots(week, slot_count, allowed, free, is_legal)
            if students:
                staffed.append(_Extra(discipline, key, slots, students))
    if staffed:
        return max(staffed, key=lambda extra: _merit(problem, extra.professor, extra.students))
    students, slots = _best_slots(week, slot_count, week.all_slots, free, lambda slots: True)
    return _Extra(discipline, None, slots, students)


def _may_add(
    problem: Problem,
    professor: str,
    theirs: Timetable,
    planned: Sequence[tuple[Discipline, int]],
    discipline: Discipline,
    slots: int,
) -> bool:
    """Whether the hard rules let a professor teach one more class beside `theirs`, and beside the
    parts that are already `planned` for them."""
    week = problem.week
    offerings = {key: problem.offerings[key] for key in theirs}
    timetable = dict(theirs)
    for added, held in [*planned, (discipline, slots)]:
        key = f"+{added.id}"
        offerings[key] = Offering(
            id=key, discipline=added.id, cohorts=(), open_slots=week.all_slots
        )
        timetable[key] = Placement.of(week.lessons(held), [professor])
    colleagues = {one for placement in timetable.values() for one in placement.professors}
    theirs_alone = replace(
        problem,
        offerings=offerings,
        disciplines={o.discipline: problem.disciplines[o.discipline] for o in offerings.values()},
        professors={one: problem.professors[one] for one in colleagues & problem.professors.keys()},
    )
    violations = check_timetable(theirs_alone, timetable)
    return not any(f"+{discipline.id}" in violation.offerings for violation in violations)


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

    if not load:
        return (free.total() if is_legal(0) else 0), 0
    extend(0, load, 0, free)
    return most_students, best_slots
