"""Which of the classes that the next term could have are worth opening."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from courses import models
from courses.problem.term_data import TermData
from solver.model import (
    Problem,
    alike_students,
    as_needed,
    eligible,
    expected_sizes,
    union,
    whole_of,
    with_only,
)


@dataclass
class _Section:
    """One cohort's classes of one discipline, with its parts and subgroups. They open together."""

    choice: str
    """A key made of its course, period, shift and discipline."""
    cohort: models.Cohort
    offerings: list[str] = field(default_factory=list)
    own_students: int = 0
    """How many of the cohort's own students could take it."""
    size: int = 0
    """How many students of any cohort it would have."""


class Unopened(NamedTuple):
    """A discipline that too few students need, or that does not fit its cohort's week."""

    key: str
    """A name for the choice, which is the same in the preview and when the term is made."""
    name: str
    cohort: str
    students: int
    lacks_time: bool
    is_forced: bool
    """Whether the coordinator has it opened all the same."""


class ClassesToOpen:
    """Chooses among the proposed offerings. Those of `untouched` cohorts stay whatever their size.

    A cohort gets a class of its own if enough of its students need it. Smaller cohorts of the same
    period and shift attend that class, or share one if together they are enough. A cohort whose
    students owe more than its week can hold gets the classes that most need.
    """

    def __init__(
        self, data: TermData, fewest: int, forced: Collection[str], untouched: Collection[int]
    ) -> None:
        self._data, self._fewest, self._forced = data, fewest, forced
        self._students = {
            alike[0].id: replace(alike[0], weight=sum(student.weight for student in alike))
            for alike in alike_students(data.problem)
        }
        """One student for all who are in the same situation, with the weight of them all."""
        self.unopened: list[Unopened] = []
        self.problem = replace(as_needed(data.problem), students=self._students)
        self.sizes = expected_sizes(self.problem)
        fixed = {key for key, row in data.offerings.items() if row.cohort_id in untouched}
        wanted = defaultdict(list)
        for sections in self._sections(self.sizes.keys() - fixed):
            for section in self._with_enough_students(sections):
                wanted[section.cohort.pk].append(section)
        kept = fixed.union(*map(self._fitting_the_week, wanted.values()))
        while len(kept) < len(self.sizes):  # a class is empty if its co-requisite was not opened
            self.problem = with_only(self.problem, kept)
            self.sizes = expected_sizes(self.problem)
            kept = {key for key, size in self.sizes.items() if size or key in fixed}

    def without_a_class(self) -> Counter[int]:
        """By the cohort's row number: its students who could take none of the opened classes."""
        counts: Counter[int] = Counter()
        for code, student in self._students.items():
            if not eligible(self.problem, student):
                counts[self._data.students[code].cohort.pk] += student.weight
        return counts

    def _sections(self, offerings: Collection[str]) -> list[list[_Section]]:
        """The offerings as sections, in one list for each `choice`."""
        problem, own = self.problem, Counter[str]()
        for student in self._students.values():
            for key in eligible(problem, student):
                if problem.is_own(student, key):
                    own[key] += student.weight
        found: dict[str, dict[int, _Section]] = defaultdict(dict)
        for key in sorted(offerings):
            cohort = self._data.cohorts[problem.offerings[key].cohorts[0]]
            discipline = problem.discipline_of(key)
            whole = self._data.discipline_pks[whole_of(problem, discipline.id)]
            choice = f"{cohort.course_id}-{cohort.period}-{whole}-{cohort.shift or ''}"
            section = found[choice].setdefault(cohort.pk, _Section(choice, cohort))
            section.offerings.append(key)
            if not discipline.part_of:
                section.own_students = max(section.own_students, own[key])
                section.size += self.sizes[key]
        return [list(sections.values()) for sections in found.values()]

    def _with_enough_students(self, sections: list[_Section]) -> list[_Section]:
        if enough := [one for one in sections if min(one.own_students, one.size) >= self._fewest]:
            return enough
        largest = max(sections, key=lambda one: one.own_students)
        shared = replace(largest, size=sum(one.size for one in sections))
        if not shared.own_students or not shared.size:
            return []
        if shared.size < self._fewest:
            self._leave_out(shared, lacks_time=False)
        return [shared] if shared.size >= self._fewest or shared.choice in self._forced else []

    def _fitting_the_week(self, sections: list[_Section]) -> list[str]:
        """The offerings of as many of a cohort's sections as its week holds, fullest first."""
        offerings = self.problem.offerings
        week = union(offerings[key].open_slots for one in sections for key in one.offerings)
        kept: list[str] = []
        for one in sorted(sections, key=lambda one: -one.size):
            fits = _slots_needed(self.problem, kept + one.offerings) <= week.bit_count()
            if not fits and one.size >= self._fewest:  # a smaller one is listed already
                self._leave_out(one, lacks_time=True)
            if fits or one.choice in self._forced:
                kept += one.offerings
        return kept

    def _leave_out(self, section: _Section, lacks_time: bool) -> None:
        whole = whole_of(self.problem, self.problem.offerings[section.offerings[0]].discipline)
        self.unopened.append(
            Unopened(
                key=section.choice,
                name=self.problem.disciplines[whole].name,
                cohort=str(section.cohort),
                students=section.size,
                lacks_time=lacks_time,
                is_forced=section.choice in self._forced,
            )
        )


def _slots_needed(problem: Problem, offerings: list[str]) -> int:
    """The slots that these offerings take in the week of their cohort's busiest subgroup."""
    slots: Counter[str | None] = Counter()
    for key in offerings:
        slots[problem.offerings[key].subgroup] += problem.grid_hours(key)
    return slots.pop(None, 0) + max(slots.values(), default=0)
