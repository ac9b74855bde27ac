"""A profile's best grade: a small weighted independent set, found by depth-first search.

A grade's value is one integer. Its low `OWN_BITS` count classes taken with the student's own
cohort, and the rest counts hours in `TICKS`, so no number of own classes outweighs an hour.
Ticks let a seat's price be a fraction of an hour.
"""

from typing import NamedTuple

import numpy as np

from solver.jit import Array, first_slot, inlined, kernel, overlap, record_type, records, size_of

OWN_BITS = 7
OWN_MASK = (1 << OWN_BITS) - 1
TICKS = 16
HOUR = TICKS << OWN_BITS
_NODES_PER_PROFILE = 500

PROFILE = record_type(
    first_option=np.int32,  # its options are options[first_option:option_end]
    option_end=np.int32,
    limit=np.int32,
    weight=np.int64,
    closed_lo=np.int64,
    closed_hi=np.int64,
    ceiling=np.int64,  # no timetable gives it a higher value
)
OPTION = record_type(
    offering=np.int32,
    profile=np.int32,
    equivalence_class=np.int32,
    load=np.int32,
    value=np.int32,
    best_equivalent_value=np.int32,  # the highest value in its equivalence class
    first_need=np.int32,  # its co-requisites' classes are needs[first_need:need_end]
    need_end=np.int32,
    # A bit stands for an equivalence class that has several options or that is needed. Bits only
    # prune, so a profile with more such classes than a word has bits gives 0 to the rest.
    equivalence_bit=np.int64,
    need_bits=np.int64,
)
CLASS = record_type(
    lo=np.int64,  # the slots that an offering holds now
    hi=np.int64,
    moved=np.bool_,  # since the grades were last brought up to date
)
# An option that still fits, with totals over itself and the entries before it in its row.
_ENTRY = record_type(
    lo=np.int64, hi=np.int64, equivalence_bits=np.int64, option=np.int32, bound=np.int32
)
# One level of the search: the grade so far, and the option that is being tried next.
_FRAME = record_type(
    equivalence_bits=np.int64,
    need_bits=np.int64,
    untried=np.int32,  # how many entries of its row are still to be tried
    value=np.int32,
    hours=np.int32,
    option=np.int32,
)


class StudentDemand(NamedTuple):
    """What students could take. It never changes."""

    profiles: Array
    options: Array
    needs: Array


class Scratch(NamedTuple):
    """One thread's working memory."""

    entries: Array  # [depth, option]
    frames: Array
    order: Array
    grade: Array  # the options of the best grade found
    counts: Array  # indexed by the two constants below


GRADE_SIZE, NODES = 0, 1


def most_options(demand: StudentDemand) -> int:
    """How many options the profile with the most has."""
    counts = demand.profiles["option_end"] - demand.profiles["first_option"]
    return int(counts.max(initial=0))


def new_scratch(demand: StudentDemand) -> Scratch:
    widest = most_options(demand) + 1
    depth = min(widest, int(demand.profiles["limit"].max(initial=0))) + 2
    return Scratch(
        entries=records((depth, widest), _ENTRY),
        frames=records(depth, _FRAME),
        order=np.zeros(widest, np.int64),
        grade=np.zeros(depth, np.int32),
        counts=np.zeros(16, np.int64),  # padded, so that no two threads share its cache line
    )


@inlined
def ticks_of(value: int) -> int:
    """The hours in a grade's value, in ticks."""
    return value >> OWN_BITS


@inlined
def own_of(value: int) -> int:
    """The classes with the student's own cohort in a grade's value."""
    return value & OWN_MASK


@inlined
def _list_options(
    demand: StudentDemand, scratch: Scratch, classes: Array, p: int, lead: bool
) -> tuple[int, int]:
    """Fill the top row with the options in the profile's open slots, those of the week's first
    slots last. The search takes them from the end, so it settles one slot after another and
    knows early which stay empty. With `lead`, moved options go before all others.

    Returns how many options there are, and the place of the first that a grade may start with.
    """
    profile, order = demand.profiles[p], scratch.order
    count = leading = 0
    for i in range(profile.first_option, profile.option_end):
        held = classes[demand.options[i].offering]
        is_placed = (held.lo | held.hi) != 0
        if overlap(held.lo, held.hi, profile.closed_lo, profile.closed_hi) or not is_placed:
            continue
        leads = lead and held.moved
        leading += leads
        rank = 0 if leads else first_slot(held.lo, held.hi) + 1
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
    source: Array,
    target: Array,
    count: int,
    lo: int,
    hi: int,
    taken_class: int,
    hours_left: int,
) -> int:
    """Copy the entries that fit beside a class, and bound what each prefix of them can add: no
    more than one option of each equivalence class, and no more hours than the slots they cover."""
    kept = total = own = seen = cover_lo = cover_hi = 0
    for j in range(count):
        entry = source[j]
        if overlap(entry.lo, entry.hi, lo, hi):
            continue
        option = demand.options[entry.option]
        if option.equivalence_class == taken_class or option.load > hours_left:
            continue
        if not seen & option.equivalence_bit:
            total += option.best_equivalent_value
            seen |= option.equivalence_bit
        own += own_of(option.value)
        cover_lo |= entry.lo
        cover_hi |= entry.hi
        copy = target[kept]
        copy.lo, copy.hi = entry.lo, entry.hi
        copy.option, copy.equivalence_bits = entry.option, seen
        copy.bound = min(total, min(size_of(cover_lo, cover_hi), hours_left) * HOUR + own)
        kept += 1
    return kept


@inlined
def _needs_met(demand: StudentDemand, frames: Array, size: int) -> bool:
    """Whether the grade on the stack holds the co-requisites of each of its options."""
    for i in range(size):
        option = demand.options[frames[i].option]
        for need in range(option.first_need, option.need_end):
            met = False
            for j in range(size):
                met |= demand.options[frames[j].option].equivalence_class == demand.needs[need]
            if not met:
                return False
    return True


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
    profile, entries, frames = demand.profiles[p], scratch.entries, scratch.frames
    best, depth, nodes = floor, 0, 0
    if floor < 0:
        best = scratch.counts[GRADE_SIZE] = 0
    count, first_leader = _list_options(demand, scratch, classes, p, moved)
    root = frames[0]
    root.untried = _narrow(demand, entries[0], entries[0], count, 0, 0, -1, profile.limit)
    root.value = root.hours = root.equivalence_bits = root.need_bits = 0
    while depth >= 0 and best < profile.ceiling and nodes < budget:
        frame = frames[depth]
        j = frame.untried - 1
        if j < (first_leader if depth == 0 else 0):
            depth -= 1
            continue
        entry = entries[depth, j]
        within_reach = frame.equivalence_bits | entry.equivalence_bits
        if frame.value + entry.bound <= best or frame.need_bits & ~within_reach:
            depth -= 1
            continue
        nodes += 1
        option, child = demand.options[entry.option], frames[depth + 1]
        frame.untried, frame.option = j, entry.option
        child.value, child.hours = frame.value + option.value, frame.hours + option.load
        child.equivalence_bits = frame.equivalence_bits | option.equivalence_bit
        child.need_bits = frame.need_bits | option.need_bits
        hours_left = profile.limit - child.hours
        child.untried = _narrow(
            demand,
            entries[depth],
            entries[depth + 1],
            j,
            entry.lo,
            entry.hi,
            option.equivalence_class,
            hours_left,
        )
        unopposed = child.untried == j and option.first_need == option.need_end
        if unopposed and (j == 0 or _hours_of(entries[depth], j) <= hours_left):
            frame.untried = 0  # leaving out a class that bars nothing never helps
        depth += 1
        if child.value > best and _needs_met(demand, frames, depth):
            best, scratch.counts[GRADE_SIZE] = child.value, depth
            for i in range(depth):
                scratch.grade[i] = frames[i].option
    scratch.counts[NODES] += nodes + 1
    return best


@inlined
def _hours_of(row: Array, count: int) -> int:
    """The most hours that the first entries of a row could take together."""
    lo = hi = 0
    for j in range(count):
        lo |= row[j].lo
        hi |= row[j].hi
    return size_of(lo, hi)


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


@kernel
def find_ceilings(demand: StudentDemand, most_hours: Array, table: Array, seats: Array) -> None:
    """Set each profile's ceiling: its best choice of one option for each equivalence class that
    fits in `most_hours[p]`, whatever the times. `seats` gains the seats that those choices take.

    `table[i, h]` is the best value of h hours or fewer among the first i options.
    """
    for p in range(len(demand.profiles)):
        profile, hours_left = demand.profiles[p], most_hours[p]
        count, class_start = profile.option_end - profile.first_option, 0
        for hours in range(hours_left + 1):
            table[0, hours] = 0
        for i in range(count):
            option = demand.options[profile.first_option + i]
            if (
                i
                and option.equivalence_class
                != demand.options[profile.first_option + i - 1].equivalence_class
            ):
                class_start = i
            for hours in range(hours_left + 1):
                table[i + 1, hours] = table[i, hours]
                if option.load <= hours:
                    taking = table[class_start, hours - option.load] + option.value
                    table[i + 1, hours] = max(table[i, hours], taking)
        profile.ceiling = table[count, hours_left]
        taken_class = -1
        for i in range(count - 1, -1, -1):
            option = demand.options[profile.first_option + i]
            if (
                option.equivalence_class != taken_class
                and table[i + 1, hours_left] > table[i, hours_left]
            ):
                seats[option.offering] += profile.weight
                hours_left -= option.load
                taken_class = option.equivalence_class
