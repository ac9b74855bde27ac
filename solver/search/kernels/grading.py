"""Kernels that keep every profile's best grade up to date as the timetable changes.

Each profile remembers its grade and the slots that it fills. A move matters to it only if it
breaks that grade, or if the profile is below its ceiling and might gain; and a gain must use a
class that moved.

A class that meets in half of the weeks may share its slots. So where there are any, an overlap only
makes a grade suspect, and `_is_broken` has the last word.

Whether a profile takes a class is a coin toss to the processor, so the hottest loops use
`only_if` where a branch would read more naturally.
"""

from typing import Any

from solver.grades.arrays import OWN_BITS, own_of, ticks_of
from solver.grades.best_grade import keep_grade
from solver.grades.halves import WEEKLY, meets_any
from solver.jit import Array, inlined, kernel, only_if, overlap
from solver.search.encoding.arrays import Model, State
from solver.search.kernels.changes import is_unchanged
from solver.search.kernels.grade_cache import recall_grade

_OPTIMISM = 0.25
"""While broken grades are mended, this share of the gains still possible is counted on. A move
that opens a class counts on them all."""


@kernel
def _is_broken(profile: Any, options: Array, classes: Array, taken: Array, grade: Array) -> bool:
    """Whether the times no longer allow a profile's grade. `grade` is memory to list it in."""
    size = 0
    for i in range(profile.first_option, profile.option_end):
        if taken[i]:
            held = classes[options[i].offering]
            is_shut_out = overlap(held.lo, held.hi, profile.closed_lo, profile.closed_hi)
            if is_shut_out or not held.is_placed or meets_any(options, classes, grade, size, i):
                return True
            grade[size] = i
            size += 1
    return False


@inlined
def _really_breaks(model: Model, state: State, p: int) -> bool:
    profile, options = model.students.profiles[p], model.students.options
    return _is_broken(profile, options, state.classes, state.taken, state.scratch.path)


@inlined
def _list_affected(model: Model, state: State) -> int:
    """List the profiles that the move could change, and lift the moved classes from their weeks.
    Returns how many there are."""
    totals, listed = state.totals[0], state.journal.profiles
    count, mark = 0, totals.mark
    for t in range(totals.touched):
        touch = state.journal.touched[t]
        offering, held = model.offerings[touch.offering], state.classes[touch.offering]
        if is_unchanged(held, touch):
            continue
        is_weekly = held.half == WEEKLY  # any other may leave a class behind in its slots
        lo, hi = only_if(is_weekly, touch.lo), only_if(is_weekly, touch.hi)
        for i in range(offering.first_taker, offering.taker_end):
            taker = model.takers[i]
            standing, takes = state.standings[taker.profile], state.taken[taker.option]
            is_new = (standing.mark != mark) & (takes | standing.below_ceiling)
            listed[count] = taker.profile  # the next one overwrites it, unless it is new
            count += is_new
            standing.mark += only_if(is_new, mark - standing.mark)
            standing.lifted_lo = only_if(not is_new, standing.lifted_lo) | only_if(takes, lo)
            standing.lifted_hi = only_if(not is_new, standing.lifted_hi) | only_if(takes, hi)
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
        if is_unchanged(held, touch):
            continue
        for i in range(offering.first_taker, offering.taker_end):
            taker = model.takers[i]
            standing, takes = state.standings[taker.profile], state.taken[taker.option]
            lo, hi = only_if(takes, held.lo), only_if(takes, held.hi)
            standing.broken |= overlap(standing.new_lo, standing.new_hi, lo, hi)
            standing.broken |= takes & (not held.is_placed)
            standing.new_lo |= lo
            standing.new_hi |= hi


@inlined
def _put_broken_first(state: State, count: int) -> tuple[int, int]:
    """Reorder the listed profiles. Returns how many are broken, and the ticks that all lack."""
    listed = state.journal.profiles
    broken = lacking = 0
    for j in range(count):
        p = listed[j]
        lacking += state.standings[p].lacking_ticks
        listed[j] = listed[broken]
        listed[broken] = p
        broken += state.standings[p].broken
    return broken, lacking


@inlined
def _bring_least_forward(listed: Array, first: int, end: int) -> None:
    """Bring the lowest number of a range to its front: that profile is the quickest to grade."""
    least = first
    for j in range(first + 1, end):
        least = j if listed[j] < listed[least] else least
    listed[first], listed[least] = listed[least], listed[first]


@inlined
def _value_below(ticks: float) -> int:
    """The highest value of a grade with fewer ticks than these, rounded down; -1 if none has."""
    return (int(ticks) << OWN_BITS) - 1 if ticks > 0 else -1


@inlined
def regrade(model: Model, state: State, needed: float) -> tuple[int, int, int]:
    """Find the grades that follow the move, giving up once it cannot gain `needed` ticks. Broken
    grades come first, since their losses end most moves; then those that might gain.

    Returns the number of profiles listed, or -1 on giving up; and the ticks and own classes gained.
    """
    listed, count = state.journal.profiles, _list_affected(model, state)
    _put_back(model, state)
    if model.shape[0].has_halves:
        for j in range(count):
            standing = state.standings[listed[j]]
            standing.broken = standing.broken and _really_breaks(model, state, listed[j])
    broken, hope = _put_broken_first(state, count)
    optimism = 1.0 if state.totals[0].opened else _OPTIMISM
    ticks = own = 0
    for j in range(count):
        is_broken = j < broken
        if ticks + hope * (optimism if is_broken else 1.0) < needed:
            return -1, 0, 0
        if is_broken:
            _bring_least_forward(listed, j, broken)
        p = listed[j]
        standing, weight = state.standings[p], model.students.profiles[p].weight
        if not is_broken and not standing.below_ceiling:
            continue
        hope -= standing.lacking_ticks
        floor = standing.value
        if is_broken:  # any grade will do that keeps the move in the running
            each_must_gain = (needed - ticks - hope * optimism) / weight
            floor = _value_below(ticks_of(standing.value) + each_must_gain)
        value = recall_grade(model, state, p, floor, not is_broken)
        if value > floor:
            keep_grade(model.students, state.scratch, p, state.journal.taken)
            standing.new_value, standing.regraded = value, True
            ticks += weight * (ticks_of(value) - ticks_of(standing.value))
            own += weight * (own_of(value) - own_of(standing.value))
        elif is_broken:
            return -1, 0, 0
    return (count if ticks >= needed else -1), ticks, own


@inlined
def _store_grade(model: Model, state: State, p: int, value: int) -> bool:
    """Record the value and the slots of the grade in `taken`. Returns whether it is suspect."""
    profile, standing = model.students.profiles[p], state.standings[p]
    lo, hi, is_suspect = profile.closed_lo, profile.closed_hi, False
    for i in range(profile.first_option, profile.option_end):
        held, takes = state.classes[model.students.options[i].offering], state.taken[i]
        class_lo, class_hi = only_if(takes, held.lo), only_if(takes, held.hi)
        is_suspect |= overlap(lo, hi, class_lo, class_hi) | (takes & (not held.is_placed))
        lo |= class_lo
        hi |= class_hi
    standing.value, standing.lo, standing.hi = value, lo, hi
    standing.lacking_ticks = profile.weight * (ticks_of(profile.ceiling) - ticks_of(value))
    standing.below_ceiling = value < profile.ceiling
    return is_suspect


@inlined
def keep_grades(model: Model, state: State, count: int) -> None:
    """Make what `regrade` found for its `count` profiles stand."""
    for j in range(count):
        p = state.journal.profiles[j]
        standing, profile = state.standings[p], model.students.profiles[p]
        standing.lo, standing.hi = standing.new_lo, standing.new_hi
        if standing.regraded:
            for i in range(profile.first_option, profile.option_end):
                state.taken[i] = state.journal.taken[i]
        if standing.regraded or model.shape[0].has_halves:  # to free the slots not lifted
            _store_grade(
                model, state, p, standing.new_value if standing.regraded else standing.value
            )


@inlined
def grade_all(model: Model, state: State) -> None:
    """Bring every grade up to date after any number of changes. A grade that still holds is the
    one to beat."""
    students, totals = model.students, state.totals[0]
    totals.ticks = totals.own = 0
    for p in range(len(students.profiles)):
        standing, profile = state.standings[p], students.profiles[p]
        is_broken = _store_grade(model, state, p, standing.value) and _really_breaks(
            model, state, p
        )
        floor = -1 if is_broken else standing.value
        if floor < profile.ceiling:
            value = recall_grade(model, state, p, floor, False)
            if value > floor:
                keep_grade(students, state.scratch, p, state.taken)
                _store_grade(model, state, p, value)
        totals.ticks += profile.weight * ticks_of(standing.value)
        totals.own += profile.weight * own_of(standing.value)
