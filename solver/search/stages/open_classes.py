"""The main stage where classes are optional: which to open, and when, annealed together.

A programme that ignores times gives the bound and a first choice. It sees what single moves do
not, such as several merges that pay for one class. The annealing then finds which of its classes
students cannot attend, and spends their hours on others.
"""

from itertools import count

from solver.model import Timetable, minimums
from solver.result import Stage
from solver.search.stages.anneal_profiles import ProfileSearch
from solver.search.stages.anneal_seats import MELT_CHOICE, WARM, seat_round
from solver.search.stages.context import SearchContext
from solver.search.stages.first_open_classes import rounded_choice
from solver.search.stages.first_timetable import timetable_for
from solver.search.stages.hours import long_round_sweeps
from solver.search.stages.proving import LINEAR_OPTIONS_A_SECOND, TINY, Prover
from solver.time_budget import Budget

_PROGRAMME_SHARE = 0.15
_WHOLE_EFFORT = 8
"""The programme in whole classes gets so many times what the one in parts took."""
_FIRST_SWEEPS_IF_SMALL = 300
_EARLY_END = 0.2
"""A first round ends by this share of the time, so that a stop finds it done."""
_REFILLING = 0.9
"""A round may end with classes that cannot reach their minimum. So where there are minimums, the
time after this share is kept for spending those classes' hours on others."""


def choose_classes(context: SearchContext, until: float) -> None:
    """Work until the hours meet the bound, or the share `until` of the budget is used."""
    run = context.run
    run.stage = Stage.HOURS
    prover, start = Prover(context, until), _programmed_start(context)
    for rounds_done in count():
        used, unfilled, steps = run.budget.used, len(run.unfilled), run.budget.steps_taken
        if not run.can_gain(until):
            return
        sweeps = long_round_sweeps(context, rounds_done, _FIRST_SWEEPS_IF_SMALL)
        end, is_refilling = until, False
        if used < 0.75 * _EARLY_END * until:
            end = _EARLY_END * until
        elif minimums(context.problem):
            is_refilling = used >= 0.9 * _REFILLING * until
            end = until if is_refilling else _REFILLING * until
        if run.grader.scarce:
            seat_round(context, sweeps, 1, end, WARM if is_refilling else MELT_CHOICE, start)
        else:
            ProfileSearch(context, start).round(sweeps, end, long=not is_refilling)
        start = None
        prover.after_round(rounds_done)
        if run.budget.steps_taken == steps and len(run.unfilled) == unfilled:
            return  # the round began on its target, and so would the next


def _programmed_start(context: SearchContext) -> Timetable | None:
    """Lower the run's bound, and return a timetable of the programme's choice. A step budget goes
    without, since how far a programme gets depends on the machine."""
    run, profiles = context.run, context.profiles_for_hours
    seconds = _PROGRAMME_SHARE * run.budget.seconds
    is_affordable = len(profiles.demand.options) < LINEAR_OPTIONS_A_SECOND * seconds
    if run.budget.steps or run.hours >= run.bound or context.lessons < TINY or not is_affordable:
        return None
    from solver.exact.open_classes_bound import best_choice

    budget = Budget(seconds, stop=run.budget.interrupted)
    if (choice := best_choice(run.problem, profiles, budget, whole=False)) is None:
        return None
    run.bound = min(run.bound, choice.bound)
    if (effort := _WHOLE_EFFORT * budget.elapsed) < budget.seconds_left:
        budget = Budget(effort, stop=run.budget.interrupted)
        if whole := best_choice(run.problem, profiles, budget, whole=True):
            run.bound = min(run.bound, whole.bound)
            choice = whole if whole.is_best else choice
    start = timetable_for(run, context.encoding, rounded_choice(run.problem, choice.shares))
    if start is not None:
        run.offer(start)
    return start
