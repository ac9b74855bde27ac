"""Kernels for limits by day and for pauses, where weeks differ. They hold in each kind of week.

That is four times the work of `day_limits.py`. So it is done once for each resource that
a move has touched, and not at each change.
"""

from typing import Any

from solver.jit import Array, inlined, kernel
from solver.search.encoding.arrays import Model, State
from solver.search.kernels.day_limits import day_excess
from solver.search.kernels.half_cells import busy_weeks
from solver.search.kernels.occupancy import charge


@inlined
def _count_hours(cells: Array, half_cells: Array, hours: Array) -> None:
    """Fill in a resource's hours by kind of week and day."""
    kinds, days = hours.shape
    width = len(cells) // days
    for day in range(days):
        for kind in range(kinds):
            hours[kind, day] = 0
        for slot in range(day * width, (day + 1) * width):
            weeks = busy_weeks(cells[slot], half_cells[slot])
            for kind in range(kinds if weeks else 0):
                hours[kind, day] += (weeks >> kind) & 1


@kernel
def _violations(
    resource: Any, limits: Array, pauses: Array, cells: Array, half_cells: Array, hours: Array
) -> int:
    """The excess of a resource's worst week, and the pauses that it breaks in any."""
    violations, first, end = 0, resource.first_day_limit, resource.day_limit_end
    if first < end:
        _count_hours(cells, half_cells, hours)
        for kind in range(len(hours)):
            violations = max(violations, day_excess(limits, first, end, hours[kind]))
    for i in range(resource.first_pause, resource.pause_end):
        pause = pauses[i]
        weeks = busy_weeks(cells[pause.slot], half_cells[pause.slot])
        if weeks:
            too_soon = 0
            for slot in range(pause.first_free, pause.free_end):
                too_soon |= busy_weeks(cells[slot], half_cells[slot])
            violations += (too_soon & weeks) != 0
    return violations


@inlined
def _set_excess(state: State, r: int, excess: int) -> None:
    charge(state, r, excess - state.accounts[r].day_excess)
    state.accounts[r].day_excess = excess


@inlined
def _list(model: Model, state: State, r: int) -> None:
    totals, account = state.totals[0], state.accounts[r]
    if model.resources[r].has_limits_by_day and account.mark != totals.mark:
        account.mark, account.day_excess_before = totals.mark, account.day_excess
        state.journal.rechecked[totals.rechecked] = r
        totals.rechecked += 1


@inlined
def _check_listed(model: Model, state: State) -> None:
    limits, pauses, hours = model.day_limits, model.pauses, state.journal.week_hours
    for i in range(state.totals[0].rechecked):
        r = state.journal.rechecked[i]
        cells, half_cells = state.cells[r], state.half_cells[r]
        excess = _violations(model.resources[r], limits, pauses, cells, half_cells, hours)
        _set_excess(state, r, excess)


@inlined
def check_weeks_of_all(model: Model, state: State) -> None:
    state.totals[0].mark += 1
    state.totals[0].rechecked = 0
    for r in range(len(model.resources)):
        _list(model, state, r)
    _check_listed(model, state)


@inlined
def check_weeks_of_move(model: Model, state: State) -> None:
    """Count again for the resources of the classes that the move has touched, and those that they
    had before."""
    totals, journal = state.totals[0], state.journal
    totals.mark += 1
    totals.rechecked = 0
    for i in range(totals.touched):
        offering = model.offerings[journal.touched[i].offering]
        for d in range(offering.first_demand, offering.demand_end):
            _list(model, state, state.assigned[d])
    for i in range(totals.changes):
        if journal.changes[i].demand >= 0:
            _list(model, state, journal.changes[i].before)
    _check_listed(model, state)


@inlined
def undo_weeks_of_move(state: State) -> None:
    for i in range(state.totals[0].rechecked):
        r = state.journal.rechecked[i]
        _set_excess(state, r, state.accounts[r].day_excess_before)
