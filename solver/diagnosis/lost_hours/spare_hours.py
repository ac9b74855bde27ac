"""What a student's grade still has room for. The advice on lost hours starts from this."""

from collections import Counter
from collections.abc import Iterable, Set

from solver.model import Grades, Problem, Student
from solver.model.eligibility import Quota, elective_quotas, eligible


def groups_of(problem: Problem, grades: Grades) -> list[tuple[Student, tuple[str, ...], int]]:
    """One student of each set who have the same situation and grade; the grade; how many they
    are."""
    counts: Counter[object] = Counter()
    first: dict[object, tuple[Student, tuple[str, ...]]] = {}
    for key, student in problem.students.items():
        case = student.situation, grades.get(key, ())
        counts[case] += student.weight
        first[case] = student, case[1]
    return [(*first[case], count) for case, count in counts.items()]


def settled_by(problem: Problem, student: Student, grade: Iterable[str]) -> set[str]:
    """The wanted equivalence classes that a grade counts for. It may be older than the data."""
    options = eligible(problem, student)
    return {settled for key in grade if key in options for settled in options[key].settles}


def part_sections(problem: Problem, discipline: str) -> dict[str, list[str]]:
    """By part of a discipline: the offerings that would do for it. Equivalent parts are one."""
    parts = {problem.equivalence_class(part): part for part in problem.parts.get(discipline, ())}
    return {part: problem.offerings_covering.get(its, []) for its, part in parts.items()}


class SpareHours:
    """The hours, slots and electives that a grade leaves. Hours with no slot count against the
    weekly limit alone."""

    def __init__(self, problem: Problem, student: Student, grade: tuple[str, ...]) -> None:
        self._student = student
        self._load = sum(map(problem.load, grade))
        self._slots = sum(map(problem.grid_hours, grade))
        self._quotas = elective_quotas(problem, student)
        self.settled = settled_by(problem, student, grade)

    def has_time_for(self, load: int, slots: int) -> bool:
        student = self._student
        is_within_limit = student.limit is None or self._load + load <= student.limit
        return is_within_limit and self._slots + slots <= student.open_slots.bit_count()

    def quota_against(self, classes: Set[str]) -> Quota | None:
        """A quota of electives that these equivalence classes would take the grade past."""
        for quota in self._quotas:
            added = quota.classes & classes
            if added and len(added | (quota.classes & self.settled)) > quota.most:
                return quota
        return None

    def may_settle(self, classes: Set[str]) -> bool:
        return self.settled.isdisjoint(classes) and self.quota_against(classes) is None

    def spend(self, load: int, slots: int, classes: Set[str]) -> None:
        """Count one more discipline as taken."""
        self._load += load
        self._slots += slots
        self.settled |= classes
