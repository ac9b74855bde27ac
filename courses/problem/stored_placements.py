"""Placements as JSON, by offering uid: what an edit and a run's checkpoint store."""

from collections.abc import Iterable
from typing import NotRequired, TypedDict

from courses.problem.term_data import TermData
from solver.model import Lesson, Placement, Problem, Timetable


class PackedPlacement(TypedDict):
    professors: list[str]
    lessons: list[list[int]]
    room: NotRequired[str]
    """The room, only if the timetable chose it."""
    half: NotRequired[int]
    named_room: NotRequired[int | None]
    """The row number of the offering's own room, only in an edit that changed it."""


def pack_placements(
    data: TermData, timetable: Timetable, keys: Iterable[str]
) -> dict[str, PackedPlacement]:
    return {data.offerings[key].uid: _packed(data.problem, key, timetable[key]) for key in keys}


def _packed(problem: Problem, key: str, placement: Placement) -> PackedPlacement:
    packed = PackedPlacement(
        professors=list(placement.professors),
        lessons=[list(lesson) for lesson in placement.lessons],
    )
    if placement.room is not None and problem.chooses_room(key):
        packed["room"] = placement.room
    if placement.half:
        packed["half"] = placement.half
    return packed


def unpack_placements(data: TermData, packed: dict[str, PackedPlacement]) -> dict[str, Placement]:
    """Read placements back under today's ids. Offerings that were withdrawn since are left out."""
    timetable = {}
    for uid, placement in packed.items():
        if key := data.key_of_uid.get(uid):
            lessons = [Lesson(start, length) for start, length in placement["lessons"]]
            professors, room = placement["professors"], placement.get("room")
            timetable[key] = data.problem.place(
                key, lessons, professors, room, placement.get("half")
            )
    return timetable
