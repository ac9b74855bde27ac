"""The kernel for one student's best grade among the seats that are free or already theirs.

`grades/best_grade.py` settles one slot after another, which suits a full week. Here a student has
few wishes with many sections each, so the search settles one wish after another, the one with the
fewest sections that still fit first.
"""

from typing import Any, NamedTuple

import numpy as np

from solver.grades.arrays import HOUR, StudentDemand, most_options, own_of
from solver.grades.conditions import needs_are_met, quotas_hold
from solver.grades.halves import WEEKLY, meets_any
from solver.grades.seats.arrays import Seats
from solver.jit import Array, inlined, kernel, overlap, record_type, records, size_of

_CHOICE = record_type(
    lo=np.int64,
    hi=np.int64,
    need_bits=np.int64,
    met_bits=np.int64,
    rank=np.int64,
    option=np.int32,
    load=np.int32,
    unscheduled_hours=np.int32,
    value=np.int32,
    half=np.int8,
)
# One wish, and its usable sections among the choices.
_GROUP = record_type(
    first_choice=np.int32,
    choice_end=np.int32,
    uses_a_quota=np.bool_,
    is_settled=np.bool_,
)
_FRAME = record_type(
    lo=np.int64,
    hi=np.int64,
    met_bits=np.int64,
    need_bits=np.int64,
    lost_bits=np.int64,  # the needs that the grade can no longer meet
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
        if has_seat and is_open and held.is_placed:
            rank = option.value * _MOST_FREE + min(free, _MOST_FREE - 1)
            rank = 2**62 if i == wish.option else rank
            j = end
            while j > first and choices[j - 1].rank < rank:
                choices[j] = choices[j - 1]
                j -= 1
            choice = choices[j]
            choice.lo, choice.hi, choice.need_bits = held.lo, held.hi, option.need_bits
            choice.option, choice.load, choice.value = i, option.load, option.value
            choice.met_bits, choice.unscheduled_hours = option.met_bits, option.unscheduled_hours
            choice.rank, choice.half = rank, held.half
            end += 1
    return end


@inlined
def _fits(
    demand: StudentDemand, space: Workspace, classes: Array, choice: Any, frame: Any, groups: int
) -> bool:
    """Whether a choice could join the path under way, which ends at this frame."""
    is_free = not overlap(choice.lo, choice.hi, frame.lo, frame.hi)
    if choice.half != WEEKLY and not is_free:
        is_free = not meets_any(demand.options, classes, space.taken, groups, choice.option)
    return is_free and choice.load <= frame.hours_left and not choice.need_bits & frame.lost_bits


@inlined
def _would_exceed_a_quota(demand: StudentDemand, space: Workspace, g: int, groups: int) -> bool:
    """Whether taking a wish that is not settled would exceed a quota, beside those that are."""
    group = space.groups[g]
    if not group.uses_a_quota or group.first_choice == group.choice_end:
        return False
    i = space.taken[g] = space.choices[group.first_choice].option
    p = demand.options[i].profile
    is_within = quotas_hold(demand.quota_limits, demand.quota_uses, p, space.taken, groups)
    space.taken[g] = -1
    return not is_within


@inlined
def _look_ahead(
    demand: StudentDemand, space: Workspace, classes: Array, frame: Any, groups: int
) -> None:
    """Bound what the wishes left can add to a frame, and choose the next one to settle."""
    is_stable = False
    while not is_stable:
        fewest, frame.group, met = 2**30, -1, frame.met_bits
        total = own = needed = unscheduled = cover_lo = cover_hi = 0
        for g in range(groups):
            group = space.groups[g]
            if group.is_settled or _would_exceed_a_quota(demand, space, g, groups):
                continue
            fitting = best = most_own = most_unscheduled = 0
            for c in range(group.first_choice, group.choice_end):
                choice = space.choices[c]
                if _fits(demand, space, classes, choice, frame, groups):
                    fitting += 1
                    best, most_own = max(best, choice.value), max(most_own, own_of(choice.value))
                    most_unscheduled = max(most_unscheduled, choice.unscheduled_hours)
                    met |= choice.met_bits
                    needed |= choice.need_bits
                    cover_lo |= choice.lo
                    cover_hi |= choice.hi
            total += best
            own += most_own
            unscheduled += most_unscheduled
            if 0 < fitting < fewest:
                fewest, frame.group = fitting, g
        frame.lost_bits = ~met
        is_stable = not needed & frame.lost_bits
    hours = min(size_of(cover_lo, cover_hi) + unscheduled, frame.hours_left)
    frame.bound = frame.value + min(total, hours * HOUR + own)
    if frame.need_bits & frame.lost_bits:
        frame.group = -1
    if frame.group >= 0:
        space.groups[frame.group].is_settled = True
        frame.next_choice = space.groups[frame.group].first_choice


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
        group.uses_a_quota = seats.demand.options[seats.wishes[w].first_option].uses_a_quota
        group.is_settled, space.taken[g] = False, -1
    root = frames[0]
    root.lo = root.hi = root.met_bits = root.need_bits = root.lost_bits = root.value = 0
    root.hours_left = student.most_hours
    _look_ahead(seats.demand, space, classes, root, groups)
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
        takes_one, choice = c < group.choice_end, space.choices[c]
        if takes_one and not _fits(seats.demand, space, classes, choice, frame, groups):
            continue
        nodes += 1
        depth += 1
        frames[depth] = frame
        child = frames[depth]
        if takes_one:
            space.taken[frame.group] = choice.option
            child.lo, child.hi = frame.lo | choice.lo, frame.hi | choice.hi
            child.met_bits |= choice.met_bits
            child.need_bits |= choice.need_bits
            child.value += choice.value
            child.hours_left -= choice.load
            may_be_best = child.value > best and not child.need_bits & ~child.met_bits
            if may_be_best and needs_are_met(seats.demand, space.taken, groups):
                best = child.value
                for g in range(groups):
                    space.best[g] = space.taken[g]
        _look_ahead(seats.demand, space, classes, child, groups)
    space.nodes[0] = nodes
    return best
