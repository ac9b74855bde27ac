"""One model of a whole college, which only the smallest can afford."""

from dataclasses import replace
from math import floor

from solver.budget import Budget
from solver.cp_sat import run
from solver.exact.hours import HoursModel
from solver.exact.timetables import TimetableModel
from solver.grades.arrays import HOUR
from solver.grades.packing import Packed
from solver.grades.profiles import scarce_offerings
from solver.model import Problem, Timetable


def solve_whole(
    problem: Problem, packed: Packed, start: Timetable | None, budget: Budget, threads: int
) -> tuple[Timetable | None, int | None]:
    """A timetable and a bound, as far as the time allows. `packed` must have no prices."""
    scarce = scarce_offerings(problem, packed.profiles)
    profiles, ceilings = [], []
    for profile, value in zip(packed.profiles, packed.ceilings(), strict=True):
        shares = [profile.weight]
        if any(option.offering in scarce for option in profile.options):
            shares = [problem.students[key].weight for key in profile.students]
        profiles += [replace(profile, weight=weight) for weight in shares]
        ceilings += [value // HOUR] * len(shares)
    timetables = TimetableModel(problem, problem.offerings)
    HoursModel(timetables).maximise(profiles, ceilings)
    if start:
        timetables.hint(start)
    solver, found, _ = run(timetables.model, budget, budget.seconds_left, threads)
    if not found:
        return None, None
    return timetables.timetable(solver), floor(solver.best_objective_bound + 1e-6)
