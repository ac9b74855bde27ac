"""Placements as JSON, by offering uid: what an edit and a run's checkpoint store."""

from collections.abc import Iterable
from typing import TypedDict

from courses.scheduling.loading import TermData
from solver.model import Lesson, Placement, Timetable


class PackedPlacement(TypedDict):
    professors: list[str]
    lessons: list[list[int]]


def pack_placements(
    data: TermData, timetable: Timetable, keys: Iterable[str]
) -> dict[str, PackedPlacement]:
    return {
        data.offerings[key].uid: {
            "professors": list(timetable[key].professors),
            "lessons": [list(lesson) for lesson in timetable[key].lessons],
        }
        for key in keys
    }


def unpack_placements(data: TermData, packed: dict[str, PackedPlacement]) -> dict[str, Placement]:
    """By today's ids. Offerings that were withdrawn since are left out."""
    timetable = {}
    for uid, placement in packed.items():
        if key := data.key_of_uid.get(uid):
            lessons = [Lesson(start, length) for start, length in placement["lessons"]]
            timetable[key] = data.problem.place(key, lessons, placement["professors"])
    return timetable
