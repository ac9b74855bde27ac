"""Kernels that change the timetable and count its violations.

Every resource is booked by the same code, whether it is a professor, a cohort or a room.
"""

from solver.grades.halves import WEEKLY, other_half
from solver.jit import inlined, lesson_words, size_of
from solver.search.encoding.arrays import BUDGET, Model, State
from solver.search.kernels.day_limits import day_violations
from solver.search.kernels.half_cells import add_to_half, change_booking, take_from_half


@inlined
def charge(state: State, r: int, violations: int) -> None:
    """Add violations to a resource's account, or with a negative number take them away."""
    account, totals = state.accounts[r], state.totals[0]
    account.violations += violations
    totals.violations += violations
    totals.penalty_rise += violations * account.penalty


@inlined
def _book(state: State, r: int, lesson: int, start: int, length: int, half: int) -> None:
    """Put a lesson into a resource's week."""
    for slot in range(start, start + length):
        cell = state.cells[r, slot]
        cell.lessons ^= lesson + 1
        if half == WEEKLY or add_to_half(cell, state.half_cells[r, slot], lesson, half):
            cell.count += 1
            if cell.count > 1:
                charge(state, r, 1)


@inlined
def _release(state: State, r: int, lesson: int, start: int, length: int, half: int) -> None:
    """Take a lesson out of a resource's week."""
    for slot in range(start, start + length):
        cell = state.cells[r, slot]
        cell.lessons ^= lesson + 1
        if half == WEEKLY or take_from_half(cell, state.half_cells[r, slot], lesson, half):
            if cell.count > 1:
                charge(state, r, -1)
            cell.count -= 1


@inlined
def set_day_excess(state: State, r: int, excess: int) -> None:
    """Set how many violations a resource has of its limits by day and its pauses."""
    charge(state, r, excess - state.accounts[r].day_excess)
    state.accounts[r].day_excess = excess


@inlined
def _move_day_hours(model: Model, state: State, r: int, before: int, now: int, hours: int) -> None:
    """Move hours from the day of one slot to that of another; a slot of -1 is none. Each hour that
    must leave its day, for the resource to meet its limits by day, is a violation. So is each
    pause that it breaks, now that it is booked."""
    resource, by_day = model.resources[r], state.day_hours[r]
    if resource.has_limits_by_day:
        if before >= 0:
            by_day[before // model.shape[0].slots_per_day] -= hours
        if now >= 0:
            by_day[now // model.shape[0].slots_per_day] += hours
        excess = day_violations(resource, model.day_limits, model.pauses, by_day, state.cells[r])
        set_day_excess(state, r, excess)


@inlined
def _add_hours(model: Model, state: State, r: int, hours: int) -> None:
    """Add to a resource's hours. Each hour beyond its limit is a violation."""
    account, most = state.accounts[r], model.resources[r].most_hours
    excess = max(account.hours - most, 0)
    account.hours += hours
    charge(state, r, max(account.hours - most, 0) - excess)


@inlined
def missing_slots(model: Model, state: State, o: int) -> int:
    """How many of its required slots an offering does not hold."""
    offering, held = model.offerings[o], state.classes[o]
    return size_of(offering.required_lo & ~held.lo, offering.required_hi & ~held.hi)


@inlined
def lessons_that_day(model: Model, state: State, o: int, slot: int) -> int:
    """How many lessons an offering has on a slot's day, or 0 if they may share a day."""
    return state.day_lessons[o, slot // model.shape[0].slots_per_day]


@inlined
def _change_day(model: Model, state: State, o: int, before: int, now: int) -> None:
    """Move a lesson from the day of one slot to that of another; a slot of -1 is none. Each two of
    the offering's lessons on one day are a violation."""
    width, by_day, rise = model.shape[0].slots_per_day, state.day_lessons[o], 0
    if before >= 0:
        by_day[before // width] -= 1
        rise -= by_day[before // width]
    if now >= 0:
        rise += by_day[now // width]
        by_day[now // width] += 1
    charge(state, model.offerings[o].host, rise)


@inlined
def _toggle_slots(state: State, o: int, start: int, length: int) -> None:
    """Add a lesson's slots to those that an offering holds, or take them away again."""
    lo, hi = lesson_words(start, length)
    state.classes[o].lo ^= lo
    state.classes[o].hi ^= hi


@inlined
def set_start(model: Model, state: State, lesson: int, start: int) -> None:
    """Move a lesson for good. A start of -1 takes it out of the week."""
    o, length = model.lessons[lesson].offering, model.lessons[lesson].length
    offering, before, half = model.offerings[o], state.starts[lesson], state.classes[o].half
    state.starts[lesson] = start
    for d in range(offering.first_demand, offering.demand_end):
        r = state.assigned[d]
        if before >= 0:
            _release(state, r, lesson, before, length, half)
        if start >= 0:
            _book(state, r, lesson, start, length, half)
    if model.shape[0].follows_days:
        for d in range(offering.first_demand, offering.demand_end):
            _move_day_hours(model, state, state.assigned[d], before, start, length)
    if offering.on_different_days:
        _change_day(model, state, o, before, start)
    has_required_slots = (offering.required_lo | offering.required_hi) != 0
    missing = missing_slots(model, state, o) if has_required_slots else 0
    if before >= 0:
        _toggle_slots(state, o, before, length)
    if start >= 0:
        _toggle_slots(state, o, start, length)
    if has_required_slots:
        charge(state, offering.host, missing_slots(model, state, o) - missing)


@inlined
def set_resource(model: Model, state: State, d: int, r: int) -> None:
    """Meet a demand with a resource, for good."""
    o, before = model.demands[d].offering, state.assigned[d]
    offering, half = model.offerings[o], state.classes[o].half
    state.assigned[d] = r
    load = offering.load if state.classes[o].is_placed else 0
    if d == offering.room_demand and state.classes[o].is_placed:
        state.classes[o].seats = min(offering.seats, model.resources[r].seats)
    if before >= 0:
        _add_hours(model, state, before, -load)
    _add_hours(model, state, r, load)
    for lesson in range(offering.first_lesson, offering.lesson_end):
        start, length = state.starts[lesson], model.lessons[lesson].length
        if start >= 0:
            _release(state, before, lesson, start, length, half)
            _book(state, r, lesson, start, length, half)
            if model.shape[0].follows_days:
                _move_day_hours(model, state, before, start, -1, length)
                _move_day_hours(model, state, r, -1, start, length)


@inlined
def flip_open(model: Model, state: State, o: int) -> None:
    """Open a closed class or close an open one, for good. Its lessons are the caller's to move."""
    offering, held = model.offerings[o], state.classes[o]
    held.is_placed = not held.is_placed
    sign = 1 if held.is_placed else -1
    held.seats = offering.seats if held.is_placed else 0
    for d in range(offering.first_demand, offering.demand_end):
        r = state.assigned[d]
        if r >= 0:
            _add_hours(model, state, r, sign * offering.load)
            if d == offering.room_demand:
                held.seats = min(held.seats, model.resources[r].seats)
    charge(state, offering.host, sign * size_of(offering.required_lo, offering.required_hi))
    _add_hours(model, state, BUDGET, sign * offering.teaching_hours)


@inlined
def flip_half(model: Model, state: State, o: int) -> None:
    """Put a class into its other half, for good."""
    offering, before = model.offerings[o], state.classes[o].half
    state.classes[o].half = other_half(before)
    for lesson in range(offering.first_lesson, offering.lesson_end):
        start, length = state.starts[lesson], model.lessons[lesson].length
        for d in range(offering.first_demand, offering.demand_end if start >= 0 else 0):
            r = state.assigned[d]
            rise = change_booking(
                state.cells[r], state.half_cells[r], lesson, start, length, before
            )
            charge(state, r, rise)
