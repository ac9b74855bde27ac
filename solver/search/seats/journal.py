"""Kernels that change seats as part of a move, say what that gained, and take it back."""

from typing import NamedTuple

import numpy as np

from solver.grades.arrays import own_of, ticks_of
from solver.grades.seats.arrays import Seats
from solver.grades.seats.assignment import evaluate, hold
from solver.jit import Array, inlined, record_type, records

_CHANGE = record_type(wish=np.int32, before=np.int32)
_COUNTS = record_type(
    mark=np.int64,
    changes=np.int64,
    students=np.int64,
    ticks=np.int64,  # this and the next: what the move under way has gained
    own=np.int64,
)
_LISTED = record_type(student=np.int32, hope=np.int64)
_SAVED = record_type(
    student=np.int32,
    value=np.int32,
    held_lo=np.int64,
    held_hi=np.int64,
    clash_lo=np.int64,
    clash_hi=np.int64,
)


class SeatJournal(NamedTuple):
    """What the move under way has done to one thread's seats, and the best seats so far."""

    counts: Array
    changes: Array
    students: Array  # as they were before
    listed: Array  # the students of the classes that moved
    best: Array  # by wish, its option in the best timetable


def new_journal(seats: Seats) -> SeatJournal:
    students, wishes = len(seats.students), len(seats.wishes)
    most_wishes = (seats.students["wish_end"] - seats.students["first_wish"]).max(initial=0)
    return SeatJournal(
        counts=records(4, _COUNTS),  # padded, so that no two threads share its cache line
        changes=records(2 * wishes + 16 * int(most_wishes), _CHANGE),
        students=records(students, _SAVED),
        listed=records(wishes, _LISTED),
        best=np.full(wishes, -1, np.int32),
    )


@inlined
def begin_seats(journal: SeatJournal) -> None:
    counts = journal.counts[0]
    counts.mark += 1
    counts.changes = counts.students = counts.ticks = counts.own = 0


@inlined
def journal_has_room(seats: Seats, journal: SeatJournal) -> bool:
    """Whether the journal could take all that mending one more student might change."""
    return journal.counts[0].changes < 2 * len(seats.wishes)


@inlined
def change_seat(seats: Seats, journal: SeatJournal, w: int, i: int) -> None:
    """Call `hold` so that it can be undone. Call `reassess` for the student afterwards."""
    counts = journal.counts[0]
    change = journal.changes[counts.changes]
    change.wish, change.before = w, seats.wishes[w].option
    counts.changes += 1
    hold(seats, w, i)


@inlined
def reassess(seats: Seats, journal: SeatJournal, classes: Array, s: int) -> None:
    """Evaluate a student again, and add the difference to what the move has gained."""
    counts, student = journal.counts[0], seats.students[s]
    if student.mark != counts.mark:
        student.mark = counts.mark
        saved = journal.students[counts.students]
        saved.student, saved.value = s, student.value
        saved.held_lo, saved.held_hi = student.held_lo, student.held_hi
        saved.clash_lo, saved.clash_hi = student.clash_lo, student.clash_hi
        counts.students += 1
    value = student.value
    evaluate(seats.students, seats.wishes, classes, s)
    counts.ticks += student.weight * (ticks_of(student.value) - ticks_of(value))
    counts.own += student.weight * (own_of(student.value) - own_of(value))


@inlined
def undo_seats(seats: Seats, journal: SeatJournal) -> None:
    """Take back the move's changes of seat. `is_live` is left: it is read only after `evaluate`."""
    counts = journal.counts[0]
    for i in range(counts.changes - 1, -1, -1):
        hold(seats, journal.changes[i].wish, journal.changes[i].before)
    for i in range(counts.students):
        saved = journal.students[i]
        student = seats.students[saved.student]
        student.value = saved.value
        student.held_lo, student.held_hi = saved.held_lo, saved.held_hi
        student.clash_lo, student.clash_hi = saved.clash_lo, saved.clash_hi
