"""One term's timetabling problem, as frozen data."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from solver.model.comfort import DEFAULT_WEIGHTS, Comfort
from solver.model.records import Cohort, Discipline, Ids, Offering, Professor, Student
from solver.model.week import Week
from solver.text import plain_name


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
        """Where `solver.model.eligibility` keeps its answers, by the student's situation."""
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
