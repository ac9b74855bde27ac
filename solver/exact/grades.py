"""The grades that depth-first search cannot settle: very wide ones, and shares of scarce seats."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from ortools.linear_solver import pywraplp
from ortools.sat.python.cp_model import CpModel

from solver.budget import Budget
from solver.exact.hours import add_choices, hours_of
from solver.exact.running import run
from solver.grades.profiles import Grade, Profile
from solver.model import Timetable, slots_of


def best_wide_grade(
    profile: Profile, timetable: Timetable, known: Grade, budget: Budget, seconds: float
) -> tuple[Grade, bool]:
    """A grade at least as good as `known`, and whether it is proved best."""
    model = CpModel()
    takes = add_choices(model, profile)
    by_slot = defaultdict(list)
    for key, taken in takes.items():
        model.add_hint(taken, key in known)
        slots = timetable[key].slots if key in timetable else 0
        if not slots or slots & ~profile.open_slots:
            model.add(taken == 0)
        for slot in slots_of(slots):
            by_slot[slot].append(taken)
    for rivals in by_slot.values():
        model.add_at_most_one(rivals)
    own = sum(takes[option.offering] for option in profile.options if option.own)
    model.maximize(hours_of(profile, takes) * (len(takes) + 1) + own)
    solver, found, proved = run(model, budget, seconds, linearization_level=2)
    if not found:
        return known, False
    grade = tuple(key for key, taken in takes.items() if solver.value(taken))
    return max(known, grade, key=profile.worth), proved


def share_seats(
    groups: Sequence[tuple[int, int, Mapping[Grade, tuple[int, int]]]],
    seats: Mapping[str, int],
    seconds: float,
) -> list[dict[Grade, int]] | None:
    """Each group is (records, students in each record, grade -> its hours and own classes).
    Returns how many records of each group get each grade; None if nothing was found in time."""
    solver = pywraplp.Solver.CreateSolver("SCIP")
    limits = {key: solver.Constraint(0, count) for key, count in seats.items()}
    hour = 1 + sum(
        n * weight * max(own for _, own in worth.values()) for n, weight, worth in groups
    )
    objective, shares = solver.Objective(), []
    for records, weight, worth in groups:
        everyone = solver.Constraint(records, records)
        shares.append({grade: solver.IntVar(0, records, "") for grade in worth})
        for grade, share in shares[-1].items():
            everyone.SetCoefficient(share, 1)
            objective.SetCoefficient(share, weight * (worth[grade][0] * hour + worth[grade][1]))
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
