"""Give every student a grade."""

from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.budget import Budget
from solver.grades.kernel import best_grades, new_scratch
from solver.grades.packing import Packed
from solver.grades.profiles import Grade, profiles_of, scarce_offerings
from solver.grades.seats import Seating
from solver.jit import Array
from solver.model import Grades, Problem, Timetable
from solver.rules.grades import is_legal_grade

NODE_BUDGET = 50_000
"""About ten times what the widest real student needs."""


class Graded(NamedTuple):
    """Everyone's grades, with their hours and their classes with the own cohort."""

    grades: Grades
    hours: int
    own: int
    proved: bool
    """False when some student had too many options to prove a grade best in the time."""


class Grader:
    """Built once for a problem, and asked about any number of timetables."""

    def __init__(self, problem: Problem, any_placement: bool = False) -> None:
        self.problem, self._any_placement = problem, any_placement
        self.profiles = profiles_of(problem, any_placement)
        self.scarce = scarce_offerings(problem, self.profiles)

    @cached_property
    def packed(self) -> Packed:
        return Packed(self.problem, self.profiles, self._any_placement)

    def grade(
        self, timetable: Timetable, seconds: float = 0.0, stop: Callable[[], bool] | None = None
    ) -> Graded:
        """Exact at once for nearly every college. `seconds` is spent only where seats run out, or
        on students with hundreds of options; with none, those get a quick, legal answer."""
        budget, classes = Budget(seconds, stop=stop), self.packed.classes(timetable)
        taken, unproved = self._search(classes)
        best = self.packed.grades(taken)
        wide = np.flatnonzero(unproved).tolist()
        for done, p in enumerate(wide):
            if budget.interrupted():
                break
            from solver.grades.exact import best_wide_grade

            share = budget.seconds_left / (len(wide) - done)
            best[p], proved = best_wide_grade(self.profiles[p], timetable, best[p], budget, share)
            unproved[p] = not proved
        grades = self.by_student(best)
        if self.scarce:
            seating = Seating(self.problem, self.packed, classes, self.scarce)
            grades |= seating.share(best, budget)
        return Graded(grades, *self.worth(grades), not unproved.any())

    def by_student(self, by_profile: list[Grade]) -> dict[str, Grade]:
        return {
            key: grade
            for p, grade in zip(self.profiles, by_profile, strict=True)
            for key in p.students
        }

    def steady(self, timetable: Timetable, grades: Grades, previous: Grades) -> Grades:
        """The same grades, except that a student keeps a previous one that is still as good."""
        kept = dict(grades)
        for profile in self.profiles:
            if not any(option.offering in self.scarce for option in profile.options):
                for key in profile.students:
                    old = previous.get(key, grades[key])
                    if old == grades[key]:
                        continue
                    as_good = profile.worth(old) == profile.worth(grades[key])
                    if as_good and is_legal_grade(self.problem, timetable, key, old):
                        kept[key] = old
        return kept

    def hours(self, timetable: Timetable) -> int:
        """What `grade` would give, without the work of listing the grades."""
        if self.scarce:
            return self.grade(timetable).hours
        taken, _ = self._search(self.packed.classes(timetable))
        profiles, options, _ = self.packed.demand
        return int(options["load"][taken] @ profiles["weight"][options["profile"][taken]])

    def _search(self, classes: Array) -> tuple[Array, Array]:
        demand = self.packed.demand
        taken = np.zeros(len(demand.options), np.bool_)
        unproved = np.zeros(len(demand.profiles), np.bool_)
        best_grades(demand, new_scratch(demand), classes, NODE_BUDGET, taken, unproved)
        return taken, unproved

    def worth(self, grades: Grades) -> tuple[int, int]:
        """The student-hours, and the classes taken with the own cohort."""
        hours = own = 0
        for profile in self.profiles:
            weights: dict[Grade, int] = defaultdict(int)
            for key in profile.students:
                weights[grades[key]] += self.problem.students[key].weight
            for grade, weight in weights.items():
                grade_hours, grade_own = profile.worth(grade)
                hours += weight * grade_hours
                own += weight * grade_own
        return hours, own
