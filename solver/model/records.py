"""The records of a problem. Sets of slots are masks: see `solver.model.week`.

A field with a `file_key` is read from the problem file and written to it with no further code. The
others are translated by hand in `solver.files`, because they depend on the week or on other fields.
"""

import re
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.model.file_keys import file_key
from solver.model.halves import Regime
from solver.model.week import LONGEST_LESSON
from solver.text import Message, gettext_noop

Ids = frozenset[str]
MAX_PROFESSORS = 9
"""The most professors that one class may have at once."""


def period_number(label: str) -> int:
    """The leading integer of a period's label: 8 for "8-INF", 0 when there is none."""
    found = re.match(r"\d{1,4}", label)
    return int(found.group()) if found else 0


def cohort_name(course: str, period: int, group: str) -> str:
    """Name a cohort as every screen, export and sentence does, such as "ADM 3º A"."""
    return f"{course} {period}º {group.removesuffix(f'-{course}')}".strip()


def attendance(cohorts: str, subgroup: str) -> Message:
    """Who attends a class, such as "ENF 1º A" or "ENF 1º A, subgroup B"."""
    if not subgroup:
        return Message("%(cohorts)s", {"cohorts": cohorts})
    template = gettext_noop("%(cohorts)s, subgroup %(subgroup)s")
    return Message(template, {"cohorts": cohorts, "subgroup": subgroup})


class Cohort(NamedTuple):
    """One group of one period of a course. A student's own cohort has the same period and group."""

    course: str
    period: str
    group: str

    def __str__(self) -> str:
        if not self.period[:1].isdecimal():  # such periods would all read "0º"
            return " ".join(self)
        return cohort_name(self.course, period_number(self.period), self.group)


@dataclass(frozen=True, kw_only=True)
class Discipline:
    """A subject in a curriculum. Its requisites and equivalents may be ids that have no record."""

    id: str
    name: str
    load: int
    course: str = ""
    period: int = 0
    min_period: int = field(default=0, metadata=file_key("periodominimo", is_period=True))
    prerequisites: Ids = frozenset()
    """The disciplines that must all be passed first."""
    alternative_prerequisites: frozenset[Ids] = frozenset()
    """Sets of disciplines, of each of which one must be passed first."""
    corequisites: Ids = field(default=frozenset(), metadata=file_key("corequisitos"))
    equivalents: Ids = field(default=frozenset(), metadata=file_key("equivalentes"))
    unscheduled_hours: int = field(default=0, metadata=file_key("cargaSemHorario"))
    """The part of the load that takes no slot and no room: online work, an internship, a thesis."""
    min_hours: int = field(default=0, metadata=file_key("horasMinimas"))
    """What the loads of a student's passed disciplines must add up to."""
    replaces: Ids = field(default=frozenset(), metadata=file_key("substitui"))
    """Disciplines that it counts for, though they do not count for it."""
    part_of: str | None = field(default=None, metadata=file_key("parteDe"))
    """The discipline of which it is a further part, such as the practice. Students take both."""

    @property
    def slot_count(self) -> int:
        """Its hours on the grid: the slots that a class of it fills, if it meets every week."""
        return self.load - self.unscheduled_hours


@dataclass(frozen=True, kw_only=True)
class Offering:
    """A discipline to be taught to a cohort this term. Once it is placed, it is a class."""

    id: str
    discipline: str
    cohorts: tuple[Cohort, ...]
    """The cohorts that attend, with the host first. More than one makes a joint class."""
    open_slots: int
    capacity: int | None = field(default=None, metadata=file_key("capacidade"))
    room: str | None = None
    """A room that others use too. Without one, the class is in a room of its cohort's alone."""
    pinned_slots: int = 0
    """Slots that the class must hold; the rest of its load is free to move."""
    pinned_professor: str | None = None
    pinned_team: Ids = field(default=frozenset(), metadata=file_key("professoresFixos"))
    """Further pinned professors, for a class that has several."""
    professor_count: int = field(
        default=1, metadata=file_key("docentes", least=1, most=MAX_PROFESSORS)
    )
    """How many professors are present at all its lessons."""
    lessons: tuple[int, ...] = field(
        default=(), metadata=file_key("aulas", least=1, most=LONGEST_LESSON)
    )
    """The lengths of its lessons, each on a different day. With none: pairs, on any days."""
    room_type: str | None = field(default=None, metadata=file_key("tipoSala"))
    """The timetable chooses one room of this type, unless `room` names the room."""
    subgroup: str | None = field(default=None, metadata=file_key("subturma"))
    """The part of its cohorts that attends. Classes of different subgroups may meet at once."""
    regime: Regime | None = field(default=None, metadata=file_key("regime"))
    """The pattern of a class that meets in half of the weeks. It fills twice as many slots in
    those."""
    pinned_half: int | None = field(default=None, metadata=file_key("metade", least=1, most=2))
    optional: bool = field(default=False, metadata=file_key("opcional"))
    """Whether the timetable may leave it closed."""
    min_students: int = field(default=0, metadata=file_key("minimoAlunos"))
    """How many students it needs to open, if it is optional."""
    merges: Ids = frozenset()
    """For an optional joint class that a plan proposes: the offerings whose place it takes. While
    it is open they are closed, even those that are not optional. No file holds this."""

    @property
    def pinned_professors(self) -> Ids:
        """All the professors who must teach it."""
        if self.pinned_professor is None:
            return self.pinned_team
        return self.pinned_team | {self.pinned_professor}


@dataclass(frozen=True, kw_only=True)
class Room:
    """A room, whose id is its name. A room that an offering names need not have a record."""

    id: str
    open_slots: int
    type: str | None = field(default=None, metadata=file_key("tipo"))
    capacity: int | None = field(default=None, metadata=file_key("capacidade"))


@dataclass(frozen=True, kw_only=True)
class Professor:
    id: str
    name: str
    qualified: Ids
    """The ids of the disciplines that the professor may teach."""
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
    """Whether the record stands for someone who is still to be hired."""


class Electives(NamedTuple):
    """A group of disciplines, of which a student's grade may hold at most so many."""

    disciplines: Ids
    most: int


@dataclass(frozen=True, kw_only=True)
class Student:
    """A student, or several with the same history: what they owe, and when they are free. A
    discipline that was taken is passed unless it is also owed."""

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
    electives: tuple[Electives, ...] = ()
    own_periods: frozenset[tuple[str, int]] = frozenset()
    """Pairs of a discipline and its period in the student's curriculum, where that is not the
    discipline's own period, as happens when two courses share a discipline."""

    @property
    def situation(self) -> tuple[object, ...]:
        """All that decides which grades are open to the student."""
        history = self.owed, self.taken, self.own_periods
        choices = self.locked, self.removed, self.waived, self.electives
        return self.period, self.group, history, self.open_slots, self.limit, choices
