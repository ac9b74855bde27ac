"""Moves of single lessons, and the timetable that they leave."""

from collections import defaultdict
from collections.abc import Collection
from typing import NamedTuple

from solver.model import Lesson, Placement, Problem, Timetable, lesson_mask


class PlacedLesson(NamedTuple):
    """One lesson of one class: a card on the grid."""

    offering: str
    start: int
    length: int

    @property
    def slots(self) -> int:
        return lesson_mask(self.start, self.length)


class Move(NamedTuple):
    """A lesson is to start at `target`."""

    lesson: PlacedLesson
    target: int

    @property
    def slots(self) -> int:
        """Those that the lesson would hold."""
        return lesson_mask(self.target, self.lesson.length)


def after(problem: Problem, timetable: Timetable, moves: Collection[Move]) -> dict[str, Placement]:
    """The timetable once all the moves are made at the same time."""
    targets: dict[str, dict[int, int]] = defaultdict(dict)
    for lesson, target in moves:
        targets[lesson.offering][lesson.start] = target
    changed = dict(timetable)
    for key, moved in targets.items():
        placement = timetable[key]
        lessons = [Lesson(moved.get(start, start), length) for start, length in placement.lessons]
        changed[key] = problem.place(key, lessons, placement.professors, placement.room)
    return changed
