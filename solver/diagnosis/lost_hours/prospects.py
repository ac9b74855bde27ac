"""How each student fares with a grade: what it leaves out, and whether it ends their course."""

from collections.abc import Mapping
from enum import StrEnum
from itertools import islice, product
from typing import NamedTuple

from solver.diagnosis.lost_hours.left_to_graduate import Debt, Debts
from solver.diagnosis.lost_hours.missing_disciplines import Missing, Obstacle, missing_disciplines
from solver.model import Grades, Placement, Problem, Student, Timetable, once_per_problem
from solver.model.eligibility import eligible, equivalence_classes_of
from solver.model.parts import part_sections
from solver.rules.grade_rules import is_legal_grade, seats_taken
from solver.rules.hard.clash import overlap
from solver.text import plain_name

_MOST_LEFT_BY_ONE_CLASH = 3
"""The most disciplines that one clash is blamed for, since it keeps co-requisites out too."""
_MOST_WAYS_LISTED = 200
_MENDED_BY_A_REPAIR = (Obstacle.CLASH, Obstacle.NO_SEAT)


class Want(StrEnum):
    """Why a grade lacks something, where an `Obstacle` would not say what to mend."""

    NOTHING_OWED = "nothing_owed"
    UNDESCRIBED = "undescribed"
    """All that is owed is known only by its id."""
    NAMESAKE = "namesake"
    """It is not offered, but a discipline of the same name is."""
    LOCKS = "locks"
    """The locked classes do not fit together."""


Cause = Obstacle | Want
_NEAREST_FIRST: list[Cause] = [Want.LOCKS, *Obstacle]
_NEAREST_FIRST.insert(_NEAREST_FIRST.index(Obstacle.NOT_OFFERED), Want.NAMESAKE)


class Prospect(NamedTuple):
    """One student's grade, beside what they owe."""

    due: int
    """How many disciplines are due or overdue."""
    left_out: tuple[tuple[str, Cause], ...]
    """Those of them that the grade lacks, the nearest miss first."""
    overdue_left_out: tuple[str, ...]
    period_load: int
    """The hours of the student's own period."""
    ahead: tuple[str, ...]
    """The disciplines in the grade that belong to later periods."""
    owes_more: bool
    """Whether anything would be left after passing the grade."""
    graduates: bool
    near_miss: Missing | None
    """The one clash or seat that keeps the student from graduating."""
    why_empty: Cause | None
    """For an empty grade: the first cause in `left_out`, if anything is due."""


def prospects_of(
    problem: Problem, timetable: Timetable, grades: Grades, seats: Mapping[str, int] | None = None
) -> dict[str, Prospect]:
    """Each student's prospect. Those who have the same situation and grade share one. Give the
    `seats` that are taken if these grades are not everyone's."""
    seats = seats_taken(problem, grades) if seats is None else seats
    known: dict[object, Prospect] = {}
    prospects = {}
    for key, grade in grades.items():
        student = problem.students[key]
        case = student.situation, student.weight, grade
        if case not in known:
            known[case] = _Assessment(problem, timetable, student, grade, seats).prospect()
        prospects[key] = known[case]
    return prospects


def grades_to_keep(
    problem: Problem, timetable: Timetable, grades: Grades
) -> dict[str, tuple[str, ...]]:
    """The grades that nobody else's need may spoil: they end a course, or hold locked classes."""
    return {
        key: grades[key]
        for key, prospect in prospects_of(problem, timetable, grades).items()
        if (prospect.graduates or (problem.students[key].locked and grades[key]))
        and is_legal_grade(problem, timetable, key, grades[key])
    }


def ways_to_graduate(
    problem: Problem, timetable: Timetable, student: Student, grade: tuple[str, ...]
) -> list[tuple[str, ...]]:
    """The grades that add all that is left to this one, and that break no rule but for clashes
    and seats. Those with the shortest clash come first."""
    left = Debts(problem, student).left_after(equivalence_classes_of(problem, grade))
    options = eligible(problem, student)

    def usable(sections: list[str]) -> list[str]:
        return [key for key in sections if key in options and key in timetable]

    def with_parts(debt: Debt) -> list[tuple[str, ...]]:
        found: list[tuple[str, ...]] = []
        for key in usable(problem.offerings_covering.get(debt.equivalence_class, [])):
            parts = part_sections(problem, problem.offerings[key].discipline).values()
            found += product([key], *map(usable, parts))
        return found

    ways = []
    for added in islice(product(*map(with_parts, left)), _MOST_WAYS_LISTED):
        way = tuple(sorted(set(grade).union(*added)))
        timeless = dict.fromkeys(way, Placement.of(lessons=(), professors=()))
        fits_a_week = sum(map(problem.grid_hours, way)) <= student.open_slots.bit_count()
        if fits_a_week and is_legal_grade(problem, timeless, student.id, way):
            ways.append(way)
    return sorted(ways, key=lambda way: overlap(timetable, way)[1].bit_count())


class _Assessment:
    """One student's grade and debts, from which their `Prospect` is worked out."""

    def __init__(
        self,
        problem: Problem,
        timetable: Timetable,
        student: Student,
        grade: tuple[str, ...],
        seats: Mapping[str, int],
    ) -> None:
        self.problem, self.timetable, self.seats = problem, timetable, seats
        self.student, self.grade = student, grade
        self.debts = Debts(problem, student)
        settled = equivalence_classes_of(problem, grade)
        self.taken = [debt for key, debt in self.debts.by_class.items() if key in settled]
        self.left = self.debts.left_after(settled)

    def prospect(self) -> Prospect:
        lacking = [debt for debt in self.left if debt.is_due]
        left_out = self._causes(lacking)
        return Prospect(
            due=len(lacking) + sum(debt.is_due for debt in self.taken),
            left_out=left_out,
            overdue_left_out=tuple(debt.discipline.id for debt in lacking if debt.periods_late),
            period_load=self._period_load(),
            ahead=tuple(debt.discipline.id for debt in self.taken if debt.periods_late < 0),
            owes_more=bool(self.left or self.debts.undescribed),
            graduates=not self.left and self.debts.is_near_the_end,
            near_miss=self._near_miss(),
            why_empty=None if self.grade else self._why_empty(left_out),
        )

    def _explained(self, debts: list[Debt]) -> list[Missing]:
        if not debts:
            return []
        among = frozenset(debt.discipline.id for debt in debts)
        return missing_disciplines(
            self.problem, self.timetable, self.student, self.grade, self.seats, among=among
        )

    def _causes(self, debts: list[Debt]) -> tuple[tuple[str, Cause], ...]:
        """Why each is not in the grade, the nearest miss first. Most of what is missing is simply
        not offered, which is quick to tell."""
        covering = self.problem.offerings_covering
        offered = [debt for debt in debts if debt.equivalence_class in covering]
        found: list[tuple[str, Cause]] = []
        for missing in self._explained(offered):
            is_locked_out = missing.offerings and self._has_broken_locks()
            found.append((missing.discipline, Want.LOCKS if is_locked_out else missing.obstacle))
        for debt in debts:
            if debt.equivalence_class not in covering:
                has_namesake = plain_name(debt.discipline.name) in _names_on_offer(self.problem)
                cause = Want.NAMESAKE if has_namesake and debt.is_open else Obstacle.NOT_OFFERED
                found.append((debt.discipline.id, cause))
        return tuple(sorted(found, key=lambda one: _NEAREST_FIRST.index(one[1])))

    def _has_broken_locks(self) -> bool:
        """Whether the grade is empty because its locked classes do not fit together."""
        if self.grade or not self.student.locked:
            return False
        return not self.student.locked.isdisjoint(eligible(self.problem, self.student))

    def _period_load(self) -> int:
        """The hours of the student's period: what the cohort is offered, or what the student owes
        of that period if that is more. Many cohorts have few classes, or none."""
        own = [debt for debt in (*self.taken, *self.left) if not debt.periods_late]
        by_group = _cohort_loads(self.problem).get(self.student.period, {})
        offered = by_group.get(self.student.group, max(by_group.values(), default=0))
        return max(offered, self.debts.load_of(own))

    def _near_miss(self) -> Missing | None:
        if not 0 < len(self.left) <= _MOST_LEFT_BY_ONE_CLASH or not self.debts.is_near_the_end:
            return None
        covering = self.problem.offerings_covering
        if not all(debt.is_open and debt.equivalence_class in covering for debt in self.left):
            return None
        nearest, *others = self._explained(self.left)
        if nearest.obstacle not in _MENDED_BY_A_REPAIR:
            return None
        if any(other.obstacle is not Obstacle.COREQUISITE for other in others):
            return None
        ways = ways_to_graduate(self.problem, self.timetable, self.student, self.grade)
        return nearest if ways else None

    def _why_empty(self, left_out: tuple[tuple[str, Cause], ...]) -> Cause:
        """The nearest miss among what is due, or else among what waits for a prerequisite, or
        else among all that is owed."""
        if not self.left:
            return Want.UNDESCRIBED if self.debts.undescribed else Want.NOTHING_OWED
        if not left_out and self._has_broken_locks():
            return Want.LOCKS
        waiting = [debt for debt in self.left if debt.periods_late >= 0]
        _discipline, nearest = (left_out or self._causes(waiting) or self._causes(self.left))[0]
        return nearest


@once_per_problem
def _names_on_offer(problem: Problem) -> set[str]:
    return {plain_name(problem.discipline_of(key).name) for key in problem.offerings}


@once_per_problem
def _cohort_loads(problem: Problem) -> dict[str, dict[str, int]]:
    """By period and group, the hours on offer. Sections of one discipline count once."""
    loads: dict[str, dict[str, int]] = {}
    for cohort, keys in problem.offerings_by_cohort.items():
        certain = (key for key in keys if not problem.offerings[key].optional)
        disciplines = map(problem.discipline_of, certain)
        by_class = {problem.equivalence_class(record.id): record.load for record in disciplines}
        loads.setdefault(cohort.period, {})[cohort.group] = sum(by_class.values())
    return loads
