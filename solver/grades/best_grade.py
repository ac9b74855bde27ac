"""A profile's best grade: a small weighted independent set, found by depth-first search."""

from typing import NamedTuple

import numpy as np

from solver.grades.arrays import HOUR, StudentDemand, most_options, own_of
from solver.grades.conditions import needs_are_met, quotas_hold
from solver.grades.halves import WEEKLY, other_half
from solver.jit import Array, first_slot, inlined, kernel, overlap, record_type, records, size_of

_NODES_PER_PROFILE = 500

# An option that still fits, with totals over itself and the entries before it in its row.
_ENTRY = record_type(lo=np.int64, hi=np.int64, met_bits=np.int64, option=np.int32, bound=np.int32)
# One level of the search: the grade so far.
_FRAME = record_type(
    met_bits=np.int64,
    need_bits=np.int64,
    lateness=np.int64,  # kept only by `solver.grades.earliest_periods`
    untried=np.int32,  # how many entries of its row are still to be tried
    value=np.int32,
    hours=np.int32,
)


class Scratch(NamedTuple):
    """One thread's working memory."""

    entries: Array  # [depth, option]
    frames: Array
    order: Array
    path: Array  # by depth: the option that is being tried there
    grade: Array  # the options of the best grade found
    counts: Array  # indexed by the two constants below


GRADE_SIZE, NODES = 0, 1


def new_scratch(demand: StudentDemand) -> Scratch:
    widest = most_options(demand) + 1
    depth = min(widest, int(demand.profiles["limit"].max(initial=0))) + 2
    return Scratch(
        entries=records((depth, widest), _ENTRY),
        frames=records(depth, _FRAME),
        order=np.zeros(widest, np.int64),
        path=np.zeros(depth, np.int32),
        grade=np.zeros(depth, np.int32),
        counts=np.zeros(16, np.int64),  # padded, so that no two threads share its cache line
    )


@inlined
def _list_options(
    demand: StudentDemand, scratch: Scratch, classes: Array, p: int, lead: bool
) -> tuple[int, int]:
    """Fill the top row with the options in the profile's open slots, those of the week's first
    slots last. The search takes them from the end, so it settles one slot after another and
    knows early which stay empty. Classes with no slots go before those, and with `lead`, moved
    options go before all others.

    Returns how many options there are, and the place of the first that a grade may start with.
    """
    profile, order = demand.profiles[p], scratch.order
    count = leading = 0
    for i in range(profile.first_option, profile.option_end):
        held = classes[demand.options[i].offering]
        if overlap(held.lo, held.hi, profile.closed_lo, profile.closed_hi) or not held.is_placed:
            continue
        leads = lead and held.moved
        leading += leads
        rank = first_slot(held.lo, held.hi) + 2 if held.lo | held.hi else 1
        rank = 0 if leads else rank
        key = (rank << 32) | i  # one integer sorts by rank, and carries the option along
        j = count
        while j > 0 and order[j - 1] < key:
            order[j] = order[j - 1]
            j -= 1
        order[j] = key
        count += 1
    for j in range(count):
        entry = scratch.entries[0, j]
        entry.option = order[j] & 0xFFFFFFFF
        held = classes[demand.options[entry.option].offering]
        entry.lo, entry.hi = held.lo, held.hi
    return count, (count - leading if lead else 0)


@inlined
def _narrow(
    demand: StudentDemand,
    classes: Array,
    source: Array,
    target: Array,
    count: int,
    lo: int,
    hi: int,
    half: int,
    taken_class: int,
    hours_left: int,
) -> int:
    """Copy the entries that fit beside a class, and bound what each prefix of them can add: no
    more than one option of each equivalence class, and no more hours than the slots that they
    cover and their hours with no slot."""
    kept = total = own = seen = met = unscheduled = cover_lo = cover_hi = 0
    for j in range(count):
        entry = source[j]
        if overlap(entry.lo, entry.hi, lo, hi) and (
            half == WEEKLY
            or classes[demand.options[entry.option].offering].half != other_half(half)
        ):
            continue
        option = demand.options[entry.option]
        if option.equivalence_class == taken_class or option.load > hours_left:
            continue
        if not seen & option.equivalence_bit:
            total += option.best_equivalent_value
            seen |= option.equivalence_bit
        own += own_of(option.value)
        met |= option.met_bits
        unscheduled += option.unscheduled_hours
        cover_lo |= entry.lo
        cover_hi |= entry.hi
        copy = target[kept]
        copy.lo, copy.hi = entry.lo, entry.hi
        copy.option, copy.met_bits = entry.option, met
        hours = min(size_of(cover_lo, cover_hi) + unscheduled, hours_left)
        copy.bound = min(total, hours * HOUR + own)
        kept += 1
    return kept


@inlined
def _within_quotas(demand: StudentDemand, scratch: Scratch, p: int, depth: int, count: int) -> int:
    """Copy to the next row the first entries of this one that the quotas still allow."""
    kept = 0
    for j in range(count):
        entry = scratch.entries[depth, j]
        scratch.path[depth + 1] = entry.option
        if quotas_hold(demand.quota_limits, demand.quota_uses, p, scratch.path, depth + 2):
            scratch.entries[depth + 1, kept] = entry
            kept += 1
    return kept


@inlined
def _hours_of(demand: StudentDemand, row: Array, count: int) -> int:
    """The most hours that the first entries of a row could take together."""
    lo = hi = unscheduled = 0
    for j in range(count):
        lo |= row[j].lo
        hi |= row[j].hi
        unscheduled += demand.options[row[j].option].unscheduled_hours
    return size_of(lo, hi) + unscheduled


@inlined
def begin_search(
    demand: StudentDemand, scratch: Scratch, classes: Array, p: int, lead: bool
) -> int:
    """Make the empty grade. Returns the place of the first entry that a grade may start with."""
    count, first_leader = _list_options(demand, scratch, classes, p, lead)
    root, row = scratch.frames[0], scratch.entries[0]
    limit = demand.profiles[p].limit
    root.untried = _narrow(demand, classes, row, row, count, 0, 0, WEEKLY, -1, limit)
    root.value = root.hours = root.met_bits = root.need_bits = 0
    return first_leader


@inlined
def could_pass(scratch: Scratch, depth: int, floor: int) -> bool:
    """Whether a level's untried entries could make a legal grade that is worth over `floor`."""
    frame = scratch.frames[depth]
    entry = scratch.entries[depth, frame.untried - 1]
    needs_can_be_met = not frame.need_bits & ~(frame.met_bits | entry.met_bits)
    return frame.value + entry.bound > floor and needs_can_be_met


@inlined
def take_next(demand: StudentDemand, scratch: Scratch, classes: Array, p: int, depth: int) -> None:
    """Fill the next level with this one's grade and its last untried entry."""
    frame, child, entries = scratch.frames[depth], scratch.frames[depth + 1], scratch.entries
    j = frame.untried - 1
    entry = entries[depth, j]
    option = demand.options[entry.option]
    frame.untried, scratch.path[depth] = j, entry.option
    child.value, child.hours = frame.value + option.value, frame.hours + option.load
    child.met_bits = frame.met_bits | option.met_bits
    child.need_bits = frame.need_bits | option.need_bits
    hours_left = demand.profiles[p].limit - child.hours
    row, count = depth, j
    if option.uses_a_quota:
        row, count = depth + 1, _within_quotas(demand, scratch, p, depth, j)
    child.untried = _narrow(
        demand,
        classes,
        entries[row],
        entries[depth + 1],
        count,
        entry.lo,
        entry.hi,
        classes[option.offering].half,
        option.equivalence_class,
        hours_left,
    )
    is_unconditional = option.first_need == option.need_end and not option.uses_a_quota
    is_unopposed = is_unconditional and child.untried == j
    if is_unopposed and _hours_of(demand, entries[depth], j) <= hours_left:
        frame.untried = 0  # leaving out a class that bars nothing never helps


@inlined
def keep_path(scratch: Scratch, depth: int) -> None:
    """Make the options on the path the best grade found."""
    scratch.counts[GRADE_SIZE] = depth
    for i in range(depth):
        scratch.grade[i] = scratch.path[i]


@kernel
def best_grade(
    demand: StudentDemand,
    scratch: Scratch,
    classes: Array,
    p: int,
    floor: int,
    moved: bool,
    budget: int,
) -> int:
    """The value of profile `p`'s best grade, which is left in `scratch.grade`; or `floor`, if no
    grade is worth more. With `moved`, only grades that hold a moved class are tried.

    The search gives up after `budget` nodes, with the best so far.
    """
    frames, ceiling = scratch.frames, demand.profiles[p].ceiling
    best, depth, nodes = floor, 0, 0
    if floor < 0:
        best = scratch.counts[GRADE_SIZE] = 0
    first_leader = begin_search(demand, scratch, classes, p, moved)
    while depth >= 0 and best < ceiling and nodes < budget:
        has_untried = frames[depth].untried > (first_leader if depth == 0 else 0)
        if not has_untried or not could_pass(scratch, depth, best):
            depth -= 1
            continue
        nodes += 1
        take_next(demand, scratch, classes, p, depth)
        depth += 1
        if frames[depth].value > best and needs_are_met(demand, scratch.path, depth):
            best = frames[depth].value
            keep_path(scratch, depth)
    scratch.counts[NODES] += nodes + 1
    return best


@inlined
def keep_grade(demand: StudentDemand, scratch: Scratch, p: int, taken: Array) -> None:
    """Mark the options of the grade just found, and only those."""
    profile = demand.profiles[p]
    for i in range(profile.first_option, profile.option_end):
        taken[i] = False
    for i in range(scratch.counts[GRADE_SIZE]):
        taken[scratch.grade[i]] = True


@kernel
def best_grades(
    demand: StudentDemand,
    scratch: Scratch,
    classes: Array,
    budget: int,
    taken: Array,
    unproved: Array,
) -> None:
    """Mark every profile's best grade in `taken`, and in `unproved` those that ran out of nodes.
    Each may use `budget`, out of a common store that holds only a few such budgets."""
    store = 5 * budget
    for p in range(len(demand.profiles)):
        store += _NODES_PER_PROFILE
        before, allowed = scratch.counts[NODES], min(budget, store)
        best_grade(demand, scratch, classes, p, -1, False, allowed)
        keep_grade(demand, scratch, p, taken)
        spent = scratch.counts[NODES] - before
        unproved[p] = spent > allowed
        store -= spent
