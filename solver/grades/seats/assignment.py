"""Kernels that give and take seats, and work out which of a student's seats count."""

from solver.grades.halves import WEEKLY, meet_at_once
from solver.grades.seats.arrays import Seats
from solver.jit import Array, inlined, kernel, overlap, size_of


@inlined
def hold(seats: Seats, w: int, i: int) -> None:
    """Let a wish hold a seat of option `i`, or with -1 none. It does not ask if one is free."""
    wish = seats.wishes[w]
    student = seats.students[wish.student]
    if wish.option >= 0:
        section = seats.sections[wish.offering]
        section.holders -= 1
        section.free += student.weight
        student.held_hours -= wish.load
        last = seats.rosters[section.first_place + section.holders]  # it fills the gap
        seats.rosters[wish.place], seats.wishes[last].place = last, wish.place
    wish.option, wish.is_live = i, False
    if i >= 0:
        option = seats.demand.options[i]
        wish.offering, wish.load, wish.value = option.offering, option.load, option.value
        wish.met_bits, wish.need_bits = option.met_bits, option.need_bits
        section = seats.sections[wish.offering]
        wish.place = section.first_place + section.holders
        seats.rosters[wish.place] = w
        section.holders += 1
        section.free -= student.weight
        student.held_hours += wish.load


@kernel
def _clashes_among_halves(
    students: Array, wishes: Array, classes: Array, s: int
) -> tuple[int, int]:
    """The slots in which a student's live seats clash, where some may rightly share a slot."""
    student, lo, hi = students[s], 0, 0
    for w in range(student.first_wish, student.wish_end):
        if wishes[w].is_live:
            held = classes[wishes[w].offering]
            lo |= held.lo & student.closed_lo
            hi |= held.hi & student.closed_hi
            for earlier in range(student.first_wish, w):
                theirs = classes[wishes[earlier].offering]
                if wishes[earlier].is_live and meet_at_once(held, theirs):
                    lo |= held.lo & theirs.lo
                    hi |= held.hi & theirs.hi
    return lo, hi


@kernel
def evaluate(students: Array, wishes: Array, classes: Array, s: int) -> None:
    """Bring a student's slots, live seats and value up to date."""
    student = students[s]
    lo, hi = student.closed_lo, student.closed_hi
    clash_lo = clash_hi = covered = needed = value = halves = 0
    for w in range(student.first_wish, student.wish_end):
        wish = wishes[w]
        if wish.option >= 0:
            held = classes[wish.offering]
            clash_lo |= lo & held.lo
            clash_hi |= hi & held.hi
            lo |= held.lo
            hi |= held.hi
            halves |= held.half
            covered |= wish.met_bits
            needed |= wish.need_bits
            value += wish.value
            wish.is_live = True
    if halves and clash_lo | clash_hi:
        clash_lo, clash_hi = _clashes_among_halves(students, wishes, classes, s)
    student.held_lo, student.held_hi = lo, hi
    student.clash_lo, student.clash_hi = clash_lo, clash_hi
    is_legal = not (clash_lo | clash_hi) and not needed & ~covered
    student.value = value if is_legal else _give_up_until_legal(students, wishes, classes, s)


@inlined
def _give_up_unmet_needs(students: Array, wishes: Array, s: int) -> None:
    student, is_stable = students[s], False
    while not is_stable:
        covered, is_stable = 0, True
        for w in range(student.first_wish, student.wish_end):
            covered |= wishes[w].met_bits if wishes[w].is_live else 0
        for w in range(student.first_wish, student.wish_end):
            if wishes[w].is_live and wishes[w].need_bits & ~covered:
                wishes[w].is_live = is_stable = False


@inlined
def _give_up_until_legal(students: Array, wishes: Array, classes: Array, s: int) -> int:
    """Stop counting seats, first those that end the most clashes for the fewest hours. Returns
    the value of the rest. Being greedy, it may give up more than it must."""
    student = students[s]
    while True:
        _give_up_unmet_needs(students, wishes, s)
        lo, hi = student.closed_lo, student.closed_hi
        clash_lo = clash_hi = value = halves = 0
        for w in range(student.first_wish, student.wish_end):
            if wishes[w].is_live:
                held = classes[wishes[w].offering]
                clash_lo |= lo & held.lo
                clash_hi |= hi & held.hi
                lo |= held.lo
                hi |= held.hi
                halves |= held.half
                value += wishes[w].value
        if halves and clash_lo | clash_hi:
            clash_lo, clash_hi = _clashes_among_halves(students, wishes, classes, s)
        if not clash_lo | clash_hi:
            return value
        worst, its_clashes, its_stake = -1, 0, 1
        for w in range(student.first_wish, student.wish_end):
            if wishes[w].is_live:
                held = classes[wishes[w].offering]
                clashes = size_of(held.lo & clash_lo, held.hi & clash_hi)
                if clashes * its_stake > its_clashes * wishes[w].stake:
                    worst, its_clashes, its_stake = w, clashes, wishes[w].stake
        wishes[worst].is_live = False


@inlined
def is_clashing(seats: Seats, classes: Array, w: int) -> bool:
    """Whether a wish holds a seat that meets at once with another of the student's."""
    wish = seats.wishes[w]
    student, held = seats.students[wish.student], classes[wish.offering]
    return wish.option >= 0 and overlap(held.lo, held.hi, student.clash_lo, student.clash_hi)


@inlined
def slots_beside(seats: Seats, classes: Array, w: int) -> tuple[int, int]:
    """The slots that a wish must avoid: those of the student's other seats, and the closed ones."""
    wish = seats.wishes[w]
    student = seats.students[wish.student]
    if wish.option < 0:
        return student.held_lo, student.held_hi
    held = classes[wish.offering]
    lo = (student.held_lo & ~held.lo) | student.clash_lo
    hi = (student.held_hi & ~held.hi) | student.clash_hi
    return lo, hi


@kernel
def _meets_no_other_seat(students: Array, wishes: Array, classes: Array, w: int, o: int) -> bool:
    student, held = students[wishes[w].student], classes[o]
    for other in range(student.first_wish, student.wish_end):
        wish = wishes[other]
        if other != w and wish.option >= 0 and meet_at_once(held, classes[wish.offering]):
            return False
    return not overlap(held.lo, held.hi, student.closed_lo, student.closed_hi)


@inlined
def suits(seats: Seats, classes: Array, w: int, o: int, lo: int, hi: int) -> bool:
    """Whether a class's times suit a wish, given the wish's `slots_beside`."""
    held = classes[o]
    if not overlap(held.lo, held.hi, lo, hi):
        return True
    return held.half != WEEKLY and _meets_no_other_seat(seats.students, seats.wishes, classes, w, o)


@inlined
def resize(seats: Seats, classes: Array, o: int) -> None:
    """Give a section the seats that its class has now. It may be left with too many holders."""
    section = seats.sections[o]
    section.free += classes[o].seats - section.seats
    section.seats = classes[o].seats


@kernel
def exceeded_quota(seats: Seats, s: int, extra: int) -> int:
    """A quota that a student's seats would exceed with the `extra` option, which may be -1 for
    none. Returns -1 if there is no such quota. Seats that are not live count too."""
    student, demand = seats.students[s], seats.demand
    for q in range(demand.profiles[student.profile].quota_count):
        used = demand.quota_uses[extra, q] if extra >= 0 else 0
        for w in range(student.first_wish, student.wish_end):
            i = seats.wishes[w].option
            used += demand.quota_uses[i, q] if i >= 0 else 0
        if used > demand.quota_limits[student.profile, q]:
            return q
    return -1


@kernel
def hold_all(seats: Seats, classes: Array, options: Array) -> None:
    """Give every wish the option that an array names for it, if its class is in the timetable."""
    for o in range(len(seats.sections)):
        resize(seats, classes, o)
    for w in range(len(seats.wishes)):
        i = options[w]
        if i >= 0 and not classes[seats.demand.options[i].offering].is_placed:
            i = -1
        if i != seats.wishes[w].option:
            hold(seats, w, i)
    for s in range(len(seats.students)):
        evaluate(seats.students, seats.wishes, classes, s)
