"""How each student fares with a grade: what it leaves out, and whether it ends their course."""

from collections.abc import Mapping
from enum import StrEnum
from itertools import islice, product
from typing import NamedTuple

from solver.diagnosis.debts import Debt, Debts
from solver.diagnosis.leeway import part_sections
from solver.diagnosis.losses import Missing, Obstacle, missing_disciplines
from solver.model import Grades, Placement, Problem, Student, Timetable, once_per_problem
from solver.model.eligibility import eligible, equivalence_classes_of
from solver.rules.grades import is_legal_grade, seats_taken
from solver.rules.hard.clash import overlap
from solver.text import plain_name

_MOST_LEFT_BY_ONE_CLASH = 3
"""A discipline that clashes keeps its co-requisites out of the grade too."""
_MOST_WAYS_LISTED = 200
_MENDED_BY_A_REPAIR = (Obstacle.CLASH, Obstacle.NO_SEAT)


class Want(StrEnum):
    """Why a grade is empty, where no one discipline is to blame."""

    NOTHING_OWED = "nothing_owed"
    UNDESCRIBED = "undescribed"
    """All that is owed is known only by its id."""
    NAMESAKE = "namesake"
    """Nothing owed is offered, but a discipline of the same name as one is."""
    LOCKS = "locks"
    """The locked classes do not fit together."""


class Prospect(NamedTuple):
    """One student's grade, beside what they owe."""

    due: int
    """How many disciplines are due or overdue."""
    left_out: tuple[tuple[str, Obstacle], ...]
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
    why_empty: Obstacle | Want | None


def prospects_of(problem: Problem, timetable: Timetable, grades: Grades) -> dict[str, Prospect]:
    """By student. Those who have the same situation and grade share one."""
    seats = seats_taken(problem, grades)
    known: dict[object, Prospect] = {}
    prospects = {}
    for key, grade in grades.items():
        student = problem.students[key]
        case = student.situation, student.weight, grade
        if case not in known:
            known[case] = _Case(problem, timetable, student, grade, seats).prospect()
        prospects[key] = known[case]
    return prospects


def grades_to_keep(
    problem: Problem, timetable: Timetable, grades: Grades
) -> dict[str, tuple[str, ...]]:
    """Those that no other student's need may spoil: they end a course, or hold locked classes."""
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


class _Case:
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
        left_out = self._obstacles(lacking)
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
        among = frozenset(debt.discipline.id for debt in debts)
        return missing_disciplines(
            self.problem, self.timetable, self.student, self.grade, self.seats, among=among
        )

    def _obstacles(self, debts: list[Debt]) -> tuple[tuple[str, Obstacle], ...]:
        """Most of what is missing is simply not offered, which is quick to tell."""
        covering = self.problem.offerings_covering
        offered = [debt for debt in debts if debt.equivalence_class in covering]
        found = [(m.discipline, m.obstacle) for m in self._explained(offered)] if offered else []
        found += [(d.discipline.id, Obstacle.NOT_OFFERED) for d in debts if d not in offered]
        return tuple(found)

    def _period_load(self) -> int:
        """What the cohort is offered, unless the student owes more of that period. Many cohorts
        have few classes, or none."""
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

    def _without_offerings(self) -> list[Debt]:
        covering = self.problem.offerings_covering
        return [d for d in self.left if d.is_open and d.equivalence_class not in covering]

    def _why_empty(self, left_out: tuple[tuple[str, Obstacle], ...]) -> Obstacle | Want:
        """The nearest miss among what is due, or else among all that is owed."""
        if not self.left:
            return Want.UNDESCRIBED if self.debts.undescribed else Want.NOTHING_OWED
        if self.student.locked & eligible(self.problem, self.student).keys():
            return Want.LOCKS
        waiting = [debt for debt in self.left if debt.periods_late >= 0 and not debt.is_open]
        obstacles = left_out + self._obstacles(waiting) or self._obstacles(self.left)
        nearest = min((obstacle for _key, obstacle in obstacles), key=list(Obstacle).index)
        names = (plain_name(debt.discipline.name) for debt in self._without_offerings())
        if nearest is Obstacle.NOT_OFFERED and not _names_on_offer(self.problem).isdisjoint(names):
            return Want.NAMESAKE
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
