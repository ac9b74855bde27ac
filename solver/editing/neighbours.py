"""Which classes of a timetable share a resource, and so can be in each other's way."""

from collections import defaultdict

from solver.editing.moves import Move, PlacedLesson
from solver.model import Placement, Problem, Resource, ResourceKind, Timetable


class Neighbours:
    """An index of a timetable's classes by the resources that they hold.

    A change to a class can break a rule only among its neighbours, so the editor checks only those.
    With `rooms_may_change`, a class does not hold a room that the timetable chose for it.
    """

    def __init__(
        self, problem: Problem, timetable: Timetable, rooms_may_change: bool = False
    ) -> None:
        self.problem, self.timetable = problem, timetable
        self._rooms_may_change = rooms_may_change
        self._users: dict[Resource, list[str]] = defaultdict(list)
        for key, placement in timetable.items():
            for resource in self.held_by(key, placement):
                self._users[resource].append(key)
        self._rivals: dict[str, dict[PlacedLesson, int]] = {}

    def held_by(self, key: str, placement: Placement) -> list[Resource]:
        resources = self.problem.resources_of(key, placement)
        if self._rooms_may_change and self.problem.chooses_room(key):
            return [resource for resource in resources if resource.kind is not ResourceKind.ROOM]
        return resources

    def users(self, resource: Resource) -> list[str]:
        return self._users.get(resource, [])

    def lessons(self, key: str) -> list[PlacedLesson]:
        return [PlacedLesson(key, start, length) for start, length in self.timetable[key].lessons]

    def of(self, key: str, placement: Placement) -> list[str]:
        """The classes that use any resource of this placement. One may be listed twice."""
        resources = self.held_by(key, placement)
        return [other for resource in resources for other in self.users(resource)]

    def share_a_week(self, key: str, other: str) -> bool:
        return bool(self.timetable[key].weeks & self.timetable[other].weeks)

    def rivals(self, key: str) -> dict[PlacedLesson, int]:
        """The lessons that cannot share a slot with this offering's, and their slots."""
        if key not in self._rivals:
            self._rivals[key] = {
                lesson: lesson.slots
                for other in self.of(key, self.timetable[key])
                if self.share_a_week(key, other)
                for lesson in self.lessons(other)
            }
        return self._rivals[key]

    def blockers(self, move: Move) -> list[PlacedLesson]:
        """The lessons that a move would land on."""
        wanted, rivals = move.slots, self.rivals(move.lesson.offering)
        return [other for other, slots in rivals.items() if slots & wanted and other != move.lesson]
