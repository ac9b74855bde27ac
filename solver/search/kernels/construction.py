"""Kernels that put a given timetable into a state, and fill its gaps greedily."""

from solver.jit import Array, inlined, random_below
from solver.search.encoding.arrays import CLOSED, Model, State
from solver.search.kernels.clashes import already_has, clashes_at
from solver.search.kernels.occupancy import flip_half, flip_open, set_resource, set_start

_FIXED_CLASH = 8
"""A clash of a cohort or a room is so many times worse than one that a reassignment could end."""
_TIE_BREAKS = 1024
_LAST_RESORT_HOURS = 1000


@inlined
def _least_busy_candidate(model: Model, state: State, d: int) -> int:
    demand = model.demands[d]
    best, most_hours_left = 0, -(1 << 60)
    for i in range(demand.first_candidate, demand.candidate_end):
        r = model.candidates[i].resource
        hours_left = model.resources[r].most_hours - state.accounts[r].hours
        if model.resources[r].is_last_resort:
            hours_left -= _LAST_RESORT_HOURS
        hours_left -= model.candidates[i].seats_short  # a seat that it lacks counts as an hour
        if hours_left > most_hours_left and not already_has(model, state, d, r):
            best, most_hours_left = r, hours_left
    return best


@inlined
def _least_clashing_start(model: Model, state: State, lesson: int) -> int:
    entry = model.lessons[lesson]
    best, least_rank = 0, 1 << 60
    for i in range(entry.first_start, entry.start_end):
        start = model.starts[i]
        clashes = clashes_at(model, state, lesson, start, _FIXED_CLASH)
        rank = clashes * _TIE_BREAKS + random_below(state.generator, _TIE_BREAKS)
        if rank < least_rank:
            best, least_rank = start, rank
    return best


@inlined
def open_classes(model: Model, state: State, starts: Array) -> None:
    """Open and close classes, until the closed ones are those whose starts say so."""
    for o in range(len(model.offerings)):
        if state.classes[o].is_placed != (starts[model.offerings[o].first_lesson] != CLOSED):
            flip_open(model, state, o)


@inlined
def assign_resources(model: Model, state: State, assigned: Array) -> None:
    """Meet every demand: first those that are given or have one candidate, then the others."""
    for d in range(len(assigned)):
        demand, r = model.demands[d], assigned[d]
        if r < 0 and demand.candidate_end - demand.first_candidate == 1:
            r = model.candidates[demand.first_candidate].resource
        if r >= 0 and r != state.assigned[d]:
            set_resource(model, state, d, r)
    for d in range(len(assigned)):
        demand = model.demands[d]
        if assigned[d] < 0 and demand.candidate_end - demand.first_candidate > 1:
            set_resource(model, state, d, _least_busy_candidate(model, state, d))


@inlined
def assign_halves(model: Model, state: State, halves: Array) -> None:
    for o in range(len(halves)):
        if halves[o] != state.classes[o].half:
            flip_half(model, state, o)


@inlined
def place_lessons(model: Model, state: State, starts: Array) -> None:
    """Place every lesson: first those that are given, then the others, longest first."""
    for lesson in range(len(starts)):
        if starts[lesson] != state.starts[lesson]:
            set_start(model, state, lesson, starts[lesson])
    for length in range(model.shape[0].longest_lesson, -1, -1):
        for lesson in range(len(starts)):
            if starts[lesson] == -1 and model.lessons[lesson].length == length:
                set_start(model, state, lesson, _least_clashing_start(model, state, lesson))
