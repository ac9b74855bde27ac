"""Moves that open a class, close one, or exchange one for another.

No move opens a class beside a joint class that merges it, and none closes a compulsory class but
to merge it. So those rules need no penalty.
"""

from solver.grades.halves import WEEKLY
from solver.grades.seats.arrays import Seats
from solver.jit import called, inlined, lesson_words, overlap, random_below
from solver.search.encoding.arrays import BUDGET, CLOSED, Model, State
from solver.search.kernels.changes import change_half, change_resource, move_lesson, open_or_close
from solver.search.kernels.clashes import already_has, clashes_at, would_clash
from solver.search.moves.possible_students import class_size, free_students, sample_voters
from solver.search.moves.swapping import NO_SWAP, Swap

_CLASSES_COMPARED = 8
_FIXED_CLASH = 2
"""A clash of a cohort is so many times worse than one that a reassignment could end."""
_TIE_BREAKS = 16


@called
def _call_move_lesson(model: Model, state: State, lesson: int, start: int) -> None:
    """Call `move_lesson` without inlining it, so that it is compiled once for all moves here."""
    move_lesson(model, state, lesson, start)


@inlined
def _close(model: Model, state: State, o: int) -> None:
    for lesson in range(model.offerings[o].first_lesson, model.offerings[o].lesson_end):
        _call_move_lesson(model, state, lesson, CLOSED)
    open_or_close(model, state, o)


@inlined
def _votes(state: State, voter_count: int, lo: int, hi: int) -> int:
    """The total weight of the voters who are free in these slots."""
    total = 0
    for j in range(voter_count):
        voter = state.journal.voters[j]
        total += 0 if overlap(voter.lo, voter.hi, lo, hi) else voter.weight
    return total


@inlined
def _best_start(model: Model, state: State, lesson: int, voter_count: int) -> int:
    """The start at which the most voters could come to this lesson, and to those placed before it.
    Each slot of a clash counts against a start as if it halved them, or worse."""
    entry = model.lessons[lesson]
    offering, held = model.offerings[entry.offering], state.classes[entry.offering]
    best, best_merit = model.starts[entry.first_start], -1.0
    for i in range(entry.first_start, entry.start_end):
        start = model.starts[i]
        lo, hi = lesson_words(start, entry.length)
        if overlap(lo, hi, held.lo, held.hi):
            continue
        clashes = clashes_at(model, state, lesson, start, _FIXED_CLASH)
        votes = _votes(state, voter_count, held.lo | lo, held.hi | hi) + 1
        merit = (votes + random_below(state.generator, _TIE_BREAKS) / _TIE_BREAKS) / (1 + clashes)
        if overlap(lo, hi, offering.required_lo, offering.required_hi):
            merit *= _TIE_BREAKS
        if merit > best_merit:
            best, best_merit = start, merit
    return best


@inlined
def _choose_resources(model: Model, state: State, o: int) -> None:
    """Give a class that is about to open random candidates with hours left, where there are any."""
    offering = model.offerings[o]
    for d in range(offering.first_demand, offering.first_fixed):
        demand = model.demands[d]
        count = demand.candidate_end - demand.first_candidate
        offset = random_below(state.generator, count)
        for i in range(count):
            r = model.candidates[demand.first_candidate + (offset + i) % count].resource
            has_hours = state.accounts[r].hours + offering.load <= model.resources[r].most_hours
            if has_hours and not already_has(model, state, d, r):
                change_resource(model, state, d, r)
                break


@called
def _open(model: Model, state: State, o: int, voter_count: int) -> None:
    """Open a class at the times that suit the journal's voters."""
    _choose_resources(model, state, o)
    if model.offerings[o].chooses_half and random_below(state.generator, 2):
        change_half(model, state, o)
    open_or_close(model, state, o)
    for lesson in range(model.offerings[o].first_lesson, model.offerings[o].lesson_end):
        _call_move_lesson(model, state, lesson, _best_start(model, state, lesson, voter_count))


@inlined
def _other_open_section(model: Model, state: State, o: int) -> int:
    """A random other class of the same discipline that is open, or -1."""
    offering = model.offerings[o]
    count = offering.section_end - offering.first_section
    offset = random_below(state.generator, count)
    for i in range(count):
        other = model.related[offering.first_section + (offset + i) % count]
        if state.classes[other].is_placed:
            return other
    return -1


@inlined
def _may_close_alone(model: Model, state: State, o: int) -> bool:
    """Whether an open class could close with nothing opening in its place."""
    offering = model.offerings[o]
    is_plain = offering.is_optional and offering.first_merged == offering.merged_end
    return is_plain and state.classes[o].is_placed and not state.frozen[o]


@inlined
def _class_to_close(model: Model, state: State, seats: Seats | None, o: int) -> int:
    """A class to close so that `o` can open: now and then another section of its discipline, and
    else, if the budget is short, the smallest of a few. Returns -1 for none."""
    other = _other_open_section(model, state, o)
    if (
        other >= 0
        and _may_close_alone(model, state, other)
        and not random_below(state.generator, 3)
    ):
        return other
    hours_left = model.resources[BUDGET].most_hours - state.accounts[BUDGET].hours
    if model.offerings[o].teaching_hours <= hours_left or not random_below(state.generator, 4):
        return -1
    closing, least = -1, 1 << 60
    for _ in range(_CLASSES_COMPARED):
        other = model.optional[random_below(state.generator, len(model.optional))]
        if _may_close_alone(model, state, other):
            size = class_size(model, state, seats, other)
            closing, least = (other, size) if size < least else (closing, least)
    return closing


@inlined
def _is_merged(model: Model, state: State, o: int) -> bool:
    """Whether a joint class is open in its place."""
    for i in range(model.offerings[o].first_rival, model.offerings[o].rival_end):
        if state.classes[model.related[i]].is_placed:
            return True
    return False


@called
def _reopen_unmerged(model: Model, state: State, seats: Seats | None) -> None:
    """Open again each class whose joint class the move has closed."""
    for t in range(state.totals[0].touched):
        joint = state.journal.touched[t].offering
        if state.classes[joint].is_placed:
            continue
        for i in range(model.offerings[joint].first_merged, model.offerings[joint].merged_end):
            o = model.related[i]
            if not state.classes[o].is_placed and not _is_merged(model, state, o):
                _open(model, state, o, sample_voters(model, state, seats, o))


@called
def _clear_the_way(model: Model, state: State, r: int, lesson: int) -> Swap:
    """The swap that frees a cohort for a lesson, by sending what it has then to a free time."""
    cell = state.cells[r, state.starts[lesson]]
    if cell.halves > 1:  # one swap would not be enough
        return NO_SWAP
    in_the_way = cell.lessons - 1 if cell.count == 1 else (cell.lessons ^ (lesson + 1)) - 1
    if not 0 <= in_the_way < len(model.lessons) or in_the_way == lesson or cell.count > 2:
        return NO_SWAP
    entry = model.lessons[in_the_way]
    count = entry.start_end - entry.first_start
    offset = random_below(state.generator, count)
    for i in range(count if state.starts[in_the_way] >= 0 else 0):
        start = model.starts[entry.first_start + (offset + i) % count]
        if not would_clash(model, state, r, in_the_way, start):
            return in_the_way, start
    return NO_SWAP


@inlined
def _swaps_to_attend(model: Model, state: State, o: int, other: int) -> tuple[Swap, Swap]:
    """Up to two swaps that free the cohorts of `o` for the lessons of `other`."""
    first = second = NO_SWAP
    for lesson in range(model.offerings[other].first_lesson, model.offerings[other].lesson_end):
        for d in range(model.offerings[o].first_fixed, model.offerings[o].demand_end):
            swap = _clear_the_way(model, state, state.assigned[d], lesson)
            if swap != NO_SWAP and model.lessons[lesson].length:
                first, second = swap, first
    return first, second


@called
def change_choice(model: Model, state: State, seats: Seats | None, o: int) -> tuple[Swap, Swap]:
    """Close a class if it is open, and open it if it is closed. Returns the swaps that would let
    its cohorts attend it, or attend the section that is left in its place."""
    offering = model.offerings[o]
    if state.classes[o].is_placed:
        _close(model, state, o)
        other = _other_open_section(model, state, o)
        _reopen_unmerged(model, state, seats)
        if other < 0 or state.totals[0].opened:
            return NO_SWAP, NO_SWAP
        return _swaps_to_attend(model, state, o, other)
    voter_count = sample_voters(model, state, seats, o)
    for i in range(offering.first_rival, offering.rival_end):
        if state.classes[model.related[i]].is_placed:
            _close(model, state, model.related[i])
    closing = _class_to_close(model, state, seats, o)
    if closing >= 0:
        _close(model, state, closing)
    _open(model, state, o, voter_count)
    # Only a weekly class's minimum is checked: students may be free in half of a busy slot.
    minimum = offering.min_students if state.classes[o].half == WEEKLY else 0
    if minimum and free_students(model, state, seats, o) < minimum:
        state.totals[0].is_refused = True
    _reopen_unmerged(model, state, seats)
    return _swaps_to_attend(model, state, o, o)
