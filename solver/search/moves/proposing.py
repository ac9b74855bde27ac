"""Choose a move and make it."""

from typing import Any

from solver.jit import inlined, random_below, random_fraction
from solver.search.arrays import Model, State
from solver.search.moves.mending import mend_clashes
from solver.search.moves.reassigning import reassign
from solver.search.moves.swapping import Spread, random_start, sibling_swap, swap_lesson
from solver.search.occupancy import move_lesson

_WINDOW = 32
_FURTHER_SWAPS = 4
"""How many may follow a move's first change."""


@inlined
def _pick_lesson(state: State, parameters: Any) -> int:
    """One from the focus, or else from a window that slides along all the lessons. The window
    keeps one course's students in the processor's caches."""
    totals, generator = state.totals[0], state.generator
    if totals.focus and random_fraction(generator) < parameters.focus_share:
        return state.focus[random_below(generator, totals.focus)]
    place = totals.steps // 4 + random_below(generator, _WINDOW)
    return state.movable[place % totals.movable]


@inlined
def _pick_spread(model: Model, state: State, parameters: Any, o: int) -> Spread:
    follow = 1.0 if random_fraction(state.generator) < parameters.follow_share else 0.0
    host = model.offerings[o].host
    first_peer, peer_end = model.resources[host].first_peer, model.resources[host].peer_end
    first = end = 0
    draw = random_fraction(state.generator)
    if draw < parameters.whole_course_share:
        first, end = first_peer, peer_end
    elif draw < parameters.whole_course_share + parameters.some_cohorts_share:
        other = first_peer + random_below(state.generator, peer_end - first_peer)
        first, end = min(host, other), max(host, other) + 1
    return Spread(follow, first, end)


@inlined
def _swap_offering(model: Model, state: State, lesson: int, target: int, spread: Spread) -> bool:
    """Swap a lesson, and its sibling too. Returns whether there was a sibling to swap."""
    sibling, sibling_target = sibling_swap(model, state, lesson, target)
    swap_lesson(model, state, lesson, target, spread)
    if sibling >= 0:
        swap_lesson(model, state, sibling, sibling_target, spread)
    return sibling >= 0


@inlined
def propose(model: Model, state: State, parameters: Any) -> None:
    """Make one of the four moves, then try to mend the clashes that it made."""
    violations, swaps = state.totals[0].violations, _FURTHER_SWAPS
    lesson = _pick_lesson(state, parameters)
    o = model.lessons[lesson].offering
    target = random_start(model, state, lesson)
    spread = _pick_spread(model, state, parameters, o)
    draw = random_fraction(state.generator)
    wants_another_resource = draw < parameters.relocate_share + parameters.reassign_share
    if draw < parameters.relocate_share:
        move_lesson(model, state, lesson, target)
    elif draw > 1 - parameters.whole_offering_share:
        if _swap_offering(model, state, lesson, target, spread):
            swaps -= 1
    elif not (wants_another_resource and reassign(model, state, o)):
        swap_lesson(model, state, lesson, target, spread)
    mend_clashes(model, state, violations, swaps, spread.follow)
