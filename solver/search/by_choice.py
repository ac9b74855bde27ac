"""The main stage where classes are optional: which to open, and when, annealed together.

A programme that ignores times gives the bound and a first choice. It sees what single moves do
not, such as several merges that pay for one class. The annealing then finds which of its classes
students cannot attend, and spends their hours on others.
"""

from itertools import count

from solver.budget import Budget
from solver.grades.packing import Packed
from solver.grades.profiles import for_hours_alone
from solver.model import Timetable
from solver.result import Stage
from solver.search.by_profiles import ProfileSearch
from solver.search.by_seats import seat_round
from solver.search.context import SearchContext
from solver.search.first import timetable_for
from solver.search.first_choice import rounded_choice
from solver.search.proving import LINEAR_OPTIONS_A_SECOND, SMALL, TINY, Prover

_PROGRAMME_SHARE = 0.15
_WHOLE_EFFORT = 8
"""The programme in whole classes gets so many times what the one in parts took."""
_FIRST_SWEEPS, _LONGEST_SWEEPS = 300, 60_000
_EARLY_END = 0.25
"""A first round ends by this share of the time, so that a stop finds it done."""


def choose_classes(context: SearchContext, until: float) -> None:
    """Work until the hours meet the bound, or the share `until` of the budget is used."""
    run = context.run
    run.stage = Stage.HOURS
    profiles = Packed(context.problem, for_hours_alone(run.grader.profiles))
    prover = Prover(context, profiles, until)
    start = _programmed_start(context, profiles) or run.timetable
    search = None if run.grader.scarce else ProfileSearch(context, profiles, start)
    for rounds_done in count():
        if run.hours >= run.bound or run.budget.used >= until:
            return
        sweeps = _LONGEST_SWEEPS
        if context.lessons < SMALL:
            sweeps = min(sweeps, _FIRST_SWEEPS * 3**rounds_done)
        sweeps *= run.settings.threads
        end = _EARLY_END * until if run.budget.used < 0.75 * _EARLY_END * until else until
        if search is None:
            seat_round(
                context, sweeps, 1, end, start=start if rounds_done == 0 else None, melt=True
            )
        else:
            search.round(sweeps, end, long=True)
        prover.after_round(rounds_done)


def _programmed_start(context: SearchContext, profiles: Packed) -> Timetable | None:
    """Lower the run's bound, and return a timetable of the programme's choice. A step budget goes
    without, since how far a programme gets depends on the machine."""
    run = context.run
    seconds = _PROGRAMME_SHARE * run.budget.seconds
    is_affordable = len(profiles.demand.options) < LINEAR_OPTIONS_A_SECOND * seconds
    if run.budget.steps or run.hours >= run.bound or context.lessons < TINY or not is_affordable:
        return None
    from solver.exact.choice import best_choice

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
