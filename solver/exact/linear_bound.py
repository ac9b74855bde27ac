"""A bound from a linear programme of the whole college: what seats, students' availability and
classes that must meet at once force to be lost.

A class may be spread thinly over many slots, and a student may take a part of it. Every real
timetable with its grades is one such solution, so the programme's best is an upper limit.
"""

from collections import defaultdict
from collections.abc import Mapping
from functools import partial
from math import floor
from typing import Any

from ortools.linear_solver import pywraplp

from solver.grades.arrays import HOUR
from solver.grades.packing import Packed
from solver.grades.profiles import Option, Profile
from solver.model import Problem, mask_of, slots_of
from solver.rules.domains import domains_of
from solver.time_budget import Budget, wait_for

_TOLERANCE = 1e-6


def linear_bound(problem: Problem, packed: Packed, budget: Budget) -> int | None:
    """A bound on hours, or None if the time runs out. `packed` must have no prices."""
    programme = Programme(problem)
    if programme.add_students(packed, budget) and programme.solve(budget):
        return rounded_down(programme.solver.Objective().Value())
    return None


def rounded_down(hours: float) -> int:
    """A programme's value as a bound, allowing for the error in its arithmetic."""
    return floor(hours * (1 + _TOLERANCE) + _TOLERANCE)


def has_something_to_say(problem: Problem) -> bool:
    """Whether, seats aside, the programme knows more than the profiles' own ceilings."""
    all_slots = problem.week.all_slots
    some_are_busy = any(student.open_slots != all_slots for student in problem.students.values())
    return some_are_busy or any(certain_slots(problem, key) for key in problem.offerings)


def certain_slots(problem: Problem, key: str) -> int:
    """The slots that an offering holds in every legal timetable."""
    domains = domains_of(problem)
    reach = domains.reach[key]
    certain = domains.required_slots.get(key, 0)
    if reach.bit_count() <= 2 * problem.slot_count(key):
        certain |= mask_of(n for n in slots_of(reach) if not problem.fits(key, reach & ~(1 << n)))
    return certain


class Programme:
    """The linear programme, with every class open. `open_classes_bound.py` adds the choice."""

    def __init__(self, problem: Problem, solver: str = "GLOP") -> None:
        self.problem, self.reach = problem, domains_of(problem).reach
        self.solver = pywraplp.Solver.CreateSolver(solver)
        self.certain = {key: certain_slots(problem, key) for key in problem.offerings}
        self.students: dict[str, dict[Any, float]] = defaultdict(dict)
        """By offering: the share of each profile that takes it, and that profile's weight."""
        self.status = self.solver.NOT_SOLVED
        self._times: dict[str, dict[int, Any]] = {}
        self._attendable: dict[tuple[str, int], Any] = {}

    def at_most(self, limit: float, terms: Mapping[Any, float]) -> None:
        constraint = self.solver.Constraint(-self.solver.infinity(), limit)
        for variable, coefficient in terms.items():
            constraint.SetCoefficient(variable, coefficient)

    def add_students(self, packed: Packed, budget: Budget) -> bool:
        """Add every profile, and the limits on seats. Returns False if the time ran out."""
        for profile, ceiling in zip(packed.profiles, packed.ceilings(), strict=True):
            if budget.interrupted():
                return False
            self._add(profile, ceiling // HOUR)
        for key, terms in self.students.items():
            seats = self.problem.most_seats(key)
            if seats is not None and seats < sum(terms.values()):
                self.limit_seats(key, seats)
        return True

    def limit_seats(self, key: str, seats: int) -> None:
        self.at_most(seats, self.students[key])

    def _add(self, profile: Profile, ceiling: int) -> None:
        takes = {option: self.solver.NumVar(0, 1, "") for option in profile.options}
        by_class: dict[object, list[Option]] = defaultdict(list)
        by_slot: dict[int, list[Option]] = defaultdict(list)
        for option, taken in takes.items():
            self.solver.Objective().SetCoefficient(taken, profile.weight * option.load)
            self.students[option.offering][taken] = profile.weight
            by_class[option.settles].append(option)
            for slot in slots_of(self.certain[option.offering]):
                by_slot[slot].append(option)
            if self.reach[option.offering] & ~profile.open_slots:
                self.at_most(0, {taken: 1, self._fits(option.offering, profile.open_slots): -1})
        self.at_most(ceiling, {taken: option.load for option, taken in takes.items()})
        for equivalents in by_class.values():
            if len(equivalents) > 1:
                self.at_most(1, {takes[option]: 1 for option in equivalents})
        for rivals in dict.fromkeys(map(tuple, by_slot.values())):
            if len(rivals) > 1:
                shares = (self.problem.share_of_weeks(option.offering) for option in rivals)
                self.at_most(1, dict(zip(map(takes.get, rivals), shares, strict=True)))
        for options in by_class.values():
            for needed in sorted({key for option in options for key in option.needs}):
                needing = {takes[option]: 1.0 for option in options if needed in option.needs}
                meeting = {takes[option]: -1.0 for option in takes if needed in option.meets}
                self.at_most(0, needing | meeting)
        for quota in profile.quotas:
            self.at_most(quota.most, {takes[option]: option.use_of(quota) for option in takes})

    def _fits(self, key: str, open_slots: int) -> Any:
        """A variable that is at most the share of a class that lies in a student's open slots."""
        usable = self.reach[key] & open_slots
        if key not in self._times:
            self._times[key] = {
                slot: self.solver.NumVar(0, 1, "") for slot in slots_of(self.reach[key])
            }
            self.at_most(self.problem.slot_count(key), dict.fromkeys(self._times[key].values(), 1))
        if (key, usable) not in self._attendable:
            fits = self._attendable[key, usable] = self.solver.NumVar(0, 1, "")
            inside = {self._times[key][slot]: -1.0 for slot in slots_of(usable)}
            self.at_most(0, {fits: self.problem.slot_count(key)} | inside)
        return self._attendable[key, usable]

    def solve(self, budget: Budget) -> bool:
        """Maximise the hours. Returns whether it was solved to the end."""
        self.solver.Objective().SetMaximization()
        self.solver.SetTimeLimit(max(int(budget.seconds_left * 1000), 1))
        exactly = pywraplp.MPSolverParameters()
        exactly.SetDoubleParam(exactly.RELATIVE_MIP_GAP, 0)
        solve = partial(self.solver.Solve, exactly)
        self.status = wait_for(solve, budget, interrupt=self.solver.InterruptSolve)
        return bool(self.status == self.solver.OPTIMAL)
