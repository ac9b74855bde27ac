"""What has to leave a grade for another class to enter it."""

from collections.abc import Iterable
from dataclasses import replace

from solver.model import Problem, Student, Timetable
from solver.model.eligibility import eligible, needs_met_by
from solver.model.parts import part_sections


def displaced_by(
    problem: Problem, timetable: Timetable, student: Student, grade: Iterable[str], key: str
) -> set[str]:
    """The classes of a grade that meet at once with the offering `key` or its parts, those that
    count for the same discipline, and those that cannot be taken without any of these.

    A weekly limit or a quota may push out more, but does not say which.
    """
    options = eligible(problem, replace(student, locked=frozenset()))
    held = {other for other in grade if other in options and other in timetable} - {key}

    def rivals(new: str) -> set[str]:
        return {
            other
            for other in held - {new}
            if timetable[other].times & timetable[new].times
            or options[other].settles & options[new].settles
        }

    if key not in options or key not in timetable:
        return set()
    entering = [key]
    for sections in part_sections(problem, problem.offerings[key].discipline).values():
        if open_to_them := [one for one in sections if one in options and one in timetable]:
            entering.append(min(open_to_them, key=lambda one: len(rivals(one))))
    staying = held.difference(*map(rivals, entering))
    while True:
        met = needs_met_by(problem, [*staying, *entering])
        stranded = {other for other in staying if not options[other].needs <= met}
        if not stranded:
            return held - staying
        staying -= stranded
