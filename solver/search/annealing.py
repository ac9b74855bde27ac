"""The kernels that Python calls: lay out a timetable, and anneal it for a short while."""

import math
from typing import Any

from solver.grades.kernel import NODES
from solver.jit import Array, inlined, kernel, random_below, random_fraction
from solver.search.board import at_fault, begin_move, clashes, set_professor, set_start, undo_move
from solver.search.costing import cost_all, cost_of_move, keep_costs
from solver.search.grading import grade_all, keep_grades, regrade
from solver.search.layout import Model, State
from solver.search.moves import propose

_NODES_PER_STEP = 200
"""A call ends early when its grades take more than this on average, so that it stays short."""


@inlined
def _place_greedily(model: Model, state: State, lesson: int) -> int:
    entry = model.lessons[lesson]
    offering, professor = model.offerings[entry.offering], state.professors[entry.offering]
    best, fewest = 0, 1 << 60
    for i in range(entry.first_start, entry.last_start):
        start = model.starts[i]
        count = clashes(model, state, professor, lesson, start, 0)
        for place in range(offering.first_place, offering.last_place):
            count += 8 * clashes(model, state, model.places[place], lesson, start, 0)
        count = count * 1024 + random_below(state.generator, 1024)
        if count < fewest:
            best, fewest = start, count
    return best


@inlined
def _least_busy_teacher(model: Model, state: State, o: int) -> int:
    offering = model.offerings[o]
    best, most = 0, -(1 << 60)
    for i in range(offering.first_teacher, offering.last_teacher):
        professor = model.teachers[i].professor
        resource = model.resources[professor]
        spare = resource.contract - state.accounts[professor].hours - 1000 * resource.placeholder
        if spare > most:
            best, most = professor, spare
    return best


@inlined
def _score(goal: Any, ticks: int, own: int, cost: int) -> float:
    return goal.per_tick * ticks + goal.per_own * own - goal.per_cost * cost


@inlined
def _keep_if_best(state: State, goal: Any) -> None:
    totals = state.totals[0]
    score = _score(goal, totals.ticks, totals.own, totals.cost)
    if totals.faults or (totals.best_step >= 0 and score <= totals.best_score):
        return
    totals.best_score, totals.best_step = score, totals.steps
    totals.best_ticks, totals.best_own, totals.best_cost = totals.ticks, totals.own, totals.cost
    for lesson in range(len(state.starts)):
        state.best_starts[lesson] = state.starts[lesson]
    for o in range(len(state.professors)):
        state.best_professors[o] = state.professors[o]


@kernel
def lay_out(model: Model, state: State, goals: Array, starts: Array, professors: Array) -> None:
    """Make the board show the given timetable. Where that has -1, choose greedily, pairs first."""
    goal, totals = goals[0], state.totals[0]
    begin_move(state)
    for turn in range(2 * len(professors)):
        o = turn % len(professors)
        offering = model.offerings[o]
        is_settled = professors[o] >= 0 or offering.last_teacher - offering.first_teacher == 1
        if is_settled == (turn == o) and (
            professors[o] < 0 or professors[o] != state.professors[o]
        ):
            chosen = professors[o] if professors[o] >= 0 else _least_busy_teacher(model, state, o)
            set_professor(model, state, o, chosen)
    for turn in range(3):
        for lesson in range(len(starts)):
            start = starts[lesson]
            if turn == 0 and start == state.starts[lesson]:
                continue
            if turn and (start >= 0 or model.lessons[lesson].length != 3 - turn):
                continue
            set_start(
                model, state, lesson, _place_greedily(model, state, lesson) if turn else start
            )
    if goal.graded:
        grade_all(model, state, totals)
    if goal.costed:
        totals.cost = cost_all(model, state, goal.weights)
    _keep_if_best(state, goal)


@inlined
def _add_focus(model: Model, state: State, o: int, only_at_fault: bool) -> None:
    offering, totals = model.offerings[o], state.totals[0]
    for lesson in range(offering.first_lesson, offering.last_lesson):
        wanted = not state.frozen[o] and totals.focus < len(state.focus)
        if wanted and (not only_at_fault or at_fault(model, state, lesson)):
            state.focus[totals.focus] = lesson
            totals.focus += 1


@inlined
def _review(model: Model, state: State, goal: Any) -> None:
    """Raise the fines of resources at fault and ease the others; then list the lessons that most
    need to move: those at fault, those out of their place, and those that cost students hours."""
    state.totals[0].focus = 0
    for r in range(len(model.resources)):
        account, resource = state.accounts[r], model.resources[r]
        fine = account.fine * (goal.fine_growth if account.faults else goal.fine_decay)
        account.fine = min(max(fine, goal.least_fine), goal.most_fine)
        for i in range(resource.first_use, resource.last_use if account.faults else 0):
            _add_focus(model, state, model.uses[i], True)
    for o in range(len(model.offerings) if goal.costed and goal.weights.moved else 0):
        if state.costs[o]:
            _add_focus(model, state, o, False)
    for p in range(len(model.demand.profiles) if goal.graded else 0):
        profile = model.demand.profiles[p]
        if state.standings[p].value < profile.ceiling:
            i = profile.first + random_below(state.generator, profile.last - profile.first)
            _add_focus(model, state, model.demand.options[i].offering, False)


@inlined
def _judge(model: Model, state: State, goal: Any) -> bool:
    """Metropolis' rule, with the dice thrown first so that grading can give up early."""
    totals = state.totals[0]
    if goal.strict and totals.faults:
        return False
    totals.move += 1
    needed = goal.temperature * math.log(random_fraction(state.generator)) + totals.fines
    rise = cost_of_move(model, state, goal.weights) if goal.costed else 0
    needed += goal.per_cost * rise
    if totals.cost + rise > goal.most_cost:
        return False
    count = ticks = own = 0
    if goal.graded:
        least = float(goal.least_ticks - totals.ticks)
        if goal.per_own == 0 and goal.per_tick > 0:
            least = max(least, needed / goal.per_tick)
        elif goal.per_own == 0 and needed > 0:
            return False
        count, ticks, own = regrade(model, state, least)
    if count < 0 or totals.own + own < goal.least_own or _score(goal, ticks, own, 0) < needed:
        return False
    keep_grades(model, state, count)
    if goal.costed:
        keep_costs(model, state)
    totals.ticks += ticks
    totals.own += own
    totals.cost += rise
    return True


@kernel
def anneal(model: Model, state: State, goals: Array, steps: int) -> None:
    """Try up to `steps` moves. It ends sooner at the goal's target, or when another thread ends."""
    goal, totals = goals[0], state.totals[0]
    last_node = state.scratch.counts[NODES] + steps * _NODES_PER_STEP
    review_every = 200 + len(model.lessons) // 8
    for step in range(steps):
        if totals.best_step >= 0 and totals.best_score >= goal.target:
            break
        if state.scratch.counts[NODES] > last_node or goal.halt:
            break
        totals.steps += 1
        if step % review_every == 0:
            _review(model, state, goal)
        begin_move(state)
        if totals.movable:
            propose(model, state, goal)
        if not totals.changes:
            continue
        if _judge(model, state, goal):
            _keep_if_best(state, goal)
        else:
            undo_move(model, state)
    goal.halt = True
