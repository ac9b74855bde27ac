"""Choose a move and make it."""

from typing import Any

from solver.grades.halves import WEEKLY, regime_of
from solver.grades.seats.arrays import Seats
from solver.jit import inlined, random_below, random_fraction
from solver.search.encoding.arrays import Model, State
from solver.search.kernels.changes import MOST_CHANGES, move_lesson
from solver.search.moves.clash_mending import latest_clash, mend_clash
from solver.search.moves.half_changes import may_change_half, trade_halves
from solver.search.moves.opening_and_closing import change_choice
from solver.search.moves.reassigning import reassign
from solver.search.moves.swapping import (
    NO_SWAP,
    Spread,
    Swap,
    narrowed,
    random_start,
    sibling_swap,
    swap_lesson,
)

_WINDOW = 32
_MOST_SWAPS = 5
"""The most swaps in a move. A change of room that ends a clash is free: a wide swap needs many."""


@inlined
def _pick_lesson(state: State, parameters: Any) -> int:
    """Draw a lesson from the focus, or else from a window that slides along all the lessons. The
    window keeps one course's students in the processor's caches."""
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
    half, crossed_regime, takes_sharers = state.classes[o].half, 0, False
    if half != WEEKLY:
        takes_sharers = random_fraction(state.generator) < parameters.sharers_share
        if random_fraction(state.generator) < parameters.crossing_share:
            crossed_regime = regime_of(half)
    return Spread(follow, first, end, crossed_regime, takes_sharers)


@inlined
def _swap_and_mend(
    model: Model, state: State, first: Swap, second: Swap, spread: Spread, violations: int
) -> None:
    """Make a move's swaps, and then more while it has over `violations` and a clash to answer.

    All swaps are made in this one place, because each further copy of `swap_lesson` in the
    compiled loop makes it slower.
    """
    lesson, target = first
    swaps = 0
    while swaps < _MOST_SWAPS:
        swaps += 1
        if lesson >= 0:
            swap_lesson(model, state, lesson, target, spread)
        if second != NO_SWAP:
            (lesson, target), second = second, NO_SWAP
            continue
        if state.totals[0].violations <= violations:
            return
        clashing, r = latest_clash(model, state)
        if clashing < 0:
            return
        lesson, target = mend_clash(model, state, clashing, r)
        spread = narrowed(spread)
        if lesson < 0 and model.resources[r].is_room and state.totals[0].changes < MOST_CHANGES:
            swaps -= 1


@inlined
def _changes_choice(model: Model, state: State, parameters: Any, o: int) -> bool:
    """Whether this move is to open or close the class."""
    if state.frozen[o]:
        return False
    if not state.classes[o].is_placed:
        return random_fraction(state.generator) < parameters.opening_share
    is_optional = model.offerings[o].is_optional
    return is_optional and random_fraction(state.generator) < parameters.choice_share


@inlined
def _trades_halves(model: Model, state: State, parameters: Any, o: int) -> bool:
    """Whether this move is to change the class's half, and not its slots."""
    may_change = may_change_half(model, state, o)
    return may_change and random_fraction(state.generator) < parameters.half_share


@inlined
def propose(
    model: Model, state: State, seats: Seats | None, chooses: bool | None, parameters: Any
) -> None:
    """Make one of the six moves, then try to mend the clashes that it made."""
    violations = state.totals[0].violations
    lesson = _pick_lesson(state, parameters)
    o = model.lessons[lesson].offering
    target = random_start(model, state, lesson)
    spread = _pick_spread(model, state, parameters, o)
    first = second = NO_SWAP
    draw = random_fraction(state.generator)
    wants_another_resource = draw < parameters.relocate_share + parameters.reassign_share
    has_slots = model.lessons[lesson].length > 0
    wants_another_resource |= not has_slots
    has_chosen = False
    if chooses is not None:
        has_chosen = _changes_choice(model, state, parameters, o)
        if has_chosen:
            first, second = change_choice(model, state, seats, o)
    if has_chosen:  # open, close or exchange
        spread = narrowed(spread)
    elif not state.classes[o].is_placed:
        return
    elif _trades_halves(model, state, parameters, o):
        trade_halves(model, state, o)
    elif has_slots and draw < parameters.relocate_share:  # relocate
        move_lesson(model, state, lesson, target)
    elif has_slots and draw > 1 - parameters.whole_offering_share:  # swap an offering
        first, second = (lesson, target), sibling_swap(model, state, lesson, target)
    elif not (wants_another_resource and reassign(model, state, o)):  # reassign, or swap a lesson
        first = lesson, target
    _swap_and_mend(model, state, first, second, spread, violations)
