"""What a student's grade still has room for. The advice on lost hours starts from this."""

from collections.abc import Set

from solver.model import Problem, Student
from solver.model.eligibility import Quota, elective_quotas, eligible


class SpareHours:
    """The hours, slots and electives that a grade leaves. Hours with no slot count against the
    weekly limit alone."""

    def __init__(self, problem: Problem, student: Student, grade: tuple[str, ...]) -> None:
        self._student = student
        self._load = sum(map(problem.load, grade))
        self._slots = sum(map(problem.grid_hours, grade))
        self._quotas = elective_quotas(problem, student)
        options = eligible(problem, student)
        self.settled = {one for key in grade if key in options for one in options[key].settles}
        """The wanted equivalence classes that the grade, which may be outdated, counts for."""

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
