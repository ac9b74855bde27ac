"""The records of a problem. Sets of slots are masks: see `solver.model.week`.

A field with a `file_key` is read from the problem file and written to it with no further code. The
others are translated by hand in `solver.files`, because they depend on the week or on other fields.
"""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.model.file_keys import file_key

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
        suffix = f"-{self.course}"
        return f"{self.course} {self.period.removesuffix(suffix)} {self.group.removesuffix(suffix)}"


@dataclass(frozen=True, kw_only=True)
class Discipline:
    """Requisites and equivalents may name ids that the problem does not describe."""

    id: str
    name: str
    load: int
    course: str = ""
    period: int = 0
    min_period: int = field(default=0, metadata=file_key("periodominimo", is_period=True))
    prerequisites: Ids = field(default=frozenset(), metadata=file_key("prerequisitos"))
    corequisites: Ids = field(default=frozenset(), metadata=file_key("corequisitos"))
    equivalents: Ids = field(default=frozenset(), metadata=file_key("equivalentes"))


@dataclass(frozen=True, kw_only=True)
class Offering:
    """A discipline to be taught to a cohort this term. Once it is placed, it is a class."""

    id: str
    discipline: str
    cohorts: tuple[Cohort, ...]
    """More than one makes a joint class."""
    open_slots: int
    capacity: int | None = field(default=None, metadata=file_key("capacidade"))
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
    contract: int | None = field(default=None, metadata=file_key("creditoMaximo"))
    """The most hours that the professor may teach in a week."""
    max_per_day: int | None = field(default=None, metadata=file_key("maxPorDia"))
    """The most slots that the professor may teach in one day."""
    max_days: int | None = field(default=None, metadata=file_key("maxDias"))
    """The most days of the week on which the professor may teach."""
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
    limit: int | None = field(default=None, metadata=file_key("creditoMaximo"))
    """The most hours that the student may take in a week."""
    weight: int = field(default=1, metadata=file_key("peso", least=1))
    """How many students the record stands for. They all get the same grade."""
    locked: Ids = field(default=frozenset(), metadata=file_key("fixas"))
    """Offerings that a grade must hold. If they do not fit together, the grade is empty."""
    removed: Ids = field(default=frozenset(), metadata=file_key("removidas"))
    """Disciplines that the student is not to take this term."""
    waived: Ids = field(default=frozenset(), metadata=file_key("semPrerequisitos"))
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
