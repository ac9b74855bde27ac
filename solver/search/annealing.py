"""The kernels that Python calls: lay out a timetable, and anneal it for a short while.

`record` is an array of one record, from `SearchParameters.as_record`. `seats` and its `journal`
are None where seats are not followed. Numba then compiles a version without those branches, so a
college with seats for all pays nothing for them. In the same way `chooses` is None unless classes
may open and close.
"""

import math
from typing import Any

from solver.grades.arrays import own_of, ticks_of
from solver.grades.best_grade import NODES
from solver.grades.seats.arrays import Seats
from solver.grades.seats.assignment import hold_all
from solver.jit import Array, inlined, kernel, random_fraction
from solver.search.encoding.arrays import BUDGET, Model, State
from solver.search.kernels.changes import begin_move, undo_move
from solver.search.kernels.construction import (
    assign_halves,
    assign_resources,
    open_classes,
    place_lessons,
)
from solver.search.kernels.costing import cost_all, cost_of_move, keep_costs
from solver.search.kernels.day_limits_by_week import (
    check_weeks_of_all,
    check_weeks_of_move,
    undo_weeks_of_move,
)
from solver.search.kernels.grading import grade_all, keep_grades, regrade
from solver.search.kernels.penalties import adjust_penalties_and_focus
from solver.search.moves.proposing import propose
from solver.search.seats.journal import begin_seats, undo_seats
from solver.search.seats.moves import follow_classes, move_students, resize_touched

_NODES_PER_STEP = 200
"""A call ends early when its grades take more than this on average, so that it stays short."""
_SLACK_TICKS = 16
"""How far seated students may fall short of a move's need, in the hope that others make it up."""
_WISHES_KEPT_PER_STEP = 200
"""The best seats are copied no faster than this, since a large college's take long to copy."""


@inlined
def _score(parameters: Any, ticks: int, own: int, cost: int) -> float:
    return parameters.per_tick * ticks + parameters.per_own * own - parameters.per_cost * cost


@inlined
def _keep_if_best(state: State, seats: Seats | None, journal: Any, parameters: Any) -> None:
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
    for o in range(len(state.best_halves)):
        state.best_halves[o] = state.classes[o].half
    if seats is not None:
        for w in range(len(seats.wishes)):
            journal.best[w] = seats.wishes[w].option


@kernel
def lay_out(
    model: Model,
    state: State,
    seats: Seats | None,
    journal: Any,
    record: Array,
    starts: Array,
    assigned: Array,
    halves: Array,
    held: Any,
) -> None:
    """Make the state hold the given timetable and seats. Where the timetable has -1, choose
    greedily."""
    parameters, totals = record[0], state.totals[0]
    begin_move(state)
    open_classes(model, state, starts)
    assign_resources(model, state, assigned)
    assign_halves(model, state, halves)
    place_lessons(model, state, starts)
    if model.shape[0].has_halves:
        check_weeks_of_all(model, state)
    if parameters.graded:
        grade_all(model, state)
    if seats is not None:
        hold_all(seats, state.classes, held)
        for s in range(len(seats.students)):
            student = seats.students[s]
            totals.ticks += student.weight * ticks_of(student.value)
            totals.own += student.weight * own_of(student.value)
    if parameters.costed:
        totals.cost = cost_all(model, state)
    _keep_if_best(state, seats, journal, parameters)


@inlined
def _accept(model: Model, state: State, seats: Seats | None, journal: Any, parameters: Any) -> bool:
    """Judge the move under way by Metropolis' rule, and bring the totals up to date if it stands.
    The dice are thrown first, so that grading knows what it must gain and can give up early."""
    totals, teaching_hours = state.totals[0], state.accounts[BUDGET].hours
    if parameters.strict and totals.violations:
        return False
    if totals.is_refused or teaching_hours > parameters.most_teaching_hours:
        return False
    totals.mark += 1
    tolerated_loss = -parameters.temperature * math.log(random_fraction(state.generator))
    rise = cost_of_move(model, state) if parameters.costed else 0
    if totals.cost + rise > parameters.most_cost:
        return False
    needed = totals.penalty_rise - tolerated_loss + parameters.per_cost * rise
    needed += parameters.teaching_price * (teaching_hours - totals.teaching_before)
    regraded = ticks = own = 0
    if parameters.graded:
        if parameters.per_own == 0 and parameters.per_tick == 0 and needed > 0:
            return False  # grades are not scored, so they cannot make it up
        if seats is not None:
            touched = state.journal.touched[: totals.touched]
            least = _needed_ticks(parameters, totals.ticks, needed) - _SLACK_TICKS
            if not follow_classes(seats, journal, state.classes, state.generator, touched, least):
                return False
            ticks, own = journal.counts[0].ticks, journal.counts[0].own
            needed -= parameters.own_pull * own
        least = _needed_ticks(parameters, totals.ticks, needed) - ticks
        regraded, their_ticks, their_own = regrade(model, state, least)
        ticks += their_ticks
        own += their_own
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


@inlined
def _needed_ticks(parameters: Any, ticks: int, needed: float) -> float:
    """The fewest ticks that a move could gain and still stand, if its score must gain `needed`."""
    least = float(parameters.least_ticks - ticks)
    if parameters.per_own == 0 and parameters.per_tick > 0:
        return max(least, needed / parameters.per_tick)
    return least


@kernel
def anneal(
    model: Model,
    state: State,
    seats: Seats | None,
    journal: Any,
    chooses: bool | None,
    record: Array,
    steps: int,
) -> None:
    """Try up to `steps` moves of the timetable, each followed by some changes of seat. It ends
    sooner at the target, or when another thread ends."""
    parameters, totals = record[0], state.totals[0]
    most_nodes = state.scratch.counts[NODES] + steps * _NODES_PER_STEP
    adjust_every = 200 + len(model.lessons) // 8
    for step in range(steps):
        if totals.best_step >= 0 and totals.best_score >= parameters.target:
            break
        if state.scratch.counts[NODES] > most_nodes or parameters.halt:
            break
        totals.steps += 1
        if step % adjust_every == 0:
            adjust_penalties_and_focus(model, state, seats, parameters)
        begin_move(state)
        if seats is not None:
            begin_seats(journal)
        if totals.movable:
            propose(model, state, seats, chooses, parameters)
        if model.shape[0].has_halves:
            check_weeks_of_move(model, state)
        is_accepted = totals.changes > 0 and _accept(model, state, seats, journal, parameters)
        if not is_accepted:
            undo_move(model, state)
            if model.shape[0].has_halves:
                undo_weeks_of_move(model, state)
        may_keep = is_accepted
        if seats is not None:
            if not is_accepted:
                undo_seats(seats, journal)
                resize_touched(seats, state.classes, state.journal.touched[: totals.touched])
            move_students(seats, journal, state.classes, state.generator, totals, parameters)
            may_keep = totals.steps > totals.best_step + len(seats.wishes) // _WISHES_KEPT_PER_STEP
        if may_keep:
            _keep_if_best(state, seats, journal, parameters)
    _keep_if_best(state, seats, journal, parameters)
    parameters.halt = True
