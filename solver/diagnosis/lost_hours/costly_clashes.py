"""Which clashes cost the college most."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from solver.diagnosis.lost_hours.spare_hours import SpareHours
from solver.model import Grades, Problem, Student, Timetable
from solver.model.eligibility import Options, eligible, reachable
from solver.model.group_by_key import grouped
from solver.model.parts import part_sections


class CostlyClash(NamedTuple):
    """Two classes at one time, and what that costs."""

    offerings: tuple[str, ...]
    hours: int
    students: int


class _Miss(NamedTuple):
    """A discipline that clashes keep out of a grade."""

    classes: list[str]
    """One of its offerings, and then one of each of its parts."""
    clashes: list[tuple[str, ...]]


def costly_clashes(problem: Problem, timetable: Timetable, grades: Grades) -> list[CostlyClash]:
    """Pairs of classes at the same time, by the hours that they keep out of grades.

    A class that a student misses is charged only while the student has hours and electives left
    for it, so a full week blames no clash. If several classes are in its way, they share the
    charge. A clash with one part of a discipline costs the hours of all its parts.
    """
    hours: dict[tuple[str, ...], float] = defaultdict(float)
    students: Counter[tuple[str, ...]] = Counter()
    cases = (((one.situation, grades.get(key, ())), one) for key, one in problem.students.items())
    for (_situation, grade), alike in grouped(cases).items():
        student, count = alike[0], sum(one.weight for one in alike)
        spare = SpareHours(problem, student, grade)
        if not spare.has_time_for(load=1, slots=1):
            continue
        options = reachable(problem, eligible(problem, student))
        misses = _misses(problem, timetable, student, grade, options)
        for miss in sorted(misses, key=lambda miss: (len(miss.clashes), miss.classes)):
            load = sum(map(problem.load, miss.classes))
            slots = sum(map(problem.grid_hours, miss.classes))
            settles = options[miss.classes[0]].settles
            if spare.has_time_for(load, slots) and spare.may_settle(settles):
                spare.spend(load, slots, settles)
                for pair in miss.clashes:
                    hours[pair] += count * load / len(miss.clashes)
                    students[pair] += count
    clashes = (
        CostlyClash(pair, round(lost), students[pair]) for pair, lost in sorted(hours.items())
    )
    return sorted(clashes, key=lambda clash: -clash.hours)


def _misses(
    problem: Problem,
    timetable: Timetable,
    student: Student,
    grade: tuple[str, ...],
    options: Options,
) -> Iterator[_Miss]:
    """The disciplines that clashes keep out. Of each part, the class with fewest clashes counts."""

    def is_open(key: str) -> bool:
        return (
            key in options and key in timetable and not timetable[key].slots & ~student.open_slots
        )

    def clashes_of(key: str, beside: list[str]) -> list[tuple[str, ...]]:
        rivals = [other for other in beside if timetable[other].times & timetable[key].times]
        return [tuple(sorted((key, rival))) for rival in rivals]

    for key in filter(is_open, options):
        discipline = problem.discipline_of(key)
        if discipline.part_of or key in grade:
            continue
        miss = _Miss([key], clashes_of(key, [*grade]))
        for sections in part_sections(problem, discipline.id).values():
            found = {k: clashes_of(k, [*grade, *miss.classes]) for k in sections if is_open(k)}
            if not found:
                break
            best = min(found, key=lambda section: len(found[section]))
            miss.classes.append(best)
            miss.clashes.extend(found[best])
        else:
            if miss.clashes:
                yield miss
