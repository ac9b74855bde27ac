"""A profile's best grade: a small weighted independent set, found by depth-first search.

A grade's value is one integer. Its low `OWN_BITS` count classes taken with the student's own
cohort, and the rest counts hours in `TICKS`, so no number of own classes outweighs an hour.
Ticks let a seat's price be a fraction of an hour.
"""

from typing import NamedTuple

import numpy as np

from solver.jit import Array, first_slot, inlined, kernel, record_type, records, size_of

OWN_BITS = 7
OWN_MASK = (1 << OWN_BITS) - 1
TICKS = 16
HOUR = TICKS << OWN_BITS
_NODES_PER_PROFILE = 500

PROFILE = record_type(
    first=np.int32,  # its options are first..last-1
    last=np.int32,
    limit=np.int32,
    weight=np.int64,
    closed_lo=np.int64,
    closed_hi=np.int64,
    ceiling=np.int64,  # no timetable gives it a higher value
)
OPTION = record_type(
    offering=np.int32,
    profile=np.int32,
    kind=np.int32,  # the equivalence class
    load=np.int32,
    value=np.int32,
    kind_value=np.int32,  # the highest value in its kind
    first_need=np.int32,  # its co-requisite kinds are needs[first_need:last_need]
    last_need=np.int32,
    # Bits stand for kinds that have several options or that are needed. They only prune, so a
    # profile with more such kinds than a word has bits gives 0 to the rest.
    kind_bit=np.int64,
    need_bits=np.int64,
)
CLASS = record_type(
    lo=np.int64,  # the slots that an offering holds now
    hi=np.int64,
    moved=np.bool_,  # since the grades were last brought up to date
)
# An option that still fits, with totals over itself and the entries before it in its row.
_ENTRY = record_type(lo=np.int64, hi=np.int64, kinds=np.int64, option=np.int32, bound=np.int32)
_FRAME = record_type(
    kinds=np.int64,
    needs=np.int64,
    untried=np.int32,
    value=np.int32,
    hours=np.int32,
    option=np.int32,
)


class Demand(NamedTuple):
    """What students could take. Never changes."""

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


def new_scratch(demand: Demand) -> Scratch:
    widest = int((demand.profiles["last"] - demand.profiles["first"]).max(initial=0)) + 1
    depth = min(widest, int(demand.profiles["limit"].max(initial=0))) + 2
    return Scratch(
        records((depth, widest), _ENTRY),
        records(depth, _FRAME),
        np.zeros(widest, np.int64),
        np.zeros(depth, np.int32),
        np.zeros(16, np.int64),
    )


@inlined
def _list_options(
    demand: Demand, scratch: Scratch, classes: Array, p: int, lead: bool
) -> tuple[int, int]:
    """Fill the top row with the options in the profile's open slots, those of the week's first
    slots last. The search takes them from the end, so it settles one slot after another and
    knows early which stay empty. With `lead`, moved options go before all others.

    Returns how many options there are, and how many of them do not lead.
    """
    profile, order = demand.profiles[p], scratch.order
    count = leading = 0
    for i in range(profile.first, profile.last):
        held = classes[demand.options[i].offering]
        if held.lo & profile.closed_lo or held.hi & profile.closed_hi or not held.lo | held.hi:
            continue
        leads = lead and held.moved
        leading += leads
        key = (0 if leads else first_slot(held.lo, held.hi) + 1) << 32 | i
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
    return count, count - leading if lead else 0


@inlined
def _narrow(
    demand: Demand, source: Array, target: Array, count: int, lo: int, hi: int, kind: int, room: int
) -> int:
    """Copy the entries that fit beside a class, and bound what each prefix of them can add: no
    more than one option of each kind, and no more hours than the slots that they cover."""
    kept = total = own = kinds = cover_lo = cover_hi = 0
    for j in range(count):
        entry = source[j]
        if entry.lo & lo | entry.hi & hi:
            continue
        option = demand.options[entry.option]
        if option.kind == kind or option.load > room:
            continue
        if not kinds & option.kind_bit:
            total += option.kind_value
            kinds |= option.kind_bit
        own += option.value & OWN_MASK
        cover_lo |= entry.lo
        cover_hi |= entry.hi
        copy = target[kept]
        copy.lo, copy.hi, copy.option, copy.kinds = entry.lo, entry.hi, entry.option, kinds
        copy.bound = min(total, min(size_of(cover_lo, cover_hi), room) * HOUR + own)
        kept += 1
    return kept


@inlined
def _needs_met(demand: Demand, frames: Array, size: int) -> bool:
    for i in range(size):
        option = demand.options[frames[i].option]
        for need in range(option.first_need, option.last_need):
            met = False
            for j in range(size):
                met |= demand.options[frames[j].option].kind == demand.needs[need]
            if not met:
                return False
    return True


@kernel
def best_grade(
    demand: Demand, scratch: Scratch, classes: Array, p: int, floor: int, moved: bool, budget: int
) -> int:
    """The value of profile `p`'s best grade, which is left in `scratch.grade`; or `floor`, if no
    grade is worth more. With `moved`, only grades that hold a moved class are tried.

    The search gives up after `budget` nodes, with the best so far.
    """
    profile, entries, frames = demand.profiles[p], scratch.entries, scratch.frames
    best, depth, nodes = floor, 0, 0
    if floor < 0:
        best = scratch.counts[GRADE_SIZE] = 0
    count, last_root = _list_options(demand, scratch, classes, p, moved)
    root = frames[0]
    root.untried = _narrow(demand, entries[0], entries[0], count, 0, 0, -1, profile.limit)
    root.value = root.hours = root.kinds = root.needs = 0
    while depth >= 0 and best < profile.ceiling and nodes < budget:
        frame = frames[depth]
        j = frame.untried - 1
        if j < (last_root if depth == 0 else 0):
            depth -= 1
            continue
        entry = entries[depth, j]
        if frame.value + entry.bound <= best or frame.needs & ~(frame.kinds | entry.kinds):
            depth -= 1
            continue
        nodes += 1
        option, child = demand.options[entry.option], frames[depth + 1]
        frame.untried, frame.option = j, entry.option
        child.value, child.hours = frame.value + option.value, frame.hours + option.load
        child.kinds, child.needs = frame.kinds | option.kind_bit, frame.needs | option.need_bits
        room = profile.limit - child.hours
        child.untried = _narrow(
            demand, entries[depth], entries[depth + 1], j, entry.lo, entry.hi, option.kind, room
        )
        unopposed = child.untried == j and option.first_need == option.last_need
        if unopposed and (j == 0 or _hours_of(entries[depth], j) <= room):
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
def keep_grade(demand: Demand, scratch: Scratch, p: int, taken: Array) -> None:
    """Mark the options of the grade just found, and only those."""
    profile = demand.profiles[p]
    for i in range(profile.first, profile.last):
        taken[i] = False
    for i in range(scratch.counts[GRADE_SIZE]):
        taken[scratch.grade[i]] = True


@kernel
def best_grades(
    demand: Demand, scratch: Scratch, classes: Array, budget: int, taken: Array, unproved: Array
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
def find_ceilings(demand: Demand, rooms: Array, table: Array, loads: Array) -> None:
    """Set each profile's ceiling: its best choice of one option for each kind that fits in
    `rooms[p]` hours, whatever the times. `loads` gains the seats that those choices take.

    `table[i, h]` is the best value of h hours or fewer among the first i options.
    """
    for p in range(len(demand.profiles)):
        profile, room = demand.profiles[p], rooms[p]
        count, kind_start = profile.last - profile.first, 0
        for hours in range(room + 1):
            table[0, hours] = 0
        for i in range(count):
            option = demand.options[profile.first + i]
            if i and option.kind != demand.options[profile.first + i - 1].kind:
                kind_start = i
            for hours in range(room + 1):
                table[i + 1, hours] = table[i, hours]
                if option.load <= hours:
                    taking = table[kind_start, hours - option.load] + option.value
                    table[i + 1, hours] = max(table[i, hours], taking)
        profile.ceiling = table[count, room]
        kind = -1
        for i in range(count - 1, -1, -1):
            option = demand.options[profile.first + i]
            if option.kind != kind and table[i + 1, room] > table[i, room]:
                loads[option.offering] += profile.weight
                room, kind = room - option.load, option.kind
