"""One term's timetabling problem, and what follows from its data alone."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from typing import Any, Self, TypeVar

from solver.model.comfort import DEFAULT_WEIGHTS, Comfort
from solver.model.equivalences import CoveredClasses
from solver.model.file_keys import file_key
from solver.model.group_by_key import grouped
from solver.model.halves import HALVES, slots_filled
from solver.model.lesson_lengths import split_load
from solver.model.placement import Placement
from solver.model.records import Cohort, Discipline, Ids, Offering, Professor, Room, Student
from solver.model.resources import Demand, Resource, ResourceKind
from solver.model.week import Lesson, Week, union
from solver.text import plain_name

Answer = TypeVar("Answer")


@dataclass(frozen=True, kw_only=True)
class Problem:
    """All the data of one term. Each mapping is keyed by id. A problem never changes, so what is
    worked out from it is cached."""

    week: Week
    disciplines: Mapping[str, Discipline]
    offerings: Mapping[str, Offering]
    professors: Mapping[str, Professor]
    students: Mapping[str, Student]
    rooms: Mapping[str, Room] = field(default_factory=dict)
    disliked_slots: int = 0
    weights: Comfort = field(default=DEFAULT_WEIGHTS)
    periods_ahead: int | None = field(default=None, metadata=file_key("adiantamento"))
    """How many periods beyond their own students may study; None is no limit."""
    most_teaching_hours: int | None = field(default=None, metadata=file_key("orcamento"))
    """The college's budget of teaching hours; None is no limit."""

    def discipline_of(self, offering: str) -> Discipline:
        return self.disciplines[self.offerings[offering].discipline]

    def load(self, offering: str) -> int:
        """An offering's hours a week."""
        return self.discipline_of(offering).load

    def grid_hours(self, offering: str) -> int:
        """An offering's hours on the grid: the slots that it fills in an average week."""
        return self.discipline_of(offering).slot_count

    def slot_count(self, offering: str) -> int:
        """The slots that an offering fills in a week in which it meets."""
        return slots_filled(self.grid_hours(offering), self.offerings[offering].regime)

    def share_of_weeks(self, offering: str) -> float:
        """The share of the term's weeks in which an offering meets."""
        return 0.5 if self.offerings[offering].regime else 1

    def halves_for(self, offering: str) -> tuple[int | None, ...]:
        """The halves that an offering may have. None is every week."""
        record = self.offerings[offering]
        if record.regime is None:
            return (None,)
        return HALVES if record.pinned_half is None else (record.pinned_half,)

    @cached_property
    def has_halves(self) -> bool:
        """Whether any offering has a regime, so that weeks can differ."""
        return any(record.regime for record in self.offerings.values())

    def teaching_hours(self, offering: str) -> int:
        """The hours that the college pays for an offering: its load times its professors."""
        return self.load(offering) * self.offerings[offering].professor_count

    def is_own(self, student: Student, offering: str) -> bool:
        """Whether the student would take an offering with their own cohort."""
        return any(
            cohort.period == student.period and cohort.group == student.group
            for cohort in self.offerings[offering].cohorts
        )

    def with_professor(self, key: str, **changes: Any) -> Self:
        """A copy in which one professor has other values."""
        changed = replace(self.professors[key], **changes)
        return replace(self, professors={**self.professors, key: changed})

    def with_offering(self, key: str, **changes: Any) -> Self:
        """A copy in which one offering has other values."""
        changed = replace(self.offerings[key], **changes)
        return replace(self, offerings={**self.offerings, key: changed})

    def with_room(self, key: str, **changes: Any) -> Self:
        """A copy in which one room has other values."""
        return replace(self, rooms={**self.rooms, key: replace(self.room(key), **changes)})

    # Lessons and resources

    def lesson_lengths(self, offering: str) -> tuple[int, ...]:
        """The lessons that an offering needs, longest first."""
        return split_load(self.slot_count(offering), self.offerings[offering].lessons)

    def fits(self, offering: str, slots: int) -> bool:
        """Whether all of an offering's lessons could lie inside a set of slots."""
        if stated := self.offerings[offering].lessons:
            return self.week.holds_on_different_days(slots, stated)
        return self.week.holds(slots, self.slot_count(offering))

    def lessons_in(self, offering: str, slots: int) -> list[Lesson]:
        """The lessons that an offering has if it holds exactly these slots."""
        cut = self.week.runs if self.offerings[offering].lessons else self.week.lessons
        return cut(slots)

    def demands(self, offering: str) -> tuple[Demand, ...]:
        """The resources that an offering needs. The choices come first, then its host cohort."""
        return self._demands[offering]

    @cached_property
    def _demands(self) -> dict[str, tuple[Demand, ...]]:
        return {key: self._demands_of(record) for key, record in self.offerings.items()}

    def _demands_of(self, record: Offering) -> tuple[Demand, ...]:
        qualified = tuple(map(Resource.professor, self.qualified[record.discipline]))
        demands = [Demand(ResourceKind.PROFESSOR, qualified, True, record.professor_count)]
        if self.chooses_room(record.id):
            rooms = self.rooms_by_type.get(record.room_type, ())
            demands.append(Demand(ResourceKind.ROOM, tuple(map(Resource.room, rooms)), True))
        demands += map(Demand.fixed, self.attending[record.id])
        if (room := self.named_room(record.id)) is not None:
            demands.append(Demand.fixed(Resource.room(room)))
        return tuple(demands)

    @cached_property
    def attending(self) -> dict[str, list[Resource]]:
        """By offering: its cohorts, or those of their subgroups that attend it."""
        subgroups = defaultdict(set)
        for record in self.offerings.values():
            if record.subgroup:
                for cohort in record.cohorts:
                    subgroups[cohort].add(record.subgroup)
        found: dict[str, list[Resource]] = {key: [] for key in self.offerings}
        for key, record in self.offerings.items():
            for cohort in record.cohorts:
                names = sorted(subgroups[cohort])
                if len(names) < 2:  # a lone subgroup can meet beside nothing
                    names = [""]
                elif record.subgroup:
                    names = [record.subgroup]
                found[key] += (Resource.cohort(cohort, name) for name in names)
        return found

    def share_students(self, a: str, b: str) -> bool:
        """Whether two offerings have a cohort or subgroup in common, and so never meet at once."""
        return not set(self.attending[a]).isdisjoint(self.attending[b])

    def place(
        self,
        offering: str,
        lessons: Iterable[Lesson],
        professors: Iterable[str],
        room: str | None = None,
        half: int | None = None,
    ) -> Placement:
        """Make a placement, by default in the room that the offering names.

        Where an offering states no lessons, those that touch are cut again, pairs first. So two
        singles side by side become a pair, and there is only one way to write the same times.
        """
        if not self.offerings[offering].lessons:
            lessons = self.week.lessons(union(lesson.slots for lesson in lessons))
        if room is None:
            room = self.named_room(offering)
        regime = self.offerings[offering].regime
        return Placement.of(lessons, professors, room, regime, half if regime else None)

    def place_with(
        self,
        offering: str,
        lessons: Iterable[Lesson],
        resources: Iterable[Resource],
        half: int | None = None,
    ) -> Placement:
        """Make a placement as `place` does, from the resources that meet the offering's demands."""
        professors, room = [], None
        for kind, key, _subgroup in resources:
            if kind is ResourceKind.PROFESSOR:
                professors.append(str(key))
            elif kind is ResourceKind.ROOM:
                room = str(key)
        return self.place(offering, lessons, professors, room, half)

    def resources_of(self, offering: str, placement: Placement) -> list[Resource]:
        """All that a placed offering holds during its lessons."""
        resources = list(map(Resource.professor, placement.professors))
        resources += self.attending[offering]
        if placement.room is not None:
            resources.append(Resource.room(placement.room))
        return resources

    def is_placeholder(self, resource: Resource) -> bool:
        """Whether a resource is a professor still to be hired, whose week is nobody's yet."""
        is_professor = resource.kind is ResourceKind.PROFESSOR
        return is_professor and self.professors[str(resource.id)].placeholder

    @cached_property
    def resources(self) -> list[Resource]:
        """Every professor, then every cohort and room that an offering could use, each in order."""
        demanded = {
            resource
            for key in self.offerings
            for demand in self.demands(key)
            if demand.kind is not ResourceKind.PROFESSOR
            for resource in demand.candidates
        }
        return [*map(Resource.professor, sorted(self.professors)), *sorted(demanded)]

    @cached_property
    def qualified(self) -> dict[str, list[str]]:
        """By discipline: the professors who may teach it."""
        found: dict[str, list[str]] = {key: [] for key in self.disciplines}
        for key in sorted(self.professors):
            for discipline in self.professors[key].qualified & found.keys():
                found[discipline].append(key)
        return found

    @cached_property
    def offerings_by_cohort(self) -> dict[Cohort, list[str]]:
        offerings = sorted(self.offerings.items())
        found = grouped((cohort, key) for key, record in offerings for cohort in record.cohorts)
        return dict(sorted(found.items()))

    # Rooms and seats

    def room(self, key: str) -> Room:
        """The room with that id. One that has no record is always open, and never full."""
        return self.rooms.get(key) or Room(id=key, open_slots=self.week.all_slots)

    @cached_property
    def rooms_by_type(self) -> dict[str | None, list[str]]:
        return grouped((room.type, key) for key, room in sorted(self.rooms.items()))

    def named_room(self, offering: str) -> str | None:
        """The room that the data gives an offering. A class with no slots has none."""
        return self.offerings[offering].room if self.slot_count(offering) else None

    def chooses_room(self, offering: str) -> bool:
        """Whether the timetable gives an offering one of the rooms of a type."""
        record = self.offerings[offering]
        return bool(record.room_type and record.room is None and self.slot_count(offering))

    def pins_room(self, offering: str) -> bool:
        """Whether an offering names a room that the timetable could have chosen for it."""
        room, room_type = self.named_room(offering), self.offerings[offering].room_type
        return room is not None and bool(room_type) and self.room(room).type == room_type

    def rooms_for(self, offering: str) -> list[str | None]:
        """The rooms that an offering may have. None is its cohort's own."""
        if self.chooses_room(offering):
            return list(self.rooms_by_type.get(self.offerings[offering].room_type, ()))
        return [self.named_room(offering)]

    def seats(self, offering: str, room: str | None) -> int | None:
        """How many students an offering takes in that room; None is no limit."""
        own = self.offerings[offering].capacity
        of_room = None if room is None else self.room(room).capacity
        if own is None or of_room is None:
            return of_room if own is None else own
        return min(own, of_room)

    def most_seats(self, offering: str) -> int | None:
        """An offering's seats in the largest room that it may have."""
        seats = [self.seats(offering, room) for room in self.rooms_for(offering)]
        return None if None in seats else max(filter(None, seats), default=0)

    # Names

    def professor_name(self, professor: str) -> str:
        """A professor's name, with the id where the name alone would not say who it is."""
        name = self.professors[professor].name
        return f"{name} ({professor})" if professor in self.namesakes else name

    @cached_property
    def namesakes(self) -> set[str]:
        """The professors whose name reads like another's."""
        names = {key: plain_name(professor.name) for key, professor in self.professors.items()}
        uses = Counter(names.values())
        return {key for key, name in names.items() if uses[name] > 1}

    # Equivalence

    @cached_property
    def coverage(self) -> CoveredClasses[str]:
        return CoveredClasses(
            {key: one.equivalents for key, one in self.disciplines.items()},
            {key: one.replaces for key, one in self.disciplines.items()},
        )

    def equivalence_class(self, discipline: str) -> str:
        """The least id among a discipline's equivalents, which stands for them all."""
        return self.coverage.class_of(discipline)

    def covers(self, discipline: str) -> Ids:
        """The equivalence classes that a discipline counts for."""
        return self.coverage.covers(discipline)

    @cached_property
    def offerings_covering(self) -> dict[str, list[str]]:
        """By equivalence class: the offerings that count for it."""
        offerings = sorted(self.offerings.items())
        return grouped((its, key) for key, one in offerings for its in self.covers(one.discipline))

    @cached_property
    def parts(self) -> dict[str, list[str]]:
        """By discipline that has any: its further parts."""
        disciplines = sorted(self.disciplines.items())
        return grouped((one.part_of, key) for key, one in disciplines if one.part_of is not None)


def once_per_problem(function: Callable[[Problem], Answer]) -> Callable[[Problem], Answer]:
    """Keep a function's answer on the problem, as `cached_property` would. A problem cannot be
    hashed, and its answers must not outlive it, so `functools.cache` does not suit."""
    name = f"{function.__module__}.{function.__name__}"

    @wraps(function)
    def cached(problem: Problem) -> Answer:
        known = vars(problem)
        if name not in known:
            known[name] = function(problem)
        return known[name]

    return cached
