"""Kernels that ask who holds a resource, and what clashes or would. They change nothing."""

from solver.jit import inlined
from solver.search.encoding.arrays import Model, State
from solver.search.kernels.half_cells import has_room_for, second_halves
from solver.search.kernels.occupancy import lessons_that_day, missing_slots


@inlined
def half_of(model: Model, state: State, lesson: int) -> int:
    """The half code of a lesson's class."""
    return state.classes[model.lessons[lesson].offering].half


@inlined
def occupants(state: State, r: int, slot: int) -> tuple[int, int]:
    """The lesson that holds a resource in a slot, and another that shares the slot with it. Each
    may be -1 for none, and both are if there is a clash."""
    cell = state.cells[r, slot]
    if cell.count != 1:
        return -1, -1
    if cell.halves < 2:
        return cell.lessons - 1, -1
    second = second_halves(state.half_cells[r, slot])
    return (cell.lessons ^ second) - 1, second - 1


@inlined
def would_clash(model: Model, state: State, r: int, lesson: int, start: int) -> int:
    """In how many slots a lesson would find a resource busy or closed, if it were put there."""
    count = 0
    for slot in range(start, start + model.lessons[lesson].length):
        cell = state.cells[r, slot]
        count += cell.count > 0
        if cell.halves and cell.count == 1:
            count -= has_room_for(state.half_cells[r, slot], half_of(model, state, lesson))
    return count


@inlined
def clashes_at(model: Model, state: State, lesson: int, start: int, fixed_weight: int) -> int:
    """Count the clashes that a lesson would have at a start, over all its resources. One that no
    reassignment could end, such as a cohort's, counts `fixed_weight` times."""
    o = model.lessons[lesson].offering
    offering = model.offerings[o]
    clashes = fixed_weight * lessons_that_day(model, state, o, start)
    for d in range(offering.first_demand, offering.demand_end):
        weight = fixed_weight if d >= offering.first_fixed else 1
        clashes += weight * would_clash(model, state, state.assigned[d], lesson, start)
    return clashes


@inlined
def is_clashing(model: Model, state: State, r: int, lesson: int) -> bool:
    """Whether one of a lesson's resources has a clash, or is closed, where the lesson is."""
    start, count = state.starts[lesson], 0
    for slot in range(start, start + model.lessons[lesson].length):
        count += state.cells[r, slot].count > 1
    return count > 0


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
    return shares_its_day or missing_slots(model, state, o) > 0
