"""The records of a problem. Sets of slots are masks: see `solver.model.week`."""

import re
from dataclasses import dataclass
from typing import NamedTuple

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
