"""Further changes that answer the clashes which a move has made for its chosen resources."""

from solver.jit import inlined, random_below
from solver.search.encoding.arrays import Model, State
from solver.search.kernels.clashes import half_of, is_clashing, would_clash
from solver.search.kernels.half_cells import rival_among_halves
from solver.search.moves.reassigning import reassign_if_free
from solver.search.moves.swapping import random_start

_FREE_START_TRIES = 4


@inlined
def latest_clash(model: Model, state: State) -> tuple[int, int]:
    """A lesson that the move has put where a chosen resource cannot be, and that resource.
    Returns (-1, -1) if there is none."""
    for i in range(state.totals[0].touched - 1, -1, -1):
        o = state.journal.touched[i].offering
        if not state.classes[o].is_placed:
            continue
        offering = model.offerings[o]
        for d in range(offering.first_demand, offering.first_fixed):
            for lesson in range(offering.first_lesson, offering.lesson_end):
                if is_clashing(model, state, state.assigned[d], lesson):
                    return lesson, state.assigned[d]
    return -1, -1


@inlined
def _rival(model: Model, state: State, lesson: int, r: int) -> int:
    """The other lesson in a resource's clash, or this one if there is not exactly one."""
    start = state.starts[lesson]
    for slot in range(start, start + model.lessons[lesson].length):
        cell = state.cells[r, slot]
        if cell.count == 2:
            rival = (cell.lessons ^ (lesson + 1)) - 1
            if cell.halves:
                half = half_of(model, state, lesson)
                rival = rival_among_halves(cell, state.half_cells[r, slot], lesson, half)
            if rival >= 0:
                return rival
    return lesson


@inlined
def _demand_met_by(model: Model, state: State, lesson: int, r: int) -> int:
    """The demand for which a lesson holds a resource."""
    d = model.offerings[model.lessons[lesson].offering].first_demand
    while state.assigned[d] != r:
        d += 1
    return d


@inlined
def _free_start(model: Model, state: State, lesson: int, r: int) -> int:
    """A random start, where the resource is free if a few tries find one."""
    start = 0
    for _ in range(_FREE_START_TRIES):
        start = random_start(model, state, lesson)
        if not would_clash(model, state, r, lesson, start):
            break
    return start


@inlined
def mend_clash(model: Model, state: State, lesson: int, r: int) -> tuple[int, int]:
    """Take one side of a lesson's clash over a resource, and give its class a free resource.
    Failing that, return a lesson to swap away and its target; otherwise (-1, -1)."""
    if random_below(state.generator, 2):
        lesson = _rival(model, state, lesson, r)
    if reassign_if_free(model, state, _demand_met_by(model, state, lesson, r)):
        return -1, -1
    return lesson, _free_start(model, state, lesson, r)
