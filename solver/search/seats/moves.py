"""The two ways in which seats change: a student tries another seat, or a class has moved."""

import math
from typing import Any

from solver.grades.arrays import ticks_of
from solver.grades.halves import meet_at_once
from solver.grades.seats.arrays import Seats
from solver.grades.seats.assignment import exceeded_quota, is_clashing, resize, slots_beside, suits
from solver.jit import Array, inlined, kernel, overlap, random_below, random_fraction
from solver.search.kernels.changes import is_unchanged
from solver.search.seats.journal import (
    SeatJournal,
    begin_seats,
    change_seat,
    reassess,
    undo_seats,
)
from solver.search.seats.reseating import may_take, mend_student, option_for, trading_partner

_TRIES = 4
_OPTIMISM = 0.5
"""This share of what the students still to be mended could gain is counted on."""


@inlined
def _pick_wish(seats: Seats, classes: Array, generator: Array) -> int:
    """A random wish, but likelier one of a student who lacks hours, and one that is to blame."""
    s = w = 0
    for _ in range(_TRIES):
        s = random_below(generator, len(seats.students))
        if seats.students[s].value < seats.students[s].ceiling:
            break
    student = seats.students[s]
    for _ in range(_TRIES):
        w = student.first_wish + random_below(generator, student.wish_end - student.first_wish)
        wish = seats.wishes[w]
        if wish.option < 0 or is_clashing(seats, classes, w):
            break
        if wish.option_end - wish.first_option > 1 and random_below(generator, 2):
            break
    return w


@inlined
def _pick_option(seats: Seats, classes: Array, generator: Array, w: int) -> int:
    """A random other option of a wish, likelier one that does not clash; or -1."""
    wish, chosen = seats.wishes[w], -1
    lo, hi = slots_beside(seats, classes, w)
    for _ in range(min(_TRIES, wish.option_end - wish.first_option)):
        i = wish.first_option + random_below(generator, wish.option_end - wish.first_option)
        o = seats.demand.options[i].offering
        if i != wish.option and classes[o].is_placed:
            chosen = i
            if suits(seats, classes, w, o, lo, hi):
                break
    return chosen


@inlined
def _make_room_in_the_week(
    seats: Seats, journal: SeatJournal, classes: Array, generator: Array, w: int
) -> None:
    """Give up other seats until the student is within their hours: first those that clash with
    this wish's, then any."""
    student, ours = seats.students[seats.wishes[w].student], classes[seats.wishes[w].offering]
    count = student.wish_end - student.first_wish
    other = student.first_wish + random_below(generator, count)
    for turn in range(2 * count):
        if student.held_hours <= student.most_hours:
            return
        other = other + 1 if other + 1 < student.wish_end else student.first_wish
        if other != w and seats.wishes[other].option >= 0:
            held = classes[seats.wishes[other].offering]
            if turn >= count or meet_at_once(held, ours):
                change_seat(seats, journal, other, -1)


@inlined
def _make_room_in_the_quotas(seats: Seats, journal: SeatJournal, generator: Array, w: int) -> None:
    """Give up other seats, at random, until the student is within their quotas."""
    s = seats.wishes[w].student
    student = seats.students[s]
    q = exceeded_quota(seats, s, -1)
    while q >= 0:
        other = student.first_wish + random_below(generator, student.wish_end - student.first_wish)
        i = seats.wishes[other].option
        if other != w and i >= 0 and seats.demand.quota_uses[i, q]:
            change_seat(seats, journal, other, -1)
            q = exceeded_quota(seats, s, -1)


@inlined
def _take_a_seat(seats: Seats, journal: SeatJournal, classes: Array, generator: Array) -> bool:
    """Put a random wish into another section. If that is full, someone leaves it, for the seat
    that was given up if they can. Returns False if nothing could be done."""
    w = _pick_wish(seats, classes, generator)
    i = _pick_option(seats, classes, generator, w)
    if i < 0:
        return False
    wish, option = seats.wishes[w], seats.demand.options[i]
    student, section = seats.students[wish.student], seats.sections[option.offering]
    given_up, other = (wish.offering if wish.option >= 0 else -1), -1
    if section.free < student.weight:
        if given_up >= 0:
            other = trading_partner(seats, classes, generator, w, option.offering)
        if other < 0 and section.holders:
            other = seats.rosters[section.first_place + random_below(generator, section.holders)]
        if other < 0:
            return False
        change_seat(seats, journal, other, -1)
    change_seat(seats, journal, w, i)
    if option.uses_a_quota:
        _make_room_in_the_quotas(seats, journal, generator, w)
    _make_room_in_the_week(seats, journal, classes, generator, w)
    if section.free < 0 or student.held_hours > student.most_hours:
        return False
    if other >= 0:
        theirs = option_for(seats, other, given_up)
        if theirs >= 0 and may_take(seats, other, theirs):
            change_seat(seats, journal, other, theirs)
        reassess(seats, journal, classes, wish.student)
        mend_student(seats, journal, classes, generator, seats.wishes[other].student)
    mend_student(seats, journal, classes, generator, wish.student)
    return True


@kernel
def move_students(
    seats: Seats,
    journal: SeatJournal,
    classes: Array,
    generator: Array,
    totals: Any,
    parameters: Any,
) -> None:
    """Try a few changes of seat, and keep each by Metropolis' rule."""
    counts, own_worth = journal.counts[0], parameters.per_own + parameters.own_pull
    for _ in range(parameters.seat_moves):
        begin_seats(journal)
        if _take_a_seat(seats, journal, classes, generator):
            gain = parameters.per_tick * counts.ticks + own_worth * counts.own
            is_allowed = (
                totals.ticks + counts.ticks >= parameters.least_ticks
                and totals.own + counts.own >= parameters.least_own
            )
            if is_allowed and (
                gain >= 0
                or gain >= parameters.seat_temperature * math.log(random_fraction(generator))
            ):
                totals.ticks += counts.ticks
                totals.own += counts.own
                continue
        undo_seats(seats, journal)


@inlined
def _hope_of(seats: Seats, s: int, touch: Any) -> int:
    """The ticks that a student lacks, if the class that moved was in one of their clashes."""
    student = seats.students[s]
    if overlap(student.clash_lo, student.clash_hi, touch.lo, touch.hi):
        return student.weight * (ticks_of(student.ceiling) - ticks_of(student.value))
    return 0


@inlined
def _turn_away(seats: Seats, journal: SeatJournal, generator: Array, o: int, count: int) -> int:
    """Empty the seats that a section no longer has, likelier those of students with another
    section to go to. Adds the students to the `count` that are listed, and returns that count."""
    section, w = seats.sections[o], 0
    while section.free < 0:
        for _ in range(_TRIES):
            w = seats.rosters[section.first_place + random_below(generator, section.holders)]
            if seats.wishes[w].option_end - seats.wishes[w].first_option > 1:
                break
        change_seat(seats, journal, w, -1)
        journal.listed[count].student, journal.listed[count].hope = seats.wishes[w].student, 0
        count += 1
    return count


@inlined
def resize_touched(seats: Seats, classes: Array, touched: Array) -> None:
    """Give the sections of a move's classes the seats of the rooms that they have now."""
    for t in range(len(touched)):
        resize(seats, classes, touched[t].offering)


@kernel
def follow_classes(
    seats: Seats,
    journal: SeatJournal,
    classes: Array,
    generator: Array,
    touched: Array,
    needed: float,
) -> bool:
    """Mend the students of the classes that moved, closed or lost seats, and offer free seats to
    others. Returns False, midway, once the move is unlikely to gain `needed` ticks."""
    counts, count, hope = journal.counts[0], 0, 0
    resize_touched(seats, classes, touched)
    for t in range(len(touched)):
        count = _turn_away(seats, journal, generator, touched[t].offering, count)
    for t in range(len(touched)):
        if not touched[t].was_open:  # its gains come first, or an exchange would be given up
            _offer_free_seats(seats, journal, classes, generator, touched[t].offering)
    for t in range(len(touched)):
        touch = touched[t]
        section, held = seats.sections[touch.offering], classes[touch.offering]
        if is_unchanged(held, touch) or not touch.was_open:
            continue
        for place in range(section.first_place, section.first_place + section.holders):
            listed = journal.listed[count]
            listed.student = seats.wishes[seats.rosters[place]].student
            listed.hope = _hope_of(seats, listed.student, touch)
            hope += listed.hope
            count += 1
    for j in range(count):
        listed = journal.listed[j]
        if counts.ticks + _OPTIMISM * hope < needed:
            return False
        hope -= listed.hope
        mend_student(seats, journal, classes, generator, listed.student)
    for t in range(len(touched)):
        _offer_free_seats(seats, journal, classes, generator, touched[t].offering)
    return True


@inlined
def _offer_free_seats(
    seats: Seats, journal: SeatJournal, classes: Array, generator: Array, o: int
) -> None:
    """Offer a class's free seats to the students who lack hours, and whom its new time suits."""
    section = seats.sections[o]
    for t in range(section.first_place, section.place_end):
        if section.free <= 0:
            return
        w = seats.takers[t].wish
        student = seats.students[seats.wishes[w].student]
        if student.value < student.ceiling and (
            seats.wishes[w].option < 0 or is_clashing(seats, classes, w)
        ):
            lo, hi = slots_beside(seats, classes, w)
            if suits(seats, classes, w, o, lo, hi):
                mend_student(seats, journal, classes, generator, seats.wishes[w].student)
