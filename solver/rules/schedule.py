"""A timetable as the plain checks read it."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from solver.model import (
    Problem,
    Professor,
    Resource,
    ResourceKind,
    Timetable,
    distinct_weeks,
    meets_in,
    union,
)


class Schedule:
    """A timetable with its classes sorted by resource. All its ids must be the problem's."""

    def __init__(self, problem: Problem, timetable: Timetable, absent: Sequence[str] = ()) -> None:
        self.problem, self.timetable = problem, timetable
        self.absent = absent
        """The offerings that a whole timetable lacks."""
        self._classes: dict[ResourceKind, dict[Resource, list[str]]] = {
            kind: defaultdict(list) for kind in ResourceKind
        }
        for key, placement in timetable.items():
            for resource in dict.fromkeys(problem.resources_of(key, placement)):
                self._classes[resource.kind][resource].append(key)

    def classes_by(self, kind: ResourceKind) -> dict[Resource, list[str]]:
        """The offerings that each resource of a kind is in."""
        return self._classes[kind]

    def professors(self) -> Iterator[tuple[Professor, list[str]]]:
        """Each professor who teaches, with their offerings."""
        for resource, offerings in self.classes_by(ResourceKind.PROFESSOR).items():
            yield self.problem.professors[str(resource.id)], offerings

    def in_each_week(self, offerings: Sequence[str]) -> Iterator[Sequence[str]]:
        """For each kind of week that differs, those of these classes that meet in it."""
        if not self.problem.has_halves:
            yield offerings
            return
        for kind in distinct_weeks({self.timetable[key].regime for key in offerings}):
            yield [key for key in offerings if meets_in(self.timetable[key].weeks, kind)]

    def teachings(self) -> Iterator[tuple[Professor, str]]:
        """Each professor of each class, with that class's offering."""
        for key, placement in self.timetable.items():
            for professor in placement.professors:
                yield self.problem.professors[professor], key

    def day_hours(self, offerings: Sequence[str]) -> Counter[int]:
        """By day on which they have any: the hours of these classes."""
        hours: Counter[int] = Counter()
        for key in offerings:
            hours.update(day for day, _ in self.problem.week.cells(self.timetable[key].slots))
        return hours

    def busy_weeks(self, kind: ResourceKind) -> Iterator[tuple[Resource, int]]:
        """Each busy resource of a kind, with its slots. Placeholders are left out."""
        for resource, offerings in self.classes_by(kind).items():
            if not self.problem.is_placeholder(resource):
                yield resource, self.busy_slots(offerings)

    def busy_slots(self, offerings: Sequence[str]) -> int:
        """The slots in which any of these classes meets, in any week."""
        return union(self.timetable[key].slots for key in offerings)
