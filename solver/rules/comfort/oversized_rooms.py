"""Classes for which the timetable chose a room that is far too large."""

from collections.abc import Iterator

from solver.model import Problem, Resource, expected_sizes
from solver.rules.base import ComfortTerm
from solver.rules.rows import ChoiceCost, CostRow
from solver.rules.schedule import Schedule
from solver.text import gettext_noop

_FEWEST_EMPTY_SEATS = 20


class OversizedRooms(ComfortTerm):
    name = "oversized_rooms"
    label = gettext_noop("Classes in a room that is far too large")

    def count(self, schedule: Schedule) -> int:
        problem = schedule.problem
        return sum(
            is_far_too_large(problem, key, placement.room)
            for key, placement in schedule.timetable.items()
            if problem.chooses_room(key) and placement.room is not None
        )

    def rows(self, problem: Problem, weight: int) -> Iterator[CostRow]:
        for key in filter(problem.chooses_room, problem.offerings):
            for room in filter(None, problem.rooms_for(key)):
                if is_far_too_large(problem, key, room):
                    yield ChoiceCost(key, Resource.room(room), weight)


def is_far_too_large(problem: Problem, offering: str, room: str) -> bool:
    """Whether over half of the seats, and not just a few, are likely to stay empty."""
    capacity = problem.room(room).capacity
    if capacity is None:
        return False
    students = expected_sizes(problem)[offering]
    return capacity > 2 * students and capacity - students >= _FEWEST_EMPTY_SEATS


OVERSIZED_ROOMS = OversizedRooms()
