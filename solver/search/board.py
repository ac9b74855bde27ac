"""Kernels that change the timetable, count its faults and take changes back."""

from solver.jit import inlined, size_of, slot_words
from solver.search.layout import Model, State

MOST_CHANGES = 64
"""A move may make this many changes, and a chain may add as many again."""


@inlined
def _charge(state: State, resource: int, faults: int) -> None:
    account, totals = state.accounts[resource], state.totals[0]
    account.faults += faults
    totals.faults += faults
    totals.fines += faults * account.fine


@inlined
def _book(model: Model, state: State, resource: int, lesson: int, sign: int) -> None:
    """Put a lesson into a resource's week (sign 1), or take it out (sign -1)."""
    start = state.starts[lesson]
    for slot in range(start, start + model.lessons[lesson].length):
        cell = state.cells[resource, slot]
        if cell.count + (sign > 0) > 1:
            _charge(state, resource, sign)
        cell.count += sign
        cell.lessons ^= lesson + 1


@inlined
def _employ(model: Model, state: State, professor: int, hours: int) -> None:
    account, contract = state.accounts[professor], model.resources[professor].contract
    over = max(account.hours - contract, 0)
    account.hours += hours
    _charge(state, professor, max(account.hours - contract, 0) - over)


@inlined
def _lay(model: Model, state: State, lesson: int, sign: int) -> None:
    o = model.lessons[lesson].offering
    offering, held = model.offerings[o], state.classes[o]
    _book(model, state, state.professors[o], lesson, sign)
    for i in range(offering.first_place, offering.last_place):
        _book(model, state, model.places[i], lesson, sign)
    unpinned = size_of(offering.pinned_lo & ~held.lo, offering.pinned_hi & ~held.hi)
    start = state.starts[lesson]
    for slot in range(start, start + model.lessons[lesson].length):
        lo, hi = slot_words(slot)
        held.lo ^= lo
        held.hi ^= hi
    if offering.pinned_lo | offering.pinned_hi:
        now = size_of(offering.pinned_lo & ~held.lo, offering.pinned_hi & ~held.hi)
        _charge(state, model.places[offering.first_place], now - unpinned)


@inlined
def set_start(model: Model, state: State, lesson: int, start: int) -> None:
    """A start of -1 is off the board."""
    if state.starts[lesson] >= 0:
        _lay(model, state, lesson, -1)
    state.starts[lesson] = start
    if start >= 0:
        _lay(model, state, lesson, 1)


@inlined
def set_professor(model: Model, state: State, o: int, professor: int) -> None:
    offering, before = model.offerings[o], state.professors[o]
    if before >= 0:
        _employ(model, state, before, -offering.load)
    _employ(model, state, professor, offering.load)
    state.professors[o] = professor
    for lesson in range(offering.first_lesson, offering.last_lesson):
        if state.starts[lesson] >= 0:
            _book(model, state, before, lesson, -1)
            _book(model, state, professor, lesson, 1)


@inlined
def _note(state: State, o: int, lesson: int, before: int) -> None:
    totals, held = state.totals[0], state.classes[o]
    change = state.journal.changes[totals.changes]
    change.offering, change.lesson, change.before = o, lesson, before
    totals.changes += 1
    if not held.moved:
        held.moved = True
        touch = state.journal.touched[totals.touched]
        touch.offering, touch.professor = o, state.professors[o]
        touch.lo, touch.hi = held.lo, held.hi
        totals.touched += 1


@inlined
def move_lesson(model: Model, state: State, lesson: int, start: int) -> None:
    _note(state, model.lessons[lesson].offering, lesson, state.starts[lesson])
    set_start(model, state, lesson, start)


@inlined
def change_professor(model: Model, state: State, o: int, professor: int) -> None:
    _note(state, o, -1, state.professors[o])
    set_professor(model, state, o, professor)


@inlined
def begin_move(state: State) -> None:
    totals = state.totals[0]
    for i in range(totals.touched):
        state.classes[state.journal.touched[i].offering].moved = False
    totals.changes = totals.touched = 0
    totals.fines = 0.0
    totals.move += 1


@inlined
def undo_move(model: Model, state: State) -> None:
    for i in range(state.totals[0].changes - 1, -1, -1):
        change = state.journal.changes[i]
        if change.lesson >= 0:
            set_start(model, state, change.lesson, change.before)
        else:
            set_professor(model, state, change.offering, change.before)


@inlined
def clashes(model: Model, state: State, resource: int, lesson: int, start: int, own: int) -> int:
    """In how many slots a lesson would find a resource in use, beyond `own` uses that are its."""
    count = 0
    for slot in range(start, start + model.lessons[lesson].length):
        count += state.cells[resource, slot].count > own
    return count


@inlined
def at_fault(model: Model, state: State, lesson: int) -> bool:
    o, start = model.lessons[lesson].offering, state.starts[lesson]
    offering, professor, held = model.offerings[o], state.professors[o], state.classes[o]
    count = clashes(model, state, professor, lesson, start, 1)
    for i in range(offering.first_place, offering.last_place):
        count += clashes(model, state, model.places[i], lesson, start, 1)
    count += size_of(offering.pinned_lo & ~held.lo, offering.pinned_hi & ~held.hi)
    return count > 0 or state.accounts[professor].hours > model.resources[professor].contract
