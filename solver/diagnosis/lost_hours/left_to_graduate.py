"""What stands between a student and graduation, whatever the timetable."""

from collections.abc import Iterable, Set
from typing import NamedTuple

from solver.model import Discipline, Problem, Student, once_per_problem, union
from solver.model.eligibility import elective_quotas
from solver.model.parts import with_parts
from solver.model.ready_and_wanted import is_ready, record_of

_SHORTEST_DEGREE = 4
"""The fewest periods that a degree has."""
_PASSED_FOR_EACH_LEFT = 8


class Debt(NamedTuple):
    """An equivalence class still to be passed, and the owed discipline that stands for it."""

    equivalence_class: str
    discipline: Discipline
    periods_late: int
    """How many periods ago it was due: 0 in the student's own period, negative for a later one."""
    is_open: bool
    """Whether the student is ready for it, and the coordinator has not removed it."""

    @property
    def is_due(self) -> bool:
        """Whether it is due or overdue. What waits for a prerequisite is not due yet."""
        return self.is_open and self.periods_late >= 0


class Debts:
    """All that one student has yet to pass."""

    def __init__(self, problem: Problem, student: Student) -> None:
        self.problem, self.student = problem, student
        record = record_of(problem, student)
        self._period, self._passed = record.period, len(record.passed)
        removed = problem.coverage.classes_of(student.removed)
        described, undescribed = [], set()
        for key in sorted(student.owed):
            its_class, discipline = problem.equivalence_class(key), problem.disciplines.get(key)
            if its_class in record.passed:
                continue
            if discipline is None:
                undescribed.add(its_class)
            elif not discipline.part_of:
                late = record.periods_late(discipline)
                is_open = its_class not in removed and is_ready(problem, record, discipline)
                described.append(Debt(its_class, discipline, late, is_open))
        self.by_class: dict[str, Debt] = {}
        """The debts by equivalence class. The nearest to being taken come first."""
        for debt in sorted(described, key=self._distance):
            self.by_class.setdefault(debt.equivalence_class, debt)
        self.undescribed = undescribed - self.by_class.keys()
        """Owed ids of which the data gives neither load nor period."""

    def _distance(self, debt: Debt) -> tuple[bool, bool, int]:
        is_offered = debt.equivalence_class in self.problem.offerings_covering
        return not debt.is_open, not is_offered, -debt.periods_late

    def left_after(self, settled: Set[str] = frozenset()) -> list[Debt]:
        """What is still owed once those equivalence classes are passed. Of a group of electives,
        only as many count as its quota asks for."""
        left = [debt for key, debt in self.by_class.items() if key not in settled]
        for classes, most in elective_quotas(self.problem, self.student):
            needed = max(most - len(classes & settled), 0)
            spared = [debt for debt in left if debt.equivalence_class in classes][needed:]
            left = [debt for debt in left if debt not in spared]
        return left

    def load_of(self, debts: Iterable[Debt]) -> int:
        return sum(record.load for record in self._with_parts(debts))

    def _with_parts(self, debts: Iterable[Debt]) -> list[Discipline]:
        return [one for debt in debts for one in with_parts(self.problem, debt.discipline)]

    @property
    def has_overdue(self) -> bool:
        return any(debt.periods_late > 0 for debt in self.left_after())

    @property
    def is_near_the_end(self) -> bool:
        """Whether the student is in the last year, or has passed nearly all. Owing little does not
        show it: the data of a new course, or a file made for one term, lists nothing later."""
        left = self.left_after()
        if self.undescribed or not left:
            return False
        if self._passed >= _PASSED_FOR_EACH_LEFT * len(left):
            return True
        latest = min(left, key=lambda debt: debt.periods_late).discipline
        return self._period >= _last_years(self.problem)[latest.course]

    @property
    def could_end_this_term(self) -> bool:
        """Whether the student may take all that is left at once, and has the time for it."""
        left, ahead = self.left_after(), self.problem.periods_ahead
        if not self.is_near_the_end or not all(debt.is_open for debt in left):
            return False
        if ahead is not None and any(-debt.periods_late > ahead for debt in left):
            return False
        if self.student.limit is not None and self.load_of(left) > self.student.limit:
            return False
        return sum(record.slot_count for record in self._with_parts(left)) <= self._shift_length()

    def _shift_length(self) -> int:
        """The slots in which the student's cohort meets, and the student can come."""
        problem, student = self.problem, self.student
        shift = union(
            problem.offerings[key].open_slots
            for cohort, keys in problem.offerings_by_cohort.items()
            if (cohort.period, cohort.group) == (student.period, student.group)
            for key in keys
        )
        return (student.open_slots & (shift or problem.week.all_slots)).bit_count()


@once_per_problem
def _last_years(problem: Problem) -> dict[str, int]:
    """By course, the period in which its last year starts. A course that seems too short to be a
    degree, in a college that has longer ones, is still being written."""
    ends: dict[str, int] = {}
    for discipline in problem.disciplines.values():
        ends[discipline.course] = max(discipline.period, ends.get(discipline.course, 0))
    earliest = min(_SHORTEST_DEGREE, max(ends.values(), default=0) - 1)
    return {course: max(end - 1, earliest) for course, end in ends.items()}
