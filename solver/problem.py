"""One term's timetabling problem, as frozen data. Sets of slots are masks: see `solver.week`."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from functools import cached_property
from typing import NamedTuple

from solver.text import plain_name
from solver.week import Week

Ids = frozenset[str]


def period_number(label: str) -> int:
    """The leading integer of a period's label: 8 for "8-INF", 0 when there is none."""
    found = re.match(r"\d{1,4}", label)
    return int(found.group()) if found else 0


class Cohort(NamedTuple):
    """One group of one period of a course. A student's own cohort has the same period and group."""

    course: str
    period: str
    group: str

    def __str__(self) -> str:
        return " ".join([self.course, *(p.removesuffix(f"-{self.course}") for p in self[1:])])


@dataclass(frozen=True, kw_only=True)
class Discipline:
    """Requisites and equivalents may name ids that the problem does not describe."""

    id: str
    name: str
    load: int
    course: str = ""
    period: int = 0
    min_period: int = 0
    prerequisites: Ids = frozenset()
    corequisites: Ids = frozenset()
    equivalents: Ids = frozenset()


@dataclass(frozen=True, kw_only=True)
class Offering:
    id: str
    discipline: str
    cohorts: tuple[Cohort, ...]
    """More than one makes a joint class."""
    open_slots: int
    capacity: int | None = None
    room: str | None = None
    """A room that others use too. Without one, the class is in a room of its cohort's alone."""
    pinned_slots: int = 0
    """Slots that the class must hold; the rest of its load is free to move."""
    pinned_professor: str | None = None


@dataclass(frozen=True, kw_only=True)
class Professor:
    id: str
    name: str
    qualified: Ids
    """Discipline ids."""
    open_slots: int
    contract: int | None = None
    preferred_slots: int = 0
    disliked_slots: int = 0
    preferred_disciplines: Ids = frozenset()
    placeholder: bool = False
    """Stands for someone to be hired."""


@dataclass(frozen=True, kw_only=True)
class Student:
    """A discipline that was taken is passed unless it is also owed."""

    id: str
    name: str = ""
    period: str
    group: str
    owed: Ids
    taken: Ids = frozenset()
    open_slots: int
    limit: int | None = None
    weight: int = 1
    """How many students the record stands for. They all get the same grade."""
    locked: Ids = frozenset()
    """Offerings that a grade must hold. If they do not fit together, the grade is empty."""
    removed: Ids = frozenset()
    """Disciplines that the student is not to take this term."""
    waived: Ids = frozenset()
    """Disciplines that the student may take without their prerequisites."""
    own_periods: frozenset[tuple[str, int]] = frozenset()
    """(discipline, period) where the student's curriculum has it in another period than its own,
    as happens when two courses share a discipline."""

    @property
    def situation(self) -> tuple[object, ...]:
        """All that decides which grades are open to the student."""
        history = self.owed, self.taken, self.own_periods
        choices = self.locked, self.removed, self.waived
        return self.period, self.group, history, self.open_slots, self.limit, choices


@dataclass(frozen=True)
class Comfort:
    """One number for each comfort term: a weight, or a count. `solver.comfort` defines them."""

    disliked_slots: int = 0
    cohort_holes: int = 0
    cohort_days: int = 0
    full_evenings: int = 0
    professor_holes: int = 0
    professor_days: int = 0
    professor_disliked: int = 0
    professor_unpreferred: int = 0
    unpreferred_disciplines: int = 0
    placeholders: int = 0

    def cost(self, weights: "Comfort") -> int:
        return sum(getattr(self, name) * getattr(weights, name) for name in COMFORT_TERMS)


COMFORT_TERMS = tuple(term.name for term in fields(Comfort))
MAX_WEIGHT = 1000
DEFAULT_WEIGHTS = Comfort(
    disliked_slots=5,
    cohort_holes=4,
    cohort_days=2,
    full_evenings=2,
    professor_holes=2,
    professor_days=3,
    professor_disliked=3,
    professor_unpreferred=1,
    unpreferred_disciplines=2,
    placeholders=100,
)


class Placement(NamedTuple):
    professor: str
    slots: int


Timetable = Mapping[str, Placement]
"""Offering id -> who teaches it, and when."""

Grades = Mapping[str, tuple[str, ...]]
"""Student id -> offering ids."""


@dataclass(frozen=True, kw_only=True)
class Problem:
    week: Week
    disciplines: Mapping[str, Discipline]
    offerings: Mapping[str, Offering]
    professors: Mapping[str, Professor]
    students: Mapping[str, Student]
    disliked_slots: int = 0
    weights: Comfort = field(default=DEFAULT_WEIGHTS)
    periods_ahead: int | None = None
    """How many periods beyond their own students may study; None is no limit."""

    def discipline_of(self, offering: str) -> Discipline:
        return self.disciplines[self.offerings[offering].discipline]

    def load(self, offering: str) -> int:
        return self.discipline_of(offering).load

    def professor_name(self, professor: str) -> str:
        """With the id, where the name alone would not say who it is."""
        name = self.professors[professor].name
        return f"{name} ({professor})" if professor in self.namesakes else name

    @cached_property
    def namesakes(self) -> set[str]:
        """The professors whose name reads like another's."""
        names = {key: plain_name(professor.name) for key, professor in self.professors.items()}
        uses = Counter(names.values())
        return {key for key, name in names.items() if uses[name] > 1}

    def is_own(self, student: Student, offering: str) -> bool:
        own = student.period, student.group
        return any(cohort[1:] == own for cohort in self.offerings[offering].cohorts)

    def kind(self, discipline: str) -> str:
        """The least id in a discipline's equivalence class, which stands for the class."""
        return self._kinds.get(discipline, discipline)

    @cached_property
    def _kinds(self) -> dict[str, str]:
        neighbours = defaultdict(set)
        for discipline in self.disciplines.values():
            for other in discipline.equivalents:
                neighbours[discipline.id].add(other)
                neighbours[other].add(discipline.id)
        kinds: dict[str, str] = {}
        for least in sorted(neighbours):
            pending = [least]
            while pending:
                if (member := pending.pop()) not in kinds:
                    kinds[member] = least
                    pending += neighbours[member]
        return kinds

    @cached_property
    def known_options(self) -> dict[object, Mapping[str, Ids]]:
        """Where `solver.eligibility` keeps its answers, by the student's situation."""
        return {}

    @cached_property
    def offerings_by_kind(self) -> dict[str, list[str]]:
        found = defaultdict(list)
        for key in sorted(self.offerings):
            found[self.kind(self.offerings[key].discipline)].append(key)
        return dict(found)

    @cached_property
    def offerings_by_cohort(self) -> dict[Cohort, list[str]]:
        found = defaultdict(list)
        for key in sorted(self.offerings):
            for cohort in self.offerings[key].cohorts:
                found[cohort].append(key)
        return dict(sorted(found.items()))

    @cached_property
    def qualified(self) -> dict[str, list[str]]:
        """Discipline id -> the professors who may teach it."""
        found: dict[str, list[str]] = {key: [] for key in self.disciplines}
        for key in sorted(self.professors):
            for discipline in self.professors[key].qualified & found.keys():
                found[discipline].append(key)
        return found

    @cached_property
    def teachers(self) -> dict[str, dict[str, int]]:
        """Offering id -> the professors who could teach it, with the slots where they could.

        Each is qualified, agrees with the pins, and has the time for it if given nothing else.
        """
        return {key: self._teachers(self.offerings[key]) for key in sorted(self.offerings)}

    def _teachers(self, offering: Offering) -> dict[str, int]:
        load, pinned, found = self.load(offering.id), offering.pinned_slots, {}
        for key in self.qualified[offering.discipline]:
            professor = self.professors[key]
            slots = professor.open_slots & offering.open_slots
            if pinned.bit_count() >= load:
                slots &= pinned
            if (
                offering.pinned_professor in (None, key)
                and (professor.contract is None or load <= professor.contract)
                and not pinned & ~slots
                and self.week.holds(slots, load)
            ):
                found[key] = slots
        return found

    @cached_property
    def reach(self) -> dict[str, int]:
        """Offering id -> every slot where it could lie."""
        found = dict.fromkeys(self.offerings, 0)
        for key, teachers in self.teachers.items():
            for slots in teachers.values():
                found[key] |= slots
        return found
