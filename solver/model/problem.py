"""One term's timetabling problem, and what follows from its data alone."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, wraps
from typing import Any, Self, TypeVar

from solver.model.comfort import DEFAULT_WEIGHTS, Comfort
from solver.model.file_keys import file_key
from solver.model.placement import Placement
from solver.model.records import Cohort, Discipline, Offering, Professor, Student
from solver.model.requisites import EquivalenceClasses
from solver.model.resources import Demand, Resource, ResourceKind
from solver.model.week import Lesson, Week, union
from solver.text import plain_name

Answer = TypeVar("Answer")


@dataclass(frozen=True, kw_only=True)
class Problem:
    """It never changes, so what is worked out from it is kept. Each mapping is keyed by id."""

    week: Week
    disciplines: Mapping[str, Discipline]
    offerings: Mapping[str, Offering]
    professors: Mapping[str, Professor]
    students: Mapping[str, Student]
    disliked_slots: int = 0
    weights: Comfort = field(default=DEFAULT_WEIGHTS)
    periods_ahead: int | None = field(default=None, metadata=file_key("adiantamento"))
    """How many periods beyond their own students may study; None is no limit."""

    def discipline_of(self, offering: str) -> Discipline:
        return self.disciplines[self.offerings[offering].discipline]

    def load(self, offering: str) -> int:
        """An offering's hours a week."""
        return self.discipline_of(offering).load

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

    # Lessons and resources

    def lesson_lengths(self, offering: str) -> tuple[int, ...]:
        """The lessons that an offering needs, longest first: pairs, and a single if the load is
        odd."""
        pairs, singles = divmod(self.load(offering), 2)
        return (2,) * pairs + (1,) * singles

    def demands(self, offering: str) -> tuple[Demand, ...]:
        """The resources that an offering needs. The choices come first, then its host cohort."""
        return self._demands[offering]

    @cached_property
    def _demands(self) -> dict[str, tuple[Demand, ...]]:
        return {key: self._demands_of(record) for key, record in self.offerings.items()}

    def _demands_of(self, record: Offering) -> tuple[Demand, ...]:
        qualified = tuple(map(Resource.professor, self.qualified[record.discipline]))
        demands = [Demand(ResourceKind.PROFESSOR, qualified, is_choice=True)]
        demands += [Demand.fixed(Resource.cohort(cohort)) for cohort in record.cohorts]
        if record.room is not None:
            demands.append(Demand.fixed(Resource.room(record.room)))
        return tuple(demands)

    def place(
        self,
        offering: str,
        lessons: Iterable[Lesson],
        professors: Iterable[str],
        room: str | None = None,
    ) -> Placement:
        """A placement, by default in the offering's own room.

        Lessons that touch are cut again, pairs first. So two singles side by side become a pair,
        and there is only one way to write the same times.
        """
        slots = union(lesson.slots for lesson in lessons)
        room = self.offerings[offering].room if room is None else room
        return Placement.of(self.week.lessons(slots), professors, room)

    def place_with(
        self, offering: str, lessons: Iterable[Lesson], resources: Iterable[Resource]
    ) -> Placement:
        """As `place`, from the resources that meet the offering's demands."""
        professors, room = [], None
        for kind, key in resources:
            if kind is ResourceKind.PROFESSOR:
                professors.append(str(key))
            elif kind is ResourceKind.ROOM:
                room = str(key)
        return self.place(offering, lessons, professors, room)

    def resources_of(self, offering: str, placement: Placement) -> list[Resource]:
        """All that a placed offering holds during its lessons."""
        resources = list(map(Resource.professor, placement.professors))
        resources += map(Resource.cohort, self.offerings[offering].cohorts)
        if placement.room is not None:
            resources.append(Resource.room(placement.room))
        return resources

    def is_placeholder(self, resource: Resource) -> bool:
        """Whether it stands for a professor still to be hired, whose week is nobody's yet."""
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
        """Discipline id -> the professors who may teach it."""
        found: dict[str, list[str]] = {key: [] for key in self.disciplines}
        for key in sorted(self.professors):
            for discipline in self.professors[key].qualified & found.keys():
                found[discipline].append(key)
        return found

    @cached_property
    def offerings_by_cohort(self) -> dict[Cohort, list[str]]:
        found = defaultdict(list)
        for key in sorted(self.offerings):
            for cohort in self.offerings[key].cohorts:
                found[cohort].append(key)
        return dict(sorted(found.items()))

    # Names

    def professor_name(self, professor: str) -> str:
        """The name, with the id where the name alone would not say who it is."""
        name = self.professors[professor].name
        return f"{name} ({professor})" if professor in self.namesakes else name

    @cached_property
    def namesakes(self) -> set[str]:
        """The professors whose name reads like another's."""
        names = {key: plain_name(professor.name) for key, professor in self.professors.items()}
        uses = Counter(names.values())
        return {key for key, name in names.items() if uses[name] > 1}

    # Equivalence

    def equivalence_class(self, discipline: str) -> str:
        """The least id among a discipline's equivalents, which stands for them all."""
        return self._least_equivalents.get(discipline, discipline)

    @cached_property
    def _least_equivalents(self) -> dict[str, str]:
        classes = EquivalenceClasses({key: d.equivalents for key, d in self.disciplines.items()})
        least: dict[str, str] = {}
        for key in sorted(classes.neighbours):
            if key not in least:
                least |= dict.fromkeys(classes.merged([key]), key)
        return least

    @cached_property
    def offerings_by_equivalence_class(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for key in sorted(self.offerings):
            found[self.equivalence_class(self.offerings[key].discipline)].append(key)
        return dict(found)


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
