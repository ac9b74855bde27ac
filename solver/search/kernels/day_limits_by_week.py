"""Kernels that count limits by day and pauses in each kind of week, where weeks differ.

That is four times the work of `day_limits.py`. So it is done once for each resource that a move has
touched, and not at each change.
"""

from typing import Any

from solver.jit import Array, inlined, kernel
from solver.search.encoding.arrays import Model, State
from solver.search.kernels.changes import list_touched_resources
from solver.search.kernels.day_limits import day_excess
from solver.search.kernels.half_cells import busy_weeks
from solver.search.kernels.occupancy import set_day_excess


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
def _recount(model: Model, state: State, r: int) -> None:
    resource, account = model.resources[r], state.accounts[r]
    if resource.has_limits_by_day:
        cells, half_cells, hours = state.cells[r], state.half_cells[r], state.journal.week_hours
        account.day_excess_before = account.day_excess
        excess = _violations(resource, model.day_limits, model.pauses, cells, half_cells, hours)
        set_day_excess(state, r, excess)


@inlined
def check_weeks_of_all(model: Model, state: State) -> None:
    for r in range(len(model.resources)):
        _recount(model, state, r)


@inlined
def check_weeks_of_move(model: Model, state: State) -> None:
    """Count again for the resources that the move has touched."""
    list_touched_resources(model, state)
    for i in range(state.totals[0].resources):
        _recount(model, state, state.journal.resources[i])


@inlined
def undo_weeks_of_move(model: Model, state: State) -> None:
    for i in range(state.totals[0].resources):
        r = state.journal.resources[i]
        if model.resources[r].has_limits_by_day:
            set_day_excess(state, r, state.accounts[r].day_excess_before)
