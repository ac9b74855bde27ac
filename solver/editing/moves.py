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
    """The move of one lesson, so that it starts at `target`."""

    lesson: PlacedLesson
    target: int
    room: str | None = None
    """Another room for the whole class, where its own is not free at the new time."""
    half: int | None = None
    """Another half of the weeks for the whole class."""

    @property
    def slots(self) -> int:
        """The slots that the lesson would hold."""
        return lesson_mask(self.target, self.lesson.length)


Chain = tuple[Move, ...]
"""Moves that are made together. The first is the one that was asked for."""


def after(problem: Problem, timetable: Timetable, moves: Collection[Move]) -> dict[str, Placement]:
    """The timetable once all the moves are made at the same time."""
    targets: dict[str, dict[int, int]] = defaultdict(dict)
    for move in moves:
        targets[move.lesson.offering][move.lesson.start] = move.target
    rooms = {move.lesson.offering: move.room for move in moves if move.room}
    halves = {move.lesson.offering: move.half for move in moves if move.half}
    changed = dict(timetable)
    for key, moved in targets.items():
        placement = timetable[key]
        lessons = [Lesson(moved.get(start, start), length) for start, length in placement.lessons]
        room, half = rooms.get(key, placement.room), halves.get(key, placement.half)
        changed[key] = problem.place(key, lessons, placement.professors, room, half)
    return changed
