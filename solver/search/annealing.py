"""The kernels that Python calls: lay out a timetable, and anneal it for a short while.

`record` is an array of one record, from `SearchParameters.as_record`.
"""

import math
from typing import Any

from solver.grades.kernel import NODES
from solver.jit import Array, inlined, kernel, random_fraction
from solver.search.arrays import Model, State
from solver.search.construction import assign_resources, place_lessons
from solver.search.costing import cost_all, cost_of_move, keep_costs
from solver.search.grading import grade_all, keep_grades, regrade
from solver.search.moves.proposing import propose
from solver.search.occupancy import begin_move, undo_move
from solver.search.reviewing import review

_NODES_PER_STEP = 200
"""A call ends early when its grades take more than this on average, so that it stays short."""


@inlined
def _score(parameters: Any, ticks: int, own: int, cost: int) -> float:
    return parameters.per_tick * ticks + parameters.per_own * own - parameters.per_cost * cost


@inlined
def _keep_if_best(state: State, parameters: Any) -> None:
    totals = state.totals[0]
    score = _score(parameters, totals.ticks, totals.own, totals.cost)
    if totals.violations or (totals.best_step >= 0 and score <= totals.best_score):
        return
    totals.best_score, totals.best_step = score, totals.steps
    totals.best_ticks, totals.best_own, totals.best_cost = totals.ticks, totals.own, totals.cost
    for lesson in range(len(state.starts)):
        state.best_starts[lesson] = state.starts[lesson]
    for d in range(len(state.assigned)):
        state.best_assigned[d] = state.assigned[d]


@kernel
def lay_out(model: Model, state: State, record: Array, starts: Array, assigned: Array) -> None:
    """Make the state hold the given timetable. Where that has -1, choose greedily."""
    parameters = record[0]
    begin_move(state)
    assign_resources(model, state, assigned)
    place_lessons(model, state, starts)
    if parameters.graded:
        grade_all(model, state)
    if parameters.costed:
        state.totals[0].cost = cost_all(model, state)
    _keep_if_best(state, parameters)


@inlined
def _accept(model: Model, state: State, parameters: Any) -> bool:
    """Judge the move under way by Metropolis' rule, and bring the totals up to date if it stands.
    The dice are thrown first, so that grading knows what it must gain and can give up early."""
    totals = state.totals[0]
    if parameters.strict and totals.violations:
        return False
    totals.mark += 1
    tolerated_loss = -parameters.temperature * math.log(random_fraction(state.generator))
    rise = cost_of_move(model, state) if parameters.costed else 0
    if totals.cost + rise > parameters.most_cost:
        return False
    needed = totals.penalty_rise - tolerated_loss + parameters.per_cost * rise
    regraded = ticks = own = 0
    if parameters.graded:
        needed_ticks = float(parameters.least_ticks - totals.ticks)
        if parameters.per_own == 0 and parameters.per_tick > 0:
            needed_ticks = max(needed_ticks, needed / parameters.per_tick)
        elif parameters.per_own == 0 and needed > 0:  # grades are not scored, so cannot make it up
            return False
        regraded, ticks, own = regrade(model, state, needed_ticks)
    if regraded < 0 or totals.own + own < parameters.least_own:
        return False
    if _score(parameters, ticks, own, 0) < needed:
        return False
    keep_grades(model, state, regraded)
    if parameters.costed:
        keep_costs(state)
    totals.ticks += ticks
    totals.own += own
    totals.cost += rise
    return True


@kernel
def anneal(model: Model, state: State, record: Array, steps: int) -> None:
    """Try up to `steps` moves. It ends sooner at the target, or when another thread ends."""
    parameters, totals = record[0], state.totals[0]
    most_nodes = state.scratch.counts[NODES] + steps * _NODES_PER_STEP
    review_every = 200 + len(model.lessons) // 8
    for step in range(steps):
        if totals.best_step >= 0 and totals.best_score >= parameters.target:
            break
        if state.scratch.counts[NODES] > most_nodes or parameters.halt:
            break
        totals.steps += 1
        if step % review_every == 0:
            review(model, state, parameters)
        begin_move(state)
        if totals.movable:
            propose(model, state, parameters)
        if not totals.changes:
            continue
        if _accept(model, state, parameters):
            _keep_if_best(state, parameters)
        else:
            undo_move(model, state)
    parameters.halt = True
