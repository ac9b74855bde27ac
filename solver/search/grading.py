"""Kernels that keep every profile's best grade up to date as the timetable changes.

Each profile remembers its grade and the slots that it fills. A move matters to it only if it
breaks that grade, or if the profile is below its ceiling and might gain; and a gain must use a
class that moved.
"""

from typing import Any

from solver.grades.kernel import OWN_BITS, OWN_MASK, keep_grade
from solver.jit import Array, inlined
from solver.search.layout import Model, State
from solver.search.memo import recall_grade

_OPTIMISM = 0.25


@inlined
def _list_affected(model: Model, state: State) -> int:
    """List the profiles that the move could change, and lift the moved classes from their weeks.
    Whether a profile takes a class is a coin toss to the processor, so nothing branches on it."""
    totals, listed = state.totals[0], state.journal.profiles
    count, mark = 0, totals.move
    for t in range(totals.touched):
        touch = state.journal.touched[t]
        offering, held = model.offerings[touch.offering], state.classes[touch.offering]
        if held.lo == touch.lo and held.hi == touch.hi:
            continue
        for i in range(offering.first_taker, offering.last_taker):
            taker = model.takers[i]
            standing, takes = state.standings[taker.profile], int(state.taken[taker.option])
            is_new = (standing.mark != mark) & (takes | (standing.hope > 0))
            listed[count] = taker.profile
            count += is_new
            standing.mark += is_new * (mark - standing.mark)
            standing.lifted_lo = standing.lifted_lo & is_new - 1 | touch.lo & -takes
            standing.lifted_hi = standing.lifted_hi & is_new - 1 | touch.hi & -takes
    for j in range(count):
        standing = state.standings[listed[j]]
        standing.new_lo = standing.lo & ~standing.lifted_lo
        standing.new_hi = standing.hi & ~standing.lifted_hi
        standing.broken, standing.regraded = False, False
    return count


@inlined
def _put_back(model: Model, state: State) -> None:
    """Put the moved classes into the weeks at their new times, and see which grades break."""
    for t in range(state.totals[0].touched):
        touch = state.journal.touched[t]
        offering, held = model.offerings[touch.offering], state.classes[touch.offering]
        if held.lo == touch.lo and held.hi == touch.hi:
            continue
        for i in range(offering.first_taker, offering.last_taker):
            taker = model.takers[i]
            standing, takes = state.standings[taker.profile], -int(state.taken[taker.option])
            lo, hi = held.lo & takes, held.hi & takes
            standing.broken |= standing.new_lo & lo | standing.new_hi & hi != 0
            standing.new_lo |= lo
            standing.new_hi |= hi


@inlined
def _bring_forward(listed: Array, first: int, last: int) -> None:
    least = first
    for j in range(first + 1, last):
        least = j if listed[j] < listed[least] else least
    listed[first], listed[least] = listed[least], listed[first]


@inlined
def regrade(model: Model, state: State, needed: float) -> tuple[int, int, int]:
    """Find the grades that follow the move, giving up once it cannot gain `needed` ticks. Losses
    come first, quickest profile first, as they end most moves; while they do, only the share
    `_OPTIMISM` of the gains still possible is counted on.

    Returns the number of profiles listed, or -1 on giving up; and the ticks and own classes gained.
    """
    listed, count = state.journal.profiles, _list_affected(model, state)
    _put_back(model, state)
    broken = hope = ticks = own = 0
    for j in range(count):
        p = listed[j]
        hope += state.standings[p].hope >> OWN_BITS
        listed[j] = listed[broken]
        listed[broken] = p
        broken += state.standings[p].broken
    for j in range(count):
        if ticks + hope * (_OPTIMISM if j < broken else 1.0) < needed:
            return -1, 0, 0
        if j < broken:
            _bring_forward(listed, j, broken)
        p = listed[j]
        standing, weight = state.standings[p], model.demand.profiles[p].weight
        if j >= broken and not standing.hope:
            continue
        hope -= standing.hope >> OWN_BITS
        before, floor = standing.value >> OWN_BITS, standing.value
        if j < broken:
            least = before + (needed - ticks - hope * _OPTIMISM) / weight
            floor = (int(least) << OWN_BITS) - 1 if least > 0 else -1
        value = recall_grade(model, state, p, floor, j >= broken)
        if value > floor:
            keep_grade(model.demand, state.scratch, p, state.journal.taken)
            standing.new_value, standing.regraded = value, True
            ticks += weight * ((value >> OWN_BITS) - before)
            own += weight * ((value & OWN_MASK) - (standing.value & OWN_MASK))
        elif j < broken:
            return -1, 0, 0
    return (count if ticks >= needed else -1), ticks, own


@inlined
def _settle(model: Model, state: State, p: int, value: int) -> bool:
    """Record the value and the slots of the grade in `taken`. False if it no longer holds."""
    profile, standing = model.demand.profiles[p], state.standings[p]
    lo, hi, clashes = profile.closed_lo, profile.closed_hi, 0
    for i in range(profile.first, profile.last):
        held, takes = state.classes[model.demand.options[i].offering], -int(state.taken[i])
        clashes |= (held.lo & lo | held.hi & hi) & takes
        lo |= held.lo & takes
        hi |= held.hi & takes
    standing.value, standing.lo, standing.hi = value, lo, hi
    short = (profile.ceiling >> OWN_BITS) - (value >> OWN_BITS)
    standing.hope = profile.weight * short << OWN_BITS | (value < profile.ceiling)
    return not clashes


@inlined
def keep_grades(model: Model, state: State, count: int) -> None:
    for j in range(count):
        p = state.journal.profiles[j]
        standing, profile = state.standings[p], model.demand.profiles[p]
        standing.lo, standing.hi = standing.new_lo, standing.new_hi
        if standing.regraded:
            for i in range(profile.first, profile.last):
                state.taken[i] = state.journal.taken[i]
            _settle(model, state, p, standing.new_value)


@inlined
def grade_all(model: Model, state: State, totals: Any) -> None:
    """After any number of changes. Grades that still hold are where the search starts from."""
    demand = model.demand
    totals.ticks = totals.own = 0
    for p in range(len(demand.profiles)):
        standing, profile = state.standings[p], demand.profiles[p]
        floor = standing.value if _settle(model, state, p, standing.value) else -1
        if floor < profile.ceiling:
            value = recall_grade(model, state, p, floor, False)
            if value > floor:
                keep_grade(demand, state.scratch, p, state.taken)
                _settle(model, state, p, value)
        totals.ticks += profile.weight * (standing.value >> OWN_BITS)
        totals.own += profile.weight * (standing.value & OWN_MASK)
