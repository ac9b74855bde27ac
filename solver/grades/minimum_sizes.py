"""Bring optional classes up to their minimum size.

Left to themselves, students take their best grade, and a second section gets only those who do not
fit in the first. So some are moved, those who lose least first. It is a heuristic: a class that it
cannot fill is closed by whoever asked.
"""

from collections import defaultdict
from collections.abc import Iterable

from solver.grades.arrays import HOUR
from solver.grades.best_grade import new_scratch
from solver.grades.packing import Packed
from solver.grades.profiles import Grade, Option
from solver.model import Grades, Timetable, minimums
from solver.rules.grade_rules import seats_taken


class Filler:
    """One timetable's grades, while they are changed. `packed` holds all the profiles."""

    def __init__(self, packed: Packed, timetable: Timetable, grades: Grades) -> None:
        self.packed, self.problem, self.timetable = packed, packed.problem, timetable
        self.grades = dict(grades)
        self.sizes = seats_taken(self.problem, grades)
        self.least = minimums(self.problem)
        self._classes, self._scratch = packed.classes(timetable), new_scratch(packed.demand)
        self._seats = self._classes["seats"].tolist()
        self._known: dict[tuple[int, frozenset[str]], Grade] = {}
        self._profile_of = {
            student: p for p, profile in enumerate(packed.profiles) for student in profile.students
        }
        self._takers: dict[str, list[str]] = defaultdict(list)
        for profile in packed.profiles:
            for option in profile.options:
                self._takers[option.offering] += profile.students

    def filled(self) -> Grades:
        """Fill the classes that can be. Whoever is not needed for that gets their best grade."""
        placed = (key for key in self.least if key in self.timetable)
        for key in sorted(placed, key=self._shortfall):
            if self._shortfall(key) > 0:
                self._fill(key)
        has_changed = True
        while has_changed:
            has_changed = sum(map(self._improve, self._profile_of)) > 0
        return self.grades

    def _shortfall(self, key: str) -> int:
        return self.least.get(key, 0) - self.sizes[key]

    def _weight(self, student: str) -> int:
        return self.problem.students[student].weight

    def _worth(self, student: str, grade: Grade) -> tuple[int, int]:
        return self.packed.profiles[self._profile_of[student]].worth(grade)

    def _give(self, student: str, grade: Grade) -> None:
        self.sizes.subtract(dict.fromkeys(self.grades[student], self._weight(student)))
        self.sizes.update(dict.fromkeys(grade, self._weight(student)))
        self.grades[student] = grade

    def _fill(self, key: str) -> None:
        """Move students into a class until it has its minimum, or else move nobody."""
        losses = {}
        for student in self._takers[key]:
            if key not in self.grades[student] and (grade := self._grade_with(student, key)):
                had, gets = self._worth(student, self.grades[student]), self._worth(student, grade)
                losses[student] = had[0] - gets[0], had[1] - gets[1], self._weight(student)
        before = {}
        for student in sorted(losses, key=losses.__getitem__):
            if grade := self._grade_with(student, key):
                before[student] = self.grades[student]
                self._give(student, grade)
            if self._shortfall(key) <= 0:
                return
        for student, grade in before.items():
            self._give(student, grade)

    def _improve(self, student: str) -> bool:
        """Give a student a better grade, if no class then falls short. Returns whether it did."""
        p, had = self._profile_of[student], self._worth(student, self.grades[student])
        if had[0] * HOUR + had[1] >= self.packed.demand.profiles[p]["ceiling"]:
            return False
        grade = self._best_holding(student, self._needed_in(student))
        if grade is None or self._worth(student, grade) <= had:
            return False
        self._give(student, grade)
        return True

    def _needed_in(self, student: str) -> list[str]:
        """The classes that would fall short without the student."""
        guarded = (key for key in self.grades[student] if key in self.least)
        return [key for key in guarded if -self._weight(student) < self._shortfall(key) <= 0]

    def _grade_with(self, student: str, key: str) -> Grade | None:
        return self._best_holding(student, [key, *self._needed_in(student)])

    def _best_holding(self, student: str, kept: list[str]) -> Grade | None:
        """A student's best grade with the `kept` classes. Shutting out all that is in their way
        nearly always gives it. If a limit on hours leaves one out, it is built around them."""
        p = self._profile_of[student]
        options = {option.offering: option for option in self.packed.profiles[p].options}
        shut_out = frozenset(
            key
            for key, option in options.items()
            if not self._has_seat(student, key)
            or any(self._exclude_each_other(option, options[other]) for other in kept)
        )
        if not shut_out.isdisjoint(kept):
            return None
        best = self._best_without(p, shut_out)
        return best if set(kept) <= set(best) else self._built_around(p, kept, best)

    def _exclude_each_other(self, one: Option, other: Option) -> bool:
        meet_at_once = self.timetable[one.offering].times & self.timetable[other.offering].times
        return one != other and (bool(meet_at_once) or one.settles == other.settles)

    def _has_seat(self, student: str, key: str) -> bool:
        free = self._seats[self.packed.index[key]] - self.sizes[key]
        return key in self.grades[student] or free >= self._weight(student)

    def _best_without(self, p: int, shut_out: frozenset[str]) -> Grade:
        if (p, shut_out) not in self._known:
            best = self.packed.best_without(self._scratch, self._classes, p, shut_out)
            self._known[p, shut_out] = best
        return self._known[p, shut_out]

    def _built_around(self, p: int, kept: list[str], others: Iterable[str]) -> Grade | None:
        profile = self.packed.profiles[p]
        options = {option.offering: option for option in profile.options}
        grade = [options[key] for key in kept]
        if any(self.timetable[key].slots & ~profile.open_slots for key in kept):
            return None
        for key in others:
            if key not in kept and profile.allows([*grade, options[key]]):
                grade.append(options[key])
        return tuple(sorted(option.offering for option in grade)) if profile.allows(grade) else None
