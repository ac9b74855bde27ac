"""Anneal for student-hours with each student in a seat, where seats are scarce.

Temperatures are in student-hours. Seats are kept colder than the timetable: they are many, and
their noise would drown what a move of a class gains.
"""

from dataclasses import replace
from typing import NamedTuple

from solver.model import Timetable
from solver.search.parameters import geometric
from solver.search.stages.anneal_profiles import hours_parameters, penalty_at
from solver.search.stages.context import SearchContext


class Heat(NamedTuple):
    """How a round cools."""

    hot: float
    cold: float
    seats_share: float
    """The seats' temperature, as a share of the timetable's."""
    own_pull: float


MELT = Heat(hot=4.5, cold=0.7, seats_share=0.18, own_pull=1.0)
MELT_CHOICE = Heat(hot=8.0, cold=1.0, seats_share=0.1, own_pull=0.3)
"""Hotter than `MELT`, since opening or closing a class stakes more hours than moving one."""
WARM = Heat(hot=1.0, cold=0.7, seats_share=0.18, own_pull=0.3)
"""A heat low enough to keep the shape of a timetable that is already good."""
_QUENCH_FROM, _FROZEN = 0.85, 0.2
"""From this share on, a round cools quickly to `_FROZEN`, since little is found below `cold`."""
_FEWEST_SWEEPS_TO_MELT = 100


def seat_round(
    context: SearchContext,
    sweeps: int,
    share: float,
    until: float,
    heat: Heat = MELT,
    start: Timetable | None = None,
) -> int:
    """Cool once, offer the run the best timetable, and return its hours.

    The round takes at most `share` of the budget, and ends by `until`. It works from `start`, or
    else from the run's best timetable.
    """
    run, profiles = context.run, context.profiles
    parameters = replace(
        hours_parameters(context.problem),
        target=run.bound - profiles.settled_hours,
        focus_share=0.6,
        seat_moves=2,
        # Wide swaps move too many students to be worth their time here.
        follow_share=0.1,
        whole_course_share=0.01,
        some_cohorts_share=0.05,
    )
    annealer = context.annealer(parameters, profiles, start=start)
    until = min(run.budget.used + share, until)
    # A short round could neither form a melted timetable again, nor mend the rules that it broke.
    parameters.strict = context.sweeps_left(until) < _FEWEST_SWEEPS_TO_MELT
    hot, cold, seats_share, own_pull = WARM if parameters.strict else heat
    for done in context.round(annealer, sweeps, until):
        quenched = (done - _QUENCH_FROM) / (1 - _QUENCH_FROM)
        if quenched < 0:
            parameters.temperature = geometric(hot, cold, done / _QUENCH_FROM)
        else:
            parameters.temperature = geometric(cold, _FROZEN, quenched)
        parameters.seat_temperature = seats_share * parameters.temperature
        parameters.own_pull = own_pull * min(1, 4 * (1 - done))
        parameters.least_penalty = penalty_at(done)
        context.turn(annealer)
        annealer.regroup_if_due(done)
        context.preview(annealer, profiles)
    context.end_legally(annealer, until)
    return context.offer(annealer)
