"""Why owed disciplines are missing from grades, and which clashes cost the college most."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from enum import StrEnum
from typing import NamedTuple

from solver.model import Discipline, Grades, Problem, Student, Timetable
from solver.model.eligibility import (
    eligible,
    equivalence_classes_of,
    reachable,
)
from solver.model.findings import class_names
from solver.model.history import Record, missing_prerequisites, record_of
from solver.text import Message, gettext_noop


class Obstacle(StrEnum):
    """Why a discipline is not in a grade, from the nearest miss to the farthest."""

    NONE = "none"
    NO_SEAT = "no_seat"
    CLASH = "clash"
    LIMIT = "limit"
    CLOSED = "closed"
    COREQUISITE = "corequisite"
    REMOVED = "removed"
    PREREQUISITE = "prerequisite"
    PERIOD = "period"
    AHEAD = "ahead"
    NOT_OFFERED = "not_offered"


class Missing(NamedTuple):
    """An owed discipline that a grade lacks."""

    discipline: str
    obstacle: Obstacle
    why: Message
    offerings: tuple[str, ...] = ()
    """Its classes for which the student is eligible, clash or not."""


def _names(problem: Problem, keys: list[str]) -> list[str]:
    known = problem.disciplines
    return sorted(known[key].name.strip() if key in known else key for key in keys)


def missing_disciplines(
    problem: Problem,
    timetable: Timetable,
    student: Student,
    grade: tuple[str, ...],
    seats_taken: Mapping[str, int],
) -> list[Missing]:
    """One entry for each owed discipline that neither the grade nor a passed equivalent covers."""
    record, options = record_of(problem, student), eligible(problem, student)
    covered = record.passed | equivalence_classes_of(problem, grade)
    removed = set(map(problem.equivalence_class, student.removed))
    found = []
    for key in sorted(student.owed & problem.disciplines.keys()):
        its_class = problem.equivalence_class(key)
        if its_class in covered:
            continue
        offered = [
            k for k in problem.offerings_by_equivalence_class.get(its_class, ()) if k in timetable
        ]
        eligible_offerings = tuple(k for k in offered if k in options)
        if not offered:
            reason = Obstacle.NOT_OFFERED, Message(gettext_noop("Not offered this term."))
        elif its_class in removed:
            reason = Obstacle.REMOVED, Message(gettext_noop("Removed by the coordinator."))
        elif not eligible_offerings and not record.is_within(
            problem.disciplines[key], problem.periods_ahead
        ):
            text = gettext_noop("Belongs to period %(period)s: too far ahead for this term.")
            period = record.period_of(problem.disciplines[key])
            reason = Obstacle.AHEAD, Message(text, {"period": period})
        elif not eligible_offerings:
            disciplines = [problem.disciplines[key], *map(problem.discipline_of, offered)]
            reason = next(_unready(problem, record, disciplines))
        else:
            reasons = (
                _obstacle(
                    problem,
                    timetable,
                    student,
                    grade,
                    k,
                    frozenset(n.discipline for n in options[k].needs),
                    seats_taken,
                )
                for k in eligible_offerings
            )
            reason = min(reasons, key=lambda reason: list(Obstacle).index(reason[0]))
        found.append(Missing(key, *reason, eligible_offerings))
    return sorted(found, key=lambda missing: list(Obstacle).index(missing.obstacle))


def _unready(
    problem: Problem, record: Record, disciplines: list[Discipline]
) -> Iterator[tuple[Obstacle, Message]]:
    for discipline in disciplines:
        if keys := missing_prerequisites(problem, record, discipline):
            text = gettext_noop("Needs a pass in %(names)s first.")
            yield (
                Obstacle.PREREQUISITE,
                Message(text, {"names": _names(problem, [k for one in keys for k in one])}),
            )
        if record.period < discipline.min_period:
            text = gettext_noop("Open from period %(period)s on.")
            yield Obstacle.PERIOD, Message(text, {"period": discipline.min_period})
    yield Obstacle.NOT_OFFERED, Message(gettext_noop("Not offered this term."))


def _obstacle(
    problem: Problem,
    timetable: Timetable,
    student: Student,
    grade: tuple[str, ...],
    key: str,
    needs: frozenset[str],
    seats_taken: Mapping[str, int],
) -> tuple[Obstacle, Message]:
    slots, capacity = timetable[key].slots, problem.offerings[key].capacity
    if slots & ~student.open_slots:
        return Obstacle.CLOSED, Message(gettext_noop("Meets when the student is not available."))
    if rivals := [other for other in grade if timetable[other].slots & slots]:
        text = gettext_noop("Clashes with %(names)s.")
        return Obstacle.CLASH, Message(text, {"names": class_names(problem, rivals)})
    if student.limit is not None and sum(map(problem.load, (*grade, key))) > student.limit:
        text = gettext_noop("Would pass the weekly limit of %(limit)s hours.")
        return Obstacle.LIMIT, Message(text, {"limit": student.limit})
    if capacity is not None and seats_taken.get(key, 0) + student.weight > capacity:
        text = gettext_noop("No free seat: the class has %(seats)s.")
        return Obstacle.NO_SEAT, Message(text, {"seats": capacity})
    if lacking := needs - equivalence_classes_of(problem, grade):
        text = gettext_noop("Must be taken together with %(names)s, which is not in the grade.")
        return Obstacle.COREQUISITE, Message(text, {"names": _names(problem, list(lacking))})
    return Obstacle.NONE, Message(
        gettext_noop("Fits now: the data changed after this timetable was made.")
    )


class Clash(NamedTuple):
    """Two classes at one time, and what that costs."""

    offerings: tuple[str, ...]
    hours: int
    students: int


def groups_of(problem: Problem, grades: Grades) -> list[tuple[Student, tuple[str, ...], int]]:
    """One student of each set who have the same situation and grade; the grade; how many they
    are."""
    counts: Counter[object] = Counter()
    first: dict[object, tuple[Student, tuple[str, ...]]] = {}
    for key, student in problem.students.items():
        case = student.situation, grades.get(key, ())
        counts[case] += student.weight
        first[case] = student, case[1]
    return [(*first[case], count) for case, count in counts.items()]


def costly_clashes(problem: Problem, timetable: Timetable, grades: Grades) -> list[Clash]:
    """Pairs of classes at the same time, by the hours that they keep out of grades.

    A class that a student misses is charged only while the student has hours left for it, so a
    full week blames no clash. If several classes are in its way, they share the charge.
    """
    hours: dict[tuple[str, ...], float] = defaultdict(float)
    students: Counter[tuple[str, ...]] = Counter()
    for student, grade, count in groups_of(problem, grades):
        hours_left = spare_hours(problem, student, grade)
        if hours_left <= 0:
            continue
        covered = equivalence_classes_of(problem, grade)
        for key, rivals in _blocked(problem, timetable, student, grade):
            its_class, load = equivalence_classes_of(problem, [key]), problem.load(key)
            if load <= hours_left and covered.isdisjoint(its_class):
                covered |= its_class
                hours_left -= load
                for rival in rivals:
                    pair = tuple(sorted((key, rival)))
                    hours[pair] += count * load / len(rivals)
                    students[pair] += count
    clashes = (Clash(pair, round(lost), students[pair]) for pair, lost in sorted(hours.items()))
    return sorted(clashes, key=lambda clash: -clash.hours)


def spare_hours(problem: Problem, student: Student, grade: tuple[str, ...]) -> int:
    """How many more hours the student's availability and weekly limit would allow."""
    most = student.open_slots.bit_count()
    if student.limit is not None:
        most = min(most, student.limit)
    return most - sum(map(problem.load, grade))


def _blocked(
    problem: Problem, timetable: Timetable, student: Student, grade: tuple[str, ...]
) -> list[tuple[str, list[str]]]:
    """The student's options that clash with the grade, each with the classes in its way. Those
    with the fewest come first."""
    blocked = []
    for key in reachable(problem, eligible(problem, student)):
        if key in timetable and not timetable[key].slots & ~student.open_slots:
            rivals = [other for other in grade if timetable[other].slots & timetable[key].slots]
            if rivals:
                blocked.append((key, rivals))
    return sorted(blocked, key=lambda pair: (len(pair[1]), pair[0]))
