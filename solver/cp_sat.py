"""Run CP-SAT within a run's budget. OR-Tools takes most of a second to import: import this late."""

from typing import Any, NamedTuple

from ortools.sat.python import cp_model

from solver.time_budget import Budget, wait_for

CORE_SEARCH: dict[str, Any] = {"optimize_with_core": True, "linearization_level": 0}
"""Parameters that seek sets of wishes that conflict, since a linear bound on clashes is weak."""


class Answer(NamedTuple):
    solver: cp_model.CpSolver
    found: bool
    proved: bool
    """Whether the solution is proved optimal; or, if none was found, that none exists."""


def run(
    model: cp_model.CpModel, budget: Budget, seconds: float, threads: int = 1, **parameters: object
) -> Answer:
    """Solve for at most `seconds`, and stop sooner if the budget is interrupted."""
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = threads
    solver.parameters.catch_sigint_signal = False
    solver.parameters.max_time_in_seconds = max(min(seconds, budget.seconds_left), 0)
    for name, value in parameters.items():
        setattr(solver.parameters, name, value)
    status = wait_for(lambda: solver.solve(model), budget, interrupt=solver.stop_search)
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"invalid CP-SAT model: {model.validate()}")
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    return Answer(solver, found, status in (cp_model.OPTIMAL, cp_model.INFEASIBLE))
