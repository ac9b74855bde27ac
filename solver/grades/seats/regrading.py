"""Kernels that turn any holding of seats into legal grades that no free seat could improve.

A student's and a section's `mark` are times on one clock. A student is looked at again only if
one of their sections has moved, or has had a seat freed, since the last look.
"""

from solver.grades.arrays import own_of, ticks_of
from solver.grades.best_grade import GRADE_SIZE, Scratch
from solver.grades.conditions import needs_are_met
from solver.grades.earliest_periods import find_earlier_grade
from solver.grades.seats.arrays import Seats
from solver.grades.seats.assignment import evaluate, exceeded_quota, hold
from solver.grades.seats.best_grade import Workspace, best_seated_grade
from solver.jit import Array, inlined, kernel

_EXCHANGE_NODES = 300


@inlined
def _live_value(seats: Seats, space: Workspace, classes: Array, s: int) -> int:
    """What a student's live seats are worth, with their options left in `space.best`. Seats from
    other data may break what `evaluate` takes for granted, and then none of them counts."""
    evaluate(seats.students, seats.wishes, classes, s)
    student, hours = seats.students[s], 0
    count = student.wish_end - student.first_wish
    for g in range(count):
        wish = seats.wishes[student.first_wish + g]
        space.best[g] = wish.option if wish.is_live else -1
        hours += wish.load if wish.is_live else 0
    is_within_limits = hours <= student.most_hours and exceeded_quota(seats, s, -1) < 0
    if is_within_limits and needs_are_met(seats.demand, space.best, count):
        return student.value
    for g in range(count):
        space.best[g] = -1
    return 0


@inlined
def _take(seats: Seats, classes: Array, s: int, options: Array, clock: int) -> bool:
    """Give a student's wishes these options. Returns whether any changed."""
    student, changed = seats.students[s], False
    for w in range(student.first_wish, student.wish_end):
        wish, i = seats.wishes[w], options[w - student.first_wish]
        if i != wish.option:
            if wish.option >= 0:
                seats.sections[wish.offering].mark = clock
            hold(seats, w, i)
            changed = True
    evaluate(seats.students, seats.wishes, classes, s)
    return changed


@kernel
def regrade_student(
    seats: Seats, space: Workspace, classes: Array, s: int, budget: int, clock: int
) -> bool:
    """Give a student the best grade that the seats allow. Returns whether any seat changed."""
    student, floor = seats.students[s], _live_value(seats, space, classes, s)
    student.is_proved, student.mark = True, clock
    if floor < student.ceiling:
        best_seated_grade(seats, space, classes, s, floor, budget)
        student.is_proved = space.nodes[0] < budget
    return _take(seats, classes, s, space.best, clock)


@inlined
def _has_changed_section(seats: Seats, s: int) -> bool:
    """Whether a section that the student could have a seat in has changed since the last look."""
    student = seats.students[s]
    for w in range(student.first_wish, student.wish_end):
        wish = seats.wishes[w]
        for i in range(wish.first_option, wish.option_end):
            section = seats.sections[seats.demand.options[i].offering]
            if section.mark > student.mark and (section.free >= student.weight or i == wish.option):
                return True
    return False


@inlined
def _empty_overfull_sections(seats: Seats, clock: int) -> None:
    """Empty the seats that sections no longer have: visitors' first, and the last to choose."""
    for most_own in range(2):
        for w in range(len(seats.wishes) - 1, -1, -1):
            wish = seats.wishes[w]
            if wish.option >= 0 and own_of(wish.value) <= most_own:
                section = seats.sections[wish.offering]
                if section.free < 0:
                    section.mark = clock
                    seats.students[wish.student].value = -1
                    hold(seats, w, -1)


@inlined
def _holds_a_dead_seat(seats: Seats, s: int) -> bool:
    student = seats.students[s]
    for w in range(student.first_wish, student.wish_end):
        if seats.wishes[w].option >= 0 and not seats.wishes[w].is_live:
            return True
    is_over_a_limit = student.held_hours > student.most_hours or exceeded_quota(seats, s, -1) >= 0
    return student.value < 0 or is_over_a_limit


@kernel
def settle(seats: Seats, space: Workspace, classes: Array, budget: int, clock: int) -> int:
    """Regrade first those whose seats are not a legal grade, and then, until nothing changes,
    those who might gain. Nobody loses a seat to another. Returns the time on the clock."""
    _empty_overfull_sections(seats, clock)
    for s in range(len(seats.students)):
        if _holds_a_dead_seat(seats, s) or seats.students[s].mark < 0:
            clock += 1
            regrade_student(seats, space, classes, s, budget, clock)
    changed = True
    while changed:
        changed = False
        for s in range(len(seats.students)):
            if seats.students[s].value < seats.students[s].ceiling and _has_changed_section(
                seats, s
            ):
                clock += 1
                changed |= regrade_student(seats, space, classes, s, budget, clock)
    return clock


@inlined
def _exchange(seats: Seats, space: Workspace, classes: Array, ours: int, w: int, clock: int) -> int:
    """Let a student have the seat of a visitor's wish, and the visitor choose again. That stands
    if the two together have more hours, or as many and more classes with their own cohorts.

    Returns 1 if it stands, 0 if not, and -1 if the student has no use for the seat.
    """
    both = seats.wishes[ours].student, seats.wishes[w].student
    ticks = own = 0
    for n in range(2):
        student = seats.students[both[n]]
        ticks -= student.weight * ticks_of(student.value)
        own -= student.weight * own_of(student.value)
        for g in range(student.wish_end - student.first_wish):
            space.saved[n, g] = seats.wishes[student.first_wish + g].option
    hold(seats, w, -1)
    has_use = regrade_student(seats, space, classes, both[0], _EXCHANGE_NODES, clock)
    if has_use:
        regrade_student(seats, space, classes, both[1], _EXCHANGE_NODES, clock)
    for n in range(2):
        student = seats.students[both[n]]
        ticks += student.weight * ticks_of(student.value)
        own += student.weight * own_of(student.value)
        student.mark = -1  # the next `settle` looks again, with a full budget
    if has_use and (ticks, own) > (0, 0):
        return 1
    for n in range(2):
        _take(seats, classes, both[n], space.saved[n], clock)
    return 0 if has_use else -1


@kernel
def put_own_students_first(seats: Seats, space: Workspace, classes: Array, clock: int) -> bool:
    """Give visitors' seats to a cohort's own students who lack one, wherever that costs no hour.
    The grades must be settled. Returns whether any seat changed hands."""
    changed = False
    for w in range(len(seats.wishes)):
        wish = seats.wishes[w]
        student = seats.students[wish.student]
        for i in range(wish.first_option, wish.option_end):
            option = seats.demand.options[i]
            section = seats.sections[option.offering]
            has_seat = i == wish.option or section.free >= student.weight
            if has_seat or not own_of(option.value) or student.value == student.ceiling:
                continue
            for t in range(section.first_place, section.place_end):
                taker = seats.takers[t]
                other = seats.wishes[taker.wish]
                is_visitor = other.option == taker.option and not own_of(other.value)
                visitor = seats.students[other.student]
                if is_visitor and section.free + visitor.weight >= student.weight:
                    outcome = _exchange(seats, space, classes, w, taker.wish, clock)
                    changed |= outcome > 0
                    if outcome:
                        break
    return changed


@inlined
def _load_student(seats: Seats, scratch: Scratch, classes: Array, usable: Array, s: int) -> None:
    """Put a student's grade into the scratch, and mark in `usable` where they could sit."""
    student, size = seats.students[s], 0
    for w in range(student.first_wish, student.wish_end):
        wish = seats.wishes[w]
        for i in range(wish.first_option, wish.option_end):
            o = seats.demand.options[i].offering
            has_seat = i == wish.option or seats.sections[o].free >= student.weight
            usable[o].is_placed = classes[o].is_placed and has_seat
        if wish.option >= 0:
            scratch.grade[size] = wish.option
            size += 1
    scratch.counts[GRADE_SIZE] = size


@kernel
def prefer_earliest_seats(
    seats: Seats,
    space: Workspace,
    scratch: Scratch,
    classes: Array,
    usable: Array,
    periods: Array,
    clock: int,
) -> bool:
    """Break ties as `earliest_periods.py` does, among the free seats, for each student who has
    been regraded. `usable` is a copy of the classes to write on.

    Returns whether any seat changed.
    """
    changed = False
    for s in range(len(seats.students)):
        student = seats.students[s]
        if not student.mark:
            continue
        _load_student(seats, scratch, classes, usable, s)
        if find_earlier_grade(seats.demand, scratch, usable, periods, student.profile):
            for g in range(student.wish_end - student.first_wish):
                wish, space.best[g] = seats.wishes[student.first_wish + g], -1
                for j in range(scratch.counts[GRADE_SIZE]):
                    if wish.first_option <= scratch.grade[j] < wish.option_end:
                        space.best[g] = scratch.grade[j]
            changed |= _take(seats, classes, s, space.best, clock)
    return changed
