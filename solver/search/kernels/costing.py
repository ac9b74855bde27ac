"""Kernels for a timetable's cost, one offering or resource at a time.

What costs how much is data: see `solver.search.encoding.cost_tables`.
"""

from solver.jit import has_slot, inlined
from solver.search.encoding.arrays import Model, State
from solver.search.kernels.changes import list_touched_resources
from solver.search.kernels.clashes import occupants


@inlined
def _long_days(model: Model, state: State, o: int) -> int:
    shape, offering, held = model.shape[0], model.offerings[o], state.classes[o]
    count = 0
    for day in range(shape.days):
        hours = 0
        for n in range(shape.slots_per_day):
            hours += has_slot(held.lo, held.hi, day * shape.slots_per_day + n)
        count += hours >= offering.long_day_slots
    return count


@inlined
def _offering_cost(model: Model, state: State, o: int) -> int:
    """What an offering's times, its half, its chosen resources and its long days cost."""
    offering = model.offerings[o]
    if not state.classes[o].is_placed:
        return 0
    cost = offering.open_cost
    if state.classes[o].half == offering.costly_half:
        cost += offering.half_cost
    for lesson in range(offering.first_lesson, offering.lesson_end):
        cost += model.start_costs[lesson, state.starts[lesson]]
    for d in range(offering.first_demand, offering.first_fixed):
        demand = model.demands[d]
        for i in range(demand.first_candidate, demand.candidate_end):
            if model.candidates[i].resource == state.assigned[d]:
                cost += model.candidates[i].cost
    if offering.long_day_cost and offering.slot_count >= offering.long_day_slots:
        cost += offering.long_day_cost * _long_days(model, state, o)
    return cost


@inlined
def _long_waits(model: Model, state: State, r: int) -> int:
    width, waits, previous = model.shape[0].slots_per_day, 0, -1
    for slot in range(model.shape[0].slots):
        if state.cells[r, slot].lessons:
            if previous >= 0 and slot >= model.long_wait_from[previous]:
                waits += slot // width == previous // width
            previous = slot
    return waits


@inlined
def _room_changes(model: Model, state: State, r: int) -> int:
    """How often a cohort changes room within a day. A slot that two classes share is left out."""
    shape, changes = model.shape[0], 0
    for day in range(shape.days):
        has_begun, previous = False, -1
        for slot in range(day * shape.slots_per_day, (day + 1) * shape.slots_per_day):
            lesson, sharer = occupants(state, r, slot)
            if lesson >= 0 and sharer < 0:
                d = model.offerings[model.lessons[lesson].offering].room_demand
                room = state.assigned[d] if d >= 0 else -1  # the cohort's own room
                changes += has_begun and room != previous
                has_begun, previous = True, room
    return changes


@inlined
def _resource_cost(model: Model, state: State, r: int) -> int:
    """What a resource's busy slots, holes, long waits, extra days and changes of room cost."""
    shape, resource = model.shape[0], model.resources[r]
    if not resource.has_costs:
        return 0
    cost = holes = days = hours = 0
    for day in range(shape.days):
        previous = -1
        for slot in range(day * shape.slots_per_day, (day + 1) * shape.slots_per_day):
            if state.cells[r, slot].lessons:
                cost += model.slot_costs[r, slot]
                hours += 1
                if previous >= 0:
                    holes += slot - previous - 1
                previous = slot
        days += previous >= 0
    cost += resource.hole_cost * holes
    if resource.long_wait_cost:
        cost += resource.long_wait_cost * _long_waits(model, state, r)
    if resource.room_change_cost:
        cost += resource.room_change_cost * _room_changes(model, state, r)
    if resource.extra_day_cost:
        fewest_days = (hours + resource.slots_a_day - 1) // resource.slots_a_day
        cost += resource.extra_day_cost * max(days - fewest_days, 0)
    return cost


@inlined
def cost_of_move(model: Model, state: State) -> int:
    """By how much the move under way raises the cost. `keep_costs` makes that stand."""
    totals, journal, rise = state.totals[0], state.journal, 0
    for i in range(totals.touched):
        touch = journal.touched[i]
        touch.new_cost = _offering_cost(model, state, touch.offering)
        rise += touch.new_cost - state.costs[touch.offering]
    list_touched_resources(model, state)
    for i in range(totals.resources):
        account = state.accounts[journal.resources[i]]
        account.new_cost = _resource_cost(model, state, journal.resources[i])
        rise += account.new_cost - account.cost
    return rise


@inlined
def keep_costs(state: State) -> None:
    totals, journal = state.totals[0], state.journal
    for i in range(totals.touched):
        state.costs[journal.touched[i].offering] = journal.touched[i].new_cost
    for i in range(totals.resources):
        account = state.accounts[journal.resources[i]]
        account.cost = account.new_cost


@inlined
def cost_all(model: Model, state: State) -> int:
    """Work out every cost afresh, and return their sum."""
    total = 0
    for o in range(len(model.offerings)):
        state.costs[o] = _offering_cost(model, state, o)
        total += state.costs[o]
    for r in range(len(model.resources)):
        state.accounts[r].cost = _resource_cost(model, state, r)
        total += state.accounts[r].cost
    return total
