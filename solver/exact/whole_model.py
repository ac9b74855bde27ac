"""One model of a whole college, which only the smallest can afford."""

from collections.abc import Callable
from dataclasses import replace
from math import floor
from typing import NamedTuple

from ortools.sat.python.cp_model import LinearExpr

from solver.cp_sat import CORE_SEARCH, run
from solver.exact.hours_model import HoursModel
from solver.exact.timetable_model import TimetableModel
from solver.grades.arrays import HOUR
from solver.grades.packing import Packed
from solver.grades.profiles import scarce_offerings
from solver.model import Grades, Problem, Timetable, minimums, teaching_hours
from solver.time_budget import Budget


class Solution(NamedTuple):
    timetable: Timetable
    grades: Grades
    bound: int
    """A proved limit on whatever was maximised."""


LaterAim = Callable[[int, Timetable, Budget], Solution | None]
"""A method of `WholeModel` that chooses among the timetables with so many hours."""


class WholeModel:
    """A CP-SAT model of a timetable with everyone's grade. `packed` must have no prices."""

    def __init__(self, problem: Problem, packed: Packed) -> None:
        limited = scarce_offerings(problem, packed.profiles).keys() | minimums(problem).keys()
        self.timetables = TimetableModel(problem, problem.offerings)
        self.grades = HoursModel(self.timetables)
        totals = []
        for profile, ceiling in zip(packed.profiles, packed.ceilings(), strict=True):
            groups = [profile]
            if any(option.offering in limited for option in profile.options):
                # A class that can be too full or too empty may part students who are alike.
                groups = [
                    replace(profile, weight=problem.students[key].weight, students=[key])
                    for key in profile.students
                ]
            for group in groups:
                hours = self.grades.add(group)
                self.grades.model.add(hours <= ceiling // HOUR)
                totals.append(group.weight * hours)
        self.grades.limit_sizes()
        self.hours = LinearExpr.sum(totals)

    def most_hours(
        self, start: Timetable | None, budget: Budget, threads: int, by_cores: bool = False
    ) -> Solution | None:
        """Maximise the hours, as far as the time allows. A search `by_cores` proves most small
        colleges many times sooner, but it has little to show until it does."""
        self.grades.model.maximize(self.hours)
        return self._solve(start, budget, threads, by_cores)

    def fewest_teaching_hours(
        self, hours: int, start: Timetable, budget: Budget
    ) -> Solution | None:
        """Minimise the teaching hours, among timetables with at least these hours."""
        self.grades.model.add(self.hours >= hours)
        self.grades.model.minimize(self.timetables.teaching_hours())
        return self._solve(start, budget, threads=1, by_cores=False)

    def most_with_own_cohort(self, hours: int, start: Timetable, budget: Budget) -> Solution | None:
        """Maximise own-cohort classes, with these hours and no more teaching hours than `start`."""
        paid = teaching_hours(self.timetables.problem, start)
        self.grades.model.add(self.hours >= hours)
        self.grades.model.add(self.timetables.teaching_hours() <= paid)
        self.grades.model.maximize(self.grades.own_cohort())
        return self._solve(start, budget, threads=1, by_cores=True)

    def _solve(
        self, start: Timetable | None, budget: Budget, threads: int, by_cores: bool
    ) -> Solution | None:
        if start:
            self.timetables.hint(start)
        model, seconds = self.timetables.model, budget.seconds_left
        if by_cores:
            solver, found, _ = run(model, budget, seconds, 1, **CORE_SEARCH)
        else:
            solver, found, _ = run(model, budget, seconds, threads)
        if not found:
            return None
        bound = floor(solver.best_objective_bound + 1e-6)
        return Solution(self.timetables.timetable(solver), self.grades.found(solver), bound)
