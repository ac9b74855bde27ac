"""Kernels that find a student other seats, after a class has moved or a seat was lost."""

from solver.grades.arrays import HOUR
from solver.grades.seats.arrays import Seats
from solver.grades.seats.assignment import exceeded_quota, is_clashing, slots_beside, suits
from solver.jit import Array, inlined, kernel, random_below
from solver.search.seats.journal import SeatJournal, change_seat, journal_has_room, reassess

_HOLDERS_ASKED = 12


@inlined
def option_for(seats: Seats, w: int, o: int) -> int:
    """A wish's option that is this offering, or -1."""
    for i in range(seats.wishes[w].first_option, seats.wishes[w].option_end):
        if seats.demand.options[i].offering == o:
            return i
    return -1


@inlined
def may_take(seats: Seats, w: int, i: int) -> bool:
    """Whether an option has a free seat, and fits in the student's hours."""
    wish, option = seats.wishes[w], seats.demand.options[i]
    student = seats.students[wish.student]
    hours = student.held_hours + option.load - (wish.load if wish.option >= 0 else 0)
    return seats.sections[option.offering].free >= student.weight and hours <= student.most_hours


@inlined
def trading_partner(seats: Seats, classes: Array, generator: Array, w: int, o: int) -> int:
    """A wish that holds a seat in offering `o`, and would not clash in the one that `w` holds.
    Only a few are asked. Returns -1 if none of them would do."""
    wish, section = seats.wishes[w], seats.sections[o]
    weight = seats.students[wish.student].weight
    place = random_below(generator, section.holders)
    for _ in range(min(section.holders, _HOLDERS_ASKED)):
        other = seats.rosters[section.first_place + place]
        place = place + 1 if place + 1 < section.holders else 0
        lo, hi = slots_beside(seats, classes, other)
        is_alike = seats.students[seats.wishes[other].student].weight == weight
        if is_alike and suits(seats, classes, other, wish.offering, lo, hi):
            return other
    return -1


@inlined
def _change_section(
    seats: Seats, journal: SeatJournal, classes: Array, generator: Array, w: int
) -> bool:
    """Move a wish to a section that does not clash: to a free seat, or else by trading seats with
    someone who suits the present one. Returns whether it moved."""
    wish = seats.wishes[w]
    lo, hi = slots_beside(seats, classes, w)
    count, full = wish.option_end - wish.first_option, -1
    i = wish.first_option + random_below(generator, count)
    for _ in range(count):
        i = i + 1 if i + 1 < wish.option_end else wish.first_option
        o = seats.demand.options[i].offering
        if classes[o].is_placed and suits(seats, classes, w, o, lo, hi):
            if may_take(seats, w, i):
                change_seat(seats, journal, w, i)
                return True
            full = i
    if full < 0 or seats.demand.options[full].load != wish.load:
        return False
    other = trading_partner(seats, classes, generator, w, seats.demand.options[full].offering)
    theirs = option_for(seats, other, wish.offering) if other >= 0 else -1
    if theirs < 0:
        return False
    change_seat(seats, journal, other, theirs)
    change_seat(seats, journal, w, full)
    reassess(seats, journal, classes, seats.wishes[other].student)
    return True


@kernel
def mend_student(
    seats: Seats, journal: SeatJournal, classes: Array, generator: Array, s: int
) -> None:
    """Evaluate a student again. If they lack hours, look for other sections for the seats that
    clash, and then for seats for the wishes that have none."""
    student = seats.students[s]
    reassess(seats, journal, classes, s)
    if student.value >= student.ceiling or not journal_has_room(seats, journal):
        return
    has_open_wish = False
    for w in range(student.first_wish, student.wish_end):
        wish = seats.wishes[w]
        has_open_wish |= wish.option < 0
        has_choice = wish.option_end - wish.first_option > 1
        should_move = has_choice and is_clashing(seats, classes, w)
        if should_move and _change_section(seats, journal, classes, generator, w):
            reassess(seats, journal, classes, s)
    if has_open_wish:
        _fill_open_wishes(seats, journal, classes, generator, s)


@inlined
def _fill_open_wishes(
    seats: Seats, journal: SeatJournal, classes: Array, generator: Array, s: int
) -> None:
    """Take free seats that do not clash, giving up dead ones if their hours are needed."""
    student = seats.students[s]
    count = student.wish_end - student.first_wish
    w = student.first_wish + random_below(generator, count)
    for _ in range(count):
        w = w + 1 if w + 1 < student.wish_end else student.first_wish
        wish = seats.wishes[w]
        if student.value >= student.ceiling:
            return
        if wish.option >= 0:
            continue
        for i in range(wish.first_option, wish.option_end):
            option = seats.demand.options[i]
            hours = student.value // HOUR + option.load
            if (
                suits(seats, classes, w, option.offering, student.held_lo, student.held_hi)
                and seats.sections[option.offering].free >= student.weight
                and hours <= student.most_hours
                and not (option.uses_a_quota and exceeded_quota(seats, s, i) >= 0)
            ):
                _give_up_dead_seats(seats, journal, s, student.most_hours - option.load)
                change_seat(seats, journal, w, i)
                reassess(seats, journal, classes, s)
                break


@inlined
def _give_up_dead_seats(seats: Seats, journal: SeatJournal, s: int, most_hours: int) -> None:
    student = seats.students[s]
    for w in range(student.first_wish, student.wish_end):
        is_dead = seats.wishes[w].option >= 0 and not seats.wishes[w].is_live
        if is_dead and student.held_hours > most_hours:
            change_seat(seats, journal, w, -1)
