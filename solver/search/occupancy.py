"""Kernels that change the timetable, count its violations and take changes back.

Every resource is booked by the same code, whether it is a professor, a cohort or a room.
"""

from typing import Any

from solver.jit import inlined, lesson_words, size_of
from solver.search.arrays import Model, State
from solver.search.day_limits import day_violations

MOST_CHANGES = 64
"""A move starts no further swap once it has made this many changes."""


@inlined
def _charge(state: State, r: int, violations: int) -> None:
    """Add violations to a resource's account, or with a negative number take them away."""
    account, totals = state.accounts[r], state.totals[0]
    account.violations += violations
    totals.violations += violations
    totals.penalty_rise += violations * account.penalty


@inlined
def _book(state: State, r: int, lesson: int, start: int, length: int) -> None:
    """Put a lesson into a resource's week."""
    for slot in range(start, start + length):
        cell = state.cells[r, slot]
        cell.count += 1
        cell.lessons ^= lesson + 1
        if cell.count > 1:
            _charge(state, r, 1)


@inlined
def _release(state: State, r: int, lesson: int, start: int, length: int) -> None:
    """Take a lesson out of a resource's week."""
    for slot in range(start, start + length):
        cell = state.cells[r, slot]
        if cell.count > 1:
            _charge(state, r, -1)
        cell.count -= 1
        cell.lessons ^= lesson + 1


@inlined
def _move_day_hours(model: Model, state: State, r: int, before: int, now: int, hours: int) -> None:
    """Move hours from the day of one slot to that of another; a slot of -1 is none. Each hour that
    must leave its day, for the resource to meet its limits by day, is a violation. So is each
    pause that it breaks, now that it is booked."""
    resource, account, by_day = model.resources[r], state.accounts[r], state.day_hours[r]
    if resource.has_limits_by_day:
        if before >= 0:
            by_day[before // model.shape[0].slots_per_day] -= hours
        if now >= 0:
            by_day[now // model.shape[0].slots_per_day] += hours
        excess = day_violations(resource, model.day_limits, model.pauses, by_day, state.cells[r])
        _charge(state, r, excess - account.day_excess)
        account.day_excess = excess


@inlined
def _add_hours(model: Model, state: State, r: int, hours: int) -> None:
    """Each hour beyond a resource's limit is a violation."""
    account, most = state.accounts[r], model.resources[r].most_hours
    excess = max(account.hours - most, 0)
    account.hours += hours
    _charge(state, r, max(account.hours - most, 0) - excess)


@inlined
def _missing_slots(model: Model, state: State, o: int) -> int:
    """How many of its required slots an offering does not hold."""
    offering, held = model.offerings[o], state.classes[o]
    return size_of(offering.required_lo & ~held.lo, offering.required_hi & ~held.hi)


@inlined
def lessons_that_day(model: Model, state: State, o: int, slot: int) -> int:
    """How many an offering has on the day of a slot, if they must be on different days; else 0."""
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
    _charge(state, model.offerings[o].host, rise)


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
    offering, before = model.offerings[o], state.starts[lesson]
    state.starts[lesson] = start
    for d in range(offering.first_demand, offering.demand_end):
        r = state.assigned[d]
        if before >= 0:
            _release(state, r, lesson, before, length)
        if start >= 0:
            _book(state, r, lesson, start, length)
    if model.shape[0].has_limits_by_day:
        for d in range(offering.first_demand, offering.demand_end):
            _move_day_hours(model, state, state.assigned[d], before, start, length)
    if offering.on_different_days:
        _change_day(model, state, o, before, start)
    has_required_slots = (offering.required_lo | offering.required_hi) != 0
    missing = _missing_slots(model, state, o) if has_required_slots else 0
    if before >= 0:
        _toggle_slots(state, o, before, length)
    if start >= 0:
        _toggle_slots(state, o, start, length)
    if has_required_slots:
        _charge(state, offering.host, _missing_slots(model, state, o) - missing)


@inlined
def set_resource(model: Model, state: State, d: int, r: int) -> None:
    """Meet a demand with a resource, for good."""
    o, before = model.demands[d].offering, state.assigned[d]
    offering = model.offerings[o]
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
            _release(state, before, lesson, start, length)
            _book(state, r, lesson, start, length)
            if model.shape[0].has_limits_by_day:
                _move_day_hours(model, state, before, start, -1, length)
                _move_day_hours(model, state, r, -1, start, length)


@inlined
def over_budget(model: Model, state: State) -> int:
    """How many teaching hours are beyond the budget. Each is a violation."""
    return max(state.totals[0].teaching_hours - model.shape[0].most_teaching_hours, 0)


@inlined
def flip_open(model: Model, state: State, o: int) -> None:
    """Open a closed class or close an open one, for good. Its lessons are the caller's to move."""
    offering, held, totals = model.offerings[o], state.classes[o], state.totals[0]
    held.is_placed = not held.is_placed
    sign = 1 if held.is_placed else -1
    held.seats = offering.seats if held.is_placed else 0
    for d in range(offering.first_demand, offering.demand_end):
        r = state.assigned[d]
        if r >= 0:
            _add_hours(model, state, r, sign * offering.load)
            if d == offering.room_demand:
                held.seats = min(held.seats, model.resources[r].seats)
    _charge(state, offering.host, sign * size_of(offering.required_lo, offering.required_hi))
    before = over_budget(model, state)
    totals.teaching_hours += sign * offering.teaching_hours
    rise = over_budget(model, state) - before
    totals.violations += rise
    totals.penalty_rise += rise * totals.budget_penalty


@inlined
def begin_move(state: State) -> None:
    """Empty the journal. What the last move did can no longer be undone."""
    totals = state.totals[0]
    for i in range(totals.touched):
        state.classes[state.journal.touched[i].offering].moved = False
    totals.changes = totals.touched = totals.opened = 0
    totals.is_refused = False
    totals.penalty_rise, totals.teaching_before = 0.0, totals.teaching_hours
    totals.mark += 1


@inlined
def _note(state: State, o: int, lesson: int, d: int, before: int) -> None:
    totals, held = state.totals[0], state.classes[o]
    change = state.journal.changes[totals.changes]
    change.lesson, change.demand, change.before = lesson, d, before
    totals.changes += 1
    if not held.moved:
        held.moved = True
        touch = state.journal.touched[totals.touched]
        touch.offering, touch.lo, touch.hi = o, held.lo, held.hi
        touch.was_open = held.is_placed
        totals.touched += 1


@inlined
def move_lesson(model: Model, state: State, lesson: int, start: int) -> None:
    """As `set_start`, but as part of a move that can be undone."""
    _note(state, model.lessons[lesson].offering, lesson, -1, state.starts[lesson])
    set_start(model, state, lesson, start)


@inlined
def change_resource(model: Model, state: State, d: int, r: int) -> None:
    """As `set_resource`, but as part of a move that can be undone."""
    _note(state, model.demands[d].offering, -1, d, state.assigned[d])
    set_resource(model, state, d, r)


@inlined
def open_or_close(model: Model, state: State, o: int) -> None:
    """As `flip_open`, but as part of a move that can be undone."""
    _note(state, o, -1, -1, o)
    flip_open(model, state, o)
    state.totals[0].opened += state.classes[o].is_placed


@inlined
def is_unchanged(held: Any, touch: Any) -> bool:
    """Whether a class that the move has touched is, for its students, as it was."""
    return held.lo == touch.lo and held.hi == touch.hi and held.is_placed == touch.was_open


@inlined
def undo_move(model: Model, state: State) -> None:
    for i in range(state.totals[0].changes - 1, -1, -1):
        change = state.journal.changes[i]
        if change.lesson >= 0:
            set_start(model, state, change.lesson, change.before)
        elif change.demand >= 0:
            set_resource(model, state, change.demand, change.before)
        else:
            flip_open(model, state, change.before)


@inlined
def _slots_used_over(model: Model, state: State, r: int, lesson: int, start: int, uses: int) -> int:
    count = 0
    for slot in range(start, start + model.lessons[lesson].length):
        count += state.cells[r, slot].count > uses
    return count


@inlined
def would_clash(model: Model, state: State, r: int, lesson: int, start: int) -> int:
    """In how many slots a lesson would find a resource busy or closed, if it were put there."""
    return _slots_used_over(model, state, r, lesson, start, 0)


@inlined
def is_clashing(model: Model, state: State, r: int, lesson: int) -> bool:
    """Whether a lesson, where it is, shares one of its resources or finds it closed."""
    return _slots_used_over(model, state, r, lesson, state.starts[lesson], 1) > 0


@inlined
def already_has(model: Model, state: State, d: int, r: int) -> bool:
    """Whether a resource meets another of the same offering's choices: two professors of one class
    must be two people."""
    offering = model.offerings[model.demands[d].offering]
    other = offering.first_demand
    while other < offering.first_fixed and (other == d or state.assigned[other] != r):
        other += 1
    return other < offering.first_fixed


@inlined
def is_in_violation(model: Model, state: State, lesson: int) -> bool:
    """Whether a change to this lesson or to its class could end a violation."""
    o = model.lessons[lesson].offering
    offering = model.offerings[o]
    if not state.classes[o].is_placed:
        return False
    for d in range(offering.first_demand, offering.demand_end):
        r = state.assigned[d]
        account = state.accounts[r]
        is_over_a_limit = account.hours > model.resources[r].most_hours or account.day_excess > 0
        if is_over_a_limit or is_clashing(model, state, r, lesson):
            return True
    shares_its_day = lessons_that_day(model, state, o, state.starts[lesson]) > 1
    return shares_its_day or _missing_slots(model, state, o) > 0
