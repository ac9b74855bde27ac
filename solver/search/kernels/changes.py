"""Kernels that change the timetable as part of a move, and take the move back."""

from typing import Any

from solver.jit import inlined
from solver.search.encoding.arrays import BUDGET, CHANGED_HALF, OPENED_OR_CLOSED, Model, State
from solver.search.kernels.occupancy import flip_half, flip_open, set_resource, set_start

MOST_CHANGES = 64
"""A move starts no further swap once it has made this many changes."""


@inlined
def begin_move(state: State) -> None:
    """Empty the journal. What the last move did can no longer be undone."""
    totals = state.totals[0]
    for i in range(totals.touched):
        state.classes[state.journal.touched[i].offering].moved = False
    totals.changes = totals.touched = totals.opened = 0
    totals.is_refused = False
    totals.penalty_rise, totals.teaching_before = 0.0, state.accounts[BUDGET].hours
    totals.mark += 1


@inlined
def _record_change(state: State, o: int, lesson: int, d: int, before: int) -> None:
    totals, held = state.totals[0], state.classes[o]
    change = state.journal.changes[totals.changes]
    change.lesson, change.demand, change.before = lesson, d, before
    totals.changes += 1
    if not held.moved:
        held.moved = True
        touch = state.journal.touched[totals.touched]
        touch.offering, touch.lo, touch.hi = o, held.lo, held.hi
        touch.half, touch.was_open = held.half, held.is_placed
        totals.touched += 1


@inlined
def move_lesson(model: Model, state: State, lesson: int, start: int) -> None:
    """Give a lesson another start, as part of a move that can be undone."""
    _record_change(state, model.lessons[lesson].offering, lesson, -1, state.starts[lesson])
    set_start(model, state, lesson, start)


@inlined
def change_resource(model: Model, state: State, d: int, r: int) -> None:
    """Meet a demand with another resource, as part of a move that can be undone."""
    _record_change(state, model.demands[d].offering, -1, d, state.assigned[d])
    set_resource(model, state, d, r)


@inlined
def open_or_close(model: Model, state: State, o: int) -> None:
    """Open a closed class or close an open one, as part of a move that can be undone."""
    _record_change(state, o, -1, OPENED_OR_CLOSED, o)
    flip_open(model, state, o)
    state.totals[0].opened += state.classes[o].is_placed


@inlined
def change_half(model: Model, state: State, o: int) -> None:
    """Put a class into its other half, as part of a move that can be undone."""
    _record_change(state, o, -1, CHANGED_HALF, o)
    flip_half(model, state, o)


@inlined
def is_unchanged(held: Any, touch: Any) -> bool:
    """Whether a class that the move has touched is, for its students, as it was."""
    has_its_slots = held.lo == touch.lo and held.hi == touch.hi
    return has_its_slots and held.half == touch.half and held.is_placed == touch.was_open


@inlined
def add_to_chain(state: State, lesson: int, size: int) -> int:
    """Add a lesson to the chain, unless it is -1 or is there already. Returns the new size."""
    journal, mark = state.journal, state.totals[0].mark
    if lesson < 0 or journal.lesson_marks[lesson] == mark:
        return size
    journal.lesson_marks[lesson], journal.chain[size] = mark, lesson
    return size + 1


@inlined
def _list_resource(state: State, r: int) -> None:
    totals, account = state.totals[0], state.accounts[r]
    if account.mark != totals.mark:
        account.mark = totals.mark
        state.journal.resources[totals.resources] = r
        totals.resources += 1


@inlined
def list_touched_resources(model: Model, state: State) -> None:
    """List in the journal the resources that the move's classes have, and those that they had."""
    totals, journal = state.totals[0], state.journal
    totals.mark += 1
    totals.resources = 0
    for i in range(totals.touched):
        offering = model.offerings[journal.touched[i].offering]
        for d in range(offering.first_demand, offering.demand_end):
            _list_resource(state, state.assigned[d])
    for i in range(totals.changes):
        if journal.changes[i].demand >= 0:
            _list_resource(state, journal.changes[i].before)


@inlined
def undo_move(model: Model, state: State) -> None:
    for i in range(state.totals[0].changes - 1, -1, -1):
        change = state.journal.changes[i]
        if change.lesson >= 0:
            set_start(model, state, change.lesson, change.before)
        elif change.demand >= 0:
            set_resource(model, state, change.demand, change.before)
        elif change.demand == CHANGED_HALF:
            flip_half(model, state, change.before)
        else:
            flip_open(model, state, change.before)
