"""Moves that exchange what two windows of slots hold. They keep a cohort's week free of clashes."""

from typing import NamedTuple

from solver.grades.halves import WEEKLY, other_half, regime_of
from solver.jit import has_slot, inlined, random_below, random_fraction
from solver.search.encoding.arrays import Model, State
from solver.search.kernels.changes import MOST_CHANGES, add_to_chain, change_half, move_lesson
from solver.search.kernels.clashes import occupants
from solver.search.moves.half_changes import may_change_half

_LONGEST_CHAIN = 24
_MOST_WIDENINGS = 3

Swap = tuple[int, int]
"""A lesson, and the slot that it is to start at."""
NO_SWAP: Swap = (-1, -1)


class Spread(NamedTuple):
    """How far a swap reaches beyond the cohorts and rooms of the lessons in it."""

    follow: float
    """The chance that it also sends back what the lessons' professors have there."""
    first_cohort: int
    """These cohorts make the same swap, so that students who mix their classes lose nothing."""
    cohort_end: int
    crossed_regime: int
    """The classes of this regime change half as they change window; 0 is none."""
    takes_sharers: bool
    """Whether a class that meets in half of the weeks takes along the one that shares its slots."""


@inlined
def narrowed(spread: Spread) -> Spread:
    """The spread of a swap that only clears the way: it takes no other cohort or half along."""
    return Spread(spread.follow, 0, 0, 0, False)


@inlined
def random_start(model: Model, state: State, lesson: int) -> int:
    """Draw one of the slots where a lesson may start."""
    entry = model.lessons[lesson]
    pick = random_below(state.generator, entry.start_end - entry.first_start)
    return model.starts[entry.first_start + pick]


@inlined
def _add_blockers(state: State, r: int, start: int, length: int, half: int, size: int) -> int:
    """Add to the chain the lessons that hold a resource in some slots, and are in the way of a
    lesson of this half. Returns its new size."""
    for slot in range(start, start + length):
        first, second = occupants(state, r, slot)
        if state.cells[r, slot].halves:
            harmless = state.half_cells[r, slot].lessons[other_half(half)] - 1
            first = -1 if first == harmless else first
            size = add_to_chain(state, -1 if second == harmless else second, size)
        size = add_to_chain(state, first, size)
    return size


@inlined
def _crosses(model: Model, state: State, o: int, spread: Spread) -> bool:
    """Whether a class changes half in this swap."""
    is_crossed = regime_of(state.classes[o].half) == spread.crossed_regime
    return is_crossed and may_change_half(model, state, o)


@inlined
def _mirror(start: int, length: int, a: int, b: int, width: int) -> int:
    """A lesson's place in the other window. If the two are one, that is turned back to front."""
    if a == b:
        return a + width - (start - a) - length
    return start + b - a if a <= start < a + width else start + a - b


@inlined
def _kempe_chain(
    model: Model, state: State, seed: int, a: int, b: int, width: int, spread: Spread
) -> int:
    """List the lessons that must change window if `seed` does: those that hold its cohorts or its
    room in the other window, those in their way in turn, and so on.

    Returns how many they are, or 0 if one of them cannot go.
    """
    state.totals[0].mark += 1
    size, done = add_to_chain(state, seed, 0), 0
    for cohort in range(spread.first_cohort, spread.cohort_end):
        size = _add_blockers(state, cohort, a, width, WEEKLY, size)
        size = _add_blockers(state, cohort, b, width, WEEKLY, size)
    while done < size:
        lesson = state.journal.chain[done]
        done += 1
        entry, start = model.lessons[lesson], state.starts[lesson]
        end = start + entry.length
        inside = (a <= start and end <= a + width) or (b <= start and end <= b + width)
        if not inside or state.frozen[entry.offering] or size > _LONGEST_CHAIN:
            return 0
        target = _mirror(start, entry.length, a, b, width)
        if not has_slot(entry.starts_lo, entry.starts_hi, target):
            return 0
        offering, half = model.offerings[entry.offering], state.classes[entry.offering].half
        if half != WEEKLY and _crosses(model, state, entry.offering, spread):
            half = other_half(half)
        for d in range(offering.first_fixed, offering.demand_end):
            size = _add_blockers(state, state.assigned[d], target, entry.length, half, size)
        if half != WEEKLY and spread.takes_sharers:
            size = _add_blockers(state, offering.host, start, entry.length, WEEKLY, size)
        if spread.follow > 0 and random_fraction(state.generator) < spread.follow:
            for d in range(offering.first_demand, offering.first_fixed):
                if d != offering.room_demand:  # another room is easier to find
                    size = _add_blockers(state, state.assigned[d], target, entry.length, half, size)
    return size


@inlined
def _windows(model: Model, state: State, lesson: int, target: int) -> tuple[int, int, int]:
    """Where the two windows start, and their width. They are as wide as the lesson, except that
    two times in three a single takes the other slot of its pair along."""
    start, width = state.starts[lesson], model.lessons[lesson].length
    if width == 1 and random_below(state.generator, 3):
        offset = 0 if model.pair_start[start] else 1  # the single's place in its pair
        if target >= offset and not model.pair_start[target - offset]:
            target += 1 if offset else -1
        a, b = start - offset, target - offset
        in_the_week = min(a, b) >= 0 and target < model.shape[0].slots
        if in_the_week and model.pair_start[a] and model.pair_start[b]:
            return a, b, 2
    return start, target, width


@inlined
def _overhang(model: Model, state: State, r: int, start: int, width: int) -> tuple[int, int]:
    """How far a resource's lessons stick out before a window, and after it."""
    before, after, end = 0, 0, start + width
    for lesson in occupants(state, r, start):
        if lesson >= 0:
            before = max(before, start - state.starts[lesson])
    for lesson in occupants(state, r, end - 1):
        if lesson >= 0:
            after = max(after, state.starts[lesson] + model.lessons[lesson].length - end)
    return before, after


@inlined
def _widened(
    model: Model, state: State, first_cohort: int, cohort_end: int, a: int, b: int, width: int
) -> tuple[int, int, int]:
    """Windows that cut none of some cohorts' lessons, so that a pair can change places with a
    block. Two that overlap become one. The width is 0 if there are no such windows."""
    for _ in range(_MOST_WIDENINGS):
        if abs(a - b) < width:
            a, b, width = min(a, b), min(a, b), abs(a - b) + width
        before = after = 0
        for cohort in range(first_cohort, cohort_end):
            for start in (a, b):
                its_before, its_after = _overhang(model, state, cohort, start, width)
                before, after = max(before, its_before), max(after, its_after)
        if not before and not after:
            return a, b, width
        a, b, width = a - before, b - before, width + before + after
        if min(a, b) < 0 or max(a, b) + width > model.shape[0].slots:
            break
    return a, b, 0


@inlined
def swap_lesson(model: Model, state: State, lesson: int, target: int, spread: Spread) -> None:
    """Swap a lesson with whatever is at `target`. If that cannot be done, nothing changes."""
    a, b, width = _windows(model, state, lesson, target)
    if a == b or state.totals[0].changes >= MOST_CHANGES:
        return
    if model.shape[0].longest_lesson > 2:
        first, end = spread.first_cohort, spread.cohort_end
        if first == end:
            first = model.offerings[model.lessons[lesson].offering].host
            end = first + 1
        a, b, width = _widened(model, state, first, end, a, b, width)
    if not width or 0 < abs(a - b) < width:
        return
    for i in range(_kempe_chain(model, state, lesson, a, b, width, spread)):
        other = state.journal.chain[i]
        start, length = state.starts[other], model.lessons[other].length
        o = model.lessons[other].offering
        if spread.crossed_regime and _crosses(model, state, o, spread):
            change_half(model, state, o)
        move_lesson(model, state, other, _mirror(start, length, a, b, width))


@inlined
def _sibling(model: Model, lesson: int) -> int:
    """Another lesson of the same offering, or -1."""
    offering = model.offerings[model.lessons[lesson].offering]
    if offering.lesson_end - offering.first_lesson < 2:
        return -1
    return offering.first_lesson + 1 if lesson == offering.first_lesson else offering.first_lesson


@inlined
def sibling_swap(model: Model, state: State, lesson: int, target: int) -> Swap:
    """The second swap that would move a lesson's offering whole: its other lesson, and where that
    goes. That is to the other lesson of the offering at `target`, if it has one."""
    there, _ = occupants(state, model.offerings[model.lessons[lesson].offering].host, target)
    ours = _sibling(model, lesson)
    if there < 0 or ours < 0:
        return NO_SWAP
    theirs = _sibling(model, there)
    return ours, (state.starts[theirs] if theirs >= 0 else random_start(model, state, ours))
