"""The kernel for one student's best grade among the seats that are free or already theirs.

`solver.grades.kernel` settles one slot after another, which suits a full week. Here a student has
few wishes with many sections each, so the search settles one wish after another, the one with the
fewest sections that still fit first.
"""

from typing import Any, NamedTuple

import numpy as np

from solver.grades.kernel import HOUR, StudentDemand, most_options, own_of
from solver.grades.seats.arrays import Seats
from solver.jit import Array, inlined, kernel, overlap, record_type, records, size_of

_CHOICE = record_type(
    lo=np.int64,
    hi=np.int64,
    need_bits=np.int64,
    rank=np.int64,
    option=np.int32,
    load=np.int32,
    value=np.int32,
)
# One wish, and its usable sections among the choices.
_GROUP = record_type(
    equivalence_bit=np.int64,
    first_choice=np.int32,
    choice_end=np.int32,
    is_settled=np.bool_,
)
_FRAME = record_type(
    lo=np.int64,
    hi=np.int64,
    covered_bits=np.int64,
    need_bits=np.int64,
    lost_bits=np.int64,  # the equivalence classes that the grade can no longer cover
    value=np.int32,
    hours_left=np.int32,
    bound=np.int32,
    group=np.int32,  # the one that is being settled here, or -1
    next_choice=np.int32,  # its `choice_end` stands for taking none
)
_MOST_FREE = 2**20


class Workspace(NamedTuple):
    """One thread's working memory. The last three have an option, or -1, for each wish."""

    choices: Array
    groups: Array
    frames: Array
    nodes: Array  # how many the last search used
    taken: Array  # on the path under way
    best: Array
    saved: Array  # two students' seats, to go back to


def new_workspace(demand: StudentDemand) -> Workspace:
    size = most_options(demand) + 2
    return Workspace(
        choices=records(size, _CHOICE),
        groups=records(size, _GROUP),
        frames=records(size, _FRAME),
        nodes=np.zeros(1, np.int64),
        taken=np.zeros(size, np.int32),
        best=np.zeros(size, np.int32),
        saved=np.zeros((2, size), np.int32),
    )


@inlined
def _list_choices(seats: Seats, space: Workspace, classes: Array, w: int, first: int) -> int:
    """List a wish's usable sections from `first` on, and return where they end. The one that it
    holds comes first, so that a student moves only to gain; then own cohort, then the emptiest."""
    wish, choices = seats.wishes[w], space.choices
    student, end = seats.students[wish.student], first
    for i in range(wish.first_option, wish.option_end):
        option = seats.demand.options[i]
        held, free = classes[option.offering], seats.sections[option.offering].free
        has_seat = i == wish.option or free >= student.weight
        is_open = not overlap(held.lo, held.hi, student.closed_lo, student.closed_hi)
        if has_seat and is_open and held.lo | held.hi:
            rank = option.value * _MOST_FREE + min(free, _MOST_FREE - 1)
            rank = 2**62 if i == wish.option else rank
            j = end
            while j > first and choices[j - 1].rank < rank:
                choices[j] = choices[j - 1]
                j -= 1
            choice = choices[j]
            choice.lo, choice.hi, choice.need_bits = held.lo, held.hi, option.need_bits
            choice.option, choice.load, choice.value = i, option.load, option.value
            choice.rank = rank
            end += 1
    return end


@inlined
def _fits(choice: Any, frame: Any) -> bool:
    is_free = not overlap(choice.lo, choice.hi, frame.lo, frame.hi)
    return is_free and choice.load <= frame.hours_left and not choice.need_bits & frame.lost_bits


@inlined
def _look_ahead(space: Workspace, frame: Any, groups: int) -> None:
    """Bound what the wishes left can add to a frame, and choose the next one to settle."""
    is_stable = False
    while not is_stable:
        lost_before, fewest, frame.group = frame.lost_bits, 2**30, -1
        total = own = cover_lo = cover_hi = 0
        for g in range(groups):
            group = space.groups[g]
            if group.is_settled:
                continue
            fitting = best = most_own = 0
            for c in range(group.first_choice, group.choice_end):
                choice = space.choices[c]
                if _fits(choice, frame):
                    fitting += 1
                    best, most_own = max(best, choice.value), max(most_own, own_of(choice.value))
                    cover_lo |= choice.lo
                    cover_hi |= choice.hi
            total += best
            own += most_own
            if not fitting:
                frame.lost_bits |= group.equivalence_bit
            elif fitting < fewest:
                fewest, frame.group = fitting, g
        is_stable = frame.lost_bits == lost_before
    hours = min(size_of(cover_lo, cover_hi), frame.hours_left)
    frame.bound = frame.value + min(total, hours * HOUR + own)
    if frame.need_bits & frame.lost_bits:
        frame.group = -1
    if frame.group >= 0:
        space.groups[frame.group].is_settled = True
        frame.next_choice = space.groups[frame.group].first_choice


@inlined
def needs_are_met(demand: StudentDemand, taken: Array, count: int) -> bool:
    """Whether some options, of which any may be -1, hold each other's co-requisites. Unlike the
    bits, this holds for a student with any number of them."""
    for g in range(count):
        if taken[g] < 0:
            continue
        option = demand.options[taken[g]]
        for need in range(option.first_need, option.need_end):
            is_met = False
            for other in range(count):
                if taken[other] >= 0:
                    is_met |= demand.options[taken[other]].equivalence_class == demand.needs[need]
            if not is_met:
                return False
    return True


@kernel
def best_seated_grade(
    seats: Seats, space: Workspace, classes: Array, s: int, floor: int, budget: int
) -> int:
    """The value of a student's best grade, whose options are left in `space.best`; or `floor`, if
    none is worth more. The search gives up after `budget` nodes, with the best so far."""
    student, frames = seats.students[s], space.frames
    groups, end = student.wish_end - student.first_wish, 0
    for g in range(groups):
        group, w = space.groups[g], student.first_wish + g
        group.first_choice = end
        end = group.choice_end = _list_choices(seats, space, classes, w, end)
        group.equivalence_bit = seats.demand.options[seats.wishes[w].first_option].equivalence_bit
        group.is_settled, space.taken[g] = False, -1
    root = frames[0]
    root.lo = root.hi = root.covered_bits = root.need_bits = root.lost_bits = root.value = 0
    root.hours_left = student.most_hours
    _look_ahead(space, root, groups)
    best, depth, nodes = floor, 0, 0
    while depth >= 0 and best < student.ceiling and nodes < budget:
        frame = frames[depth]
        if frame.group < 0:
            depth -= 1
            continue
        group, c = space.groups[frame.group], frame.next_choice
        space.taken[frame.group] = -1
        if c > group.choice_end or frame.bound <= best:
            group.is_settled = False
            depth -= 1
            continue
        frame.next_choice += 1
        if c < group.choice_end and not _fits(space.choices[c], frame):
            continue
        nodes += 1
        depth += 1
        frames[depth] = frame
        child = frames[depth]
        if c == group.choice_end:
            child.lost_bits |= group.equivalence_bit
        else:
            choice = space.choices[c]
            space.taken[frame.group] = choice.option
            child.lo, child.hi = frame.lo | choice.lo, frame.hi | choice.hi
            child.covered_bits |= group.equivalence_bit
            child.need_bits |= choice.need_bits
            child.value += choice.value
            child.hours_left -= choice.load
            may_be_best = child.value > best and not child.need_bits & ~child.covered_bits
            if may_be_best and needs_are_met(seats.demand, space.taken, groups):
                best = child.value
                for g in range(groups):
                    space.best[g] = space.taken[g]
        _look_ahead(space, child, groups)
    space.nodes[0] = nodes
    return best
