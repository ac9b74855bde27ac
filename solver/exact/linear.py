"""A bound from a linear programme of the whole college: what seats, students' availability and
classes that must meet at once force to be lost.

A class may be spread thinly over many slots, and a student may take a part of it. Every real
timetable with its grades is one such solution, so the programme's best is an upper limit.
"""

from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor, wait
from math import floor
from typing import Any

from ortools.linear_solver import pywraplp

from solver.budget import Budget
from solver.grades.arrays import HOUR
from solver.grades.packing import Packed
from solver.grades.profiles import Option, Profile
from solver.model import Problem, slots_of
from solver.rules.domains import domains_of

_TOLERANCE = 1e-6


def linear_bound(problem: Problem, packed: Packed, budget: Budget) -> int | None:
    """None if the time ran out. `packed` must have no prices."""
    programme = _Programme(problem)
    for profile, ceiling in zip(packed.profiles, packed.ceilings(), strict=True):
        if budget.interrupted():
            return None
        programme.add(profile, ceiling // HOUR)
    return programme.solve(budget)


def has_something_to_say(problem: Problem) -> bool:
    """Whether, seats aside, the programme knows more than the profiles' own ceilings."""
    all_slots = problem.week.all_slots
    return any(student.open_slots != all_slots for student in problem.students.values()) or any(
        certain_slots(problem, key) for key in problem.offerings
    )


def certain_slots(problem: Problem, key: str) -> int:
    """The slots that an offering holds in every legal timetable."""
    domains = domains_of(problem)
    reach = domains.reach[key]
    certain = domains.required_slots.get(key, 0)
    for slot in slots_of(reach) if reach.bit_count() <= 2 * problem.slot_count(key) else ():
        if not problem.fits(key, reach & ~(1 << slot)):
            certain |= 1 << slot
    return certain


class _Programme:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.reach = problem, domains_of(problem).reach
        self.solver = pywraplp.Solver.CreateSolver("GLOP")
        self.certain = {key: certain_slots(problem, key) for key in problem.offerings}
        self._seats: dict[str, dict[Any, float]] = defaultdict(dict)
        self._times: dict[str, dict[int, Any]] = {}
        self._attendable: dict[tuple[str, int], Any] = {}

    def _at_most(self, limit: float, terms: dict[Any, float]) -> None:
        constraint = self.solver.Constraint(-self.solver.infinity(), limit)
        for variable, coefficient in terms.items():
            constraint.SetCoefficient(variable, coefficient)

    def add(self, profile: Profile, ceiling: int) -> None:
        takes = {option: self.solver.NumVar(0, 1, "") for option in profile.options}
        by_class: dict[object, list[Option]] = defaultdict(list)
        by_slot: dict[int, list[Option]] = defaultdict(list)
        for option, taken in takes.items():
            self.solver.Objective().SetCoefficient(taken, profile.weight * option.load)
            self._seats[option.offering][taken] = profile.weight
            by_class[option.settles].append(option)
            for slot in slots_of(self.certain[option.offering]):
                by_slot[slot].append(option)
            if self.reach[option.offering] & ~profile.open_slots:
                self._at_most(0, {taken: 1, self._fits(option.offering, profile.open_slots): -1})
        self._at_most(ceiling, {taken: option.load for option, taken in takes.items()})
        for rivals in dict.fromkeys(map(tuple, [*by_class.values(), *by_slot.values()])):
            if len(rivals) > 1:
                self._at_most(1, {takes[option]: 1 for option in rivals})
        for options in by_class.values():
            for needed in sorted({key for option in options for key in option.needs}):
                needing = {takes[option]: 1.0 for option in options if needed in option.needs}
                meeting = {takes[option]: -1.0 for option in takes if needed in option.meets}
                self._at_most(0, needing | meeting)
        for quota in profile.quotas:
            self._at_most(quota.most, {takes[option]: option.use_of(quota) for option in takes})

    def _fits(self, key: str, open_slots: int) -> Any:
        """At most the share of a class that lies in a student's open slots."""
        usable = self.reach[key] & open_slots
        if key not in self._times:
            self._times[key] = {
                slot: self.solver.NumVar(0, 1, "") for slot in slots_of(self.reach[key])
            }
            self._at_most(self.problem.slot_count(key), dict.fromkeys(self._times[key].values(), 1))
        if (key, usable) not in self._attendable:
            fits = self._attendable[key, usable] = self.solver.NumVar(0, 1, "")
            inside = {self._times[key][slot]: -1.0 for slot in slots_of(usable)}
            self._at_most(0, {fits: self.problem.slot_count(key)} | inside)
        return self._attendable[key, usable]

    def solve(self, budget: Budget) -> int | None:
        for key, terms in self._seats.items():
            capacity = self.problem.most_seats(key)
            if capacity is not None and capacity < sum(terms.values()):
                self._at_most(capacity, terms)
        self.solver.Objective().SetMaximization()
        self.solver.SetTimeLimit(max(int(budget.seconds_left * 1000), 1))
        with ThreadPoolExecutor(1) as pool:
            solving = pool.submit(self.solver.Solve)
            while not wait([solving], timeout=0.02).done:
                if budget.interrupted():
                    self.solver.InterruptSolve()
        if solving.result() != self.solver.OPTIMAL:
            return None
        return floor(self.solver.Objective().Value() * (1 + _TOLERANCE) + _TOLERANCE)
