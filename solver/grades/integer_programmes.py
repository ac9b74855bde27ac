"""The grades that depth-first search cannot settle: very wide ones, and shares of scarce seats.

It loads OR-Tools, so import it only when it is needed.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ortools.linear_solver import pywraplp
from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from solver.cp_sat import run
from solver.grades.profiles import Grade, Profile
from solver.model import Timetable, slots_of
from solver.time_budget import Budget


def add_choices(model: CpModel, profile: Profile) -> dict[str, IntVar]:
    """Whether the profile takes each option, under the rules that do not depend on times."""
    takes = {option.offering: model.new_bool_var("") for option in profile.options}
    by_class, by_need = defaultdict(list), defaultdict(list)
    for option in profile.options:
        by_class[option.settles].append(takes[option.offering])
        for need in option.meets:
            by_need[need].append(takes[option.offering])
    for equivalents in by_class.values():
        model.add_at_most_one(equivalents)
    for option in profile.options:
        for need in sorted(option.needs):
            model.add_bool_or([~takes[option.offering], *by_need[need]])
    for quota in profile.quotas:
        uses = [option.use_of(quota) for option in profile.options]
        model.add(LinearExpr.weighted_sum(list(takes.values()), uses) <= quota.most)
    model.add(hours_of(profile, takes) <= profile.limit)
    return takes


def hours_of(profile: Profile, takes: dict[str, IntVar]) -> LinearExpr:
    loads = [option.load for option in profile.options]
    return LinearExpr.weighted_sum(list(takes.values()), loads)


def best_wide_grade(
    profile: Profile, timetable: Timetable, known: Grade, budget: Budget, seconds: float
) -> tuple[Grade, bool]:
    """A grade at least as good as `known`, and whether it is proved best."""
    model = CpModel()
    takes = add_choices(model, profile)
    by_time = defaultdict(list)
    for key, taken in takes.items():
        model.add_hint(taken, key in known)
        if key not in timetable or timetable[key].slots & ~profile.open_slots:
            model.add(taken == 0)
            continue
        for time in slots_of(timetable[key].times):
            by_time[time].append(key)
    for rivals in dict.fromkeys(map(tuple, by_time.values())):  # many times have the same rivals
        model.add_at_most_one(takes[key] for key in rivals)
    own = sum(takes[option.offering] for option in profile.options if option.own)
    model.maximize(hours_of(profile, takes) * (len(takes) + 1) + own)
    solver, found, proved = run(model, budget, seconds, linearization_level=2)
    if not found:
        return known, False
    grade = tuple(key for key, taken in takes.items() if solver.value(taken))
    return max(known, grade, key=profile.worth), proved


class SeatGroup(NamedTuple):
    """Student records of one profile and one weight. Each gets one of the alternatives."""

    records: int
    weight: int
    alternatives: Mapping[Grade, tuple[int, int]]
    """Each grade, with its hours and its classes with the own cohort."""


def share_seats(
    groups: Sequence[SeatGroup], seats: Mapping[str, int], seconds: float
) -> list[dict[Grade, int]] | None:
    """How many records of each group get each grade; None if nothing was found in time."""
    solver = pywraplp.Solver.CreateSolver("SCIP")
    limits = {key: solver.Constraint(0, count) for key, count in seats.items()}
    most_own = sum(
        records * weight * max(own for _, own in alternatives.values())
        for records, weight, alternatives in groups
    )
    hour_value = most_own + 1
    objective, shares = solver.Objective(), []
    for records, weight, alternatives in groups:
        everyone = solver.Constraint(records, records)
        shares.append({grade: solver.IntVar(0, records, "") for grade in alternatives})
        for grade, share in shares[-1].items():
            hours, own = alternatives[grade]
            everyone.SetCoefficient(share, 1)
            objective.SetCoefficient(share, weight * (hours * hour_value + own))
            for key in grade:
                if key in limits:
                    limits[key].SetCoefficient(share, weight)
    objective.SetMaximization()
    solver.SetTimeLimit(max(int(seconds * 1000), 1))
    exactly = pywraplp.MPSolverParameters()
    exactly.SetDoubleParam(exactly.RELATIVE_MIP_GAP, 0)
    if solver.Solve(exactly) not in (solver.OPTIMAL, solver.FEASIBLE):
        return None
    return [{g: round(share.solution_value()) for g, share in group.items()} for group in shares]
