"""The stages that choose among timetables of equal hours."""

from dataclasses import astuple

from solver.grades.arrays import OWN_MASK, TICKS
from solver.model import closable
from solver.result import Stage
from solver.rules.checking import comfort_rows
from solver.rules.rows import OpenCost
from solver.search.parameters import SearchParameters
from solver.search.stages.context import SearchContext
from solver.search.stages.proving import TINY, settle_tie_break

_OWN_SWEEPS, _OWN_SWEEPS_IF_PROVED = 2_000, 150
_TEACHING_SWEEPS = 1_000
_CHOICE_SHARE = 0.2
_COMFORT_SWEEPS = 15_000


def lower_teaching_hours(context: SearchContext, until: float) -> None:
    """Close and merge classes, and lose no student-hour."""
    run, problem = context.run, context.problem
    if run.budget.used >= until:
        return
    run.stage = Stage.TEACHING_HOURS
    parameters = SearchParameters(strict=True, per_cost=1).allow_choice(_CHOICE_SHARE)
    costs = [OpenCost(key, problem.teaching_hours(key)) for key in closable(problem)]
    annealer = context.annealer(parameters, context.profiles, costs)
    parameters.least_ticks = annealer.best_totals.ticks
    context.cool(annealer, _TEACHING_SWEEPS, until, hot=1, cold=0.2)
    context.offer(annealer)
    if context.lessons < TINY:  # a cheaper choice may need another timetable altogether
        settle_tie_break(run, until, lambda whole: whole.fewest_teaching_hours)


def raise_own_cohort(context: SearchContext, until: float) -> None:
    """Keep more students with their own cohort, and lose no hour."""
    run = context.run
    if run.budget.used >= until:
        return
    run.stage, tracked = Stage.OWN_COHORT, context.profiles
    per_tick = 1 + OWN_MASK * tracked.students  # more than all own classes together
    if context.lessons < TINY:
        # So few timetables have the most hours that no path of such timetables joins them.
        parameters = SearchParameters(
            per_tick=1 / TICKS,
            per_own=1 / TICKS / per_tick,
            target=(tracked.most_ticks + tracked.most_own / per_tick) / TICKS,
            relocate_share=0.1,
        )
        annealer = context.annealer(parameters, tracked)
        context.cool(annealer, _OWN_SWEEPS, until, hot=4, cold=1)
        context.offer(annealer)
    target = per_tick * tracked.most_ticks + tracked.most_own
    parameters = SearchParameters(strict=True, per_tick=per_tick, per_own=1, target=target)
    annealer = context.annealer(parameters, tracked)
    parameters.least_ticks = annealer.best_totals.ticks
    if closable(context.problem):
        parameters.allow_choice(_CHOICE_SHARE)
        parameters.most_teaching_hours = run.teaching_hours
    is_proved = run.hours == run.bound and not tracked.seating
    sweeps = _OWN_SWEEPS_IF_PROVED if is_proved else _OWN_SWEEPS
    context.cool(annealer, sweeps, until, hot=0.8, cold=0.15)
    context.offer(annealer)
    is_a_puzzle = closable(context.problem) or (tracked.seating and not annealer.on_target)
    if context.lessons < TINY and is_a_puzzle:  # annealing often misses its answer
        settle_tie_break(run, until, lambda whole: whole.most_with_own_cohort)


def raise_comfort(context: SearchContext, until: float) -> None:
    """Lower the cost of the comfort terms, and lose no more hours than the allowance."""
    run = context.run
    weights = sorted(weight for weight in astuple(context.problem.weights) if weight)
    if run.budget.used >= until or not weights:
        return
    run.stage, spare = Stage.COMFORT, run.settings.allowance
    parameters = SearchParameters(strict=True, per_cost=1, seat_moves=0)
    annealer = context.annealer(parameters, context.profiles, comfort_rows(context.problem))
    parameters.least_ticks = annealer.best_totals.ticks - spare * TICKS
    # An hour given up may take a class with the student's own cohort along.
    parameters.least_own = annealer.best_totals.own - spare
    median, lightest = weights[len(weights) // 2], weights[0]
    context.cool(annealer, _COMFORT_SWEEPS, until, hot=median, cold=lightest / 5)
    context.offer(annealer, spare)
