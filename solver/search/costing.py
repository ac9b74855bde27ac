"""Kernels for a timetable's cost: its weighted comfort terms, and the lessons that a repair moved.

They count what `solver.rules.comfort` counts, one offering or resource at a time.
"""

from typing import Any

from solver.jit import has_slot, inlined, size_of
from solver.rules.comfort import FULL_EVENING
from solver.search.layout import Model, State

MOVED_LESSON = 4
"""What a repair is charged for a lesson at another time."""
NEW_PROFESSOR = 3
"""And for each lesson of an offering that changes hands, since students keep their week."""


@inlined
def _moved(model: Model, state: State, o: int) -> int:
    offering = model.offerings[o]
    if offering.home_professor == -1:
        return 0
    cost = 0
    for lesson in range(offering.first_lesson, offering.last_lesson):
        first = state.starts[lesson]
        last = first + model.lessons[lesson].length - 1
        lo, hi = offering.home_lo, offering.home_hi
        cost += MOVED_LESSON * (not (has_slot(lo, hi, first) and has_slot(lo, hi, last)))
        cost += NEW_PROFESSOR * (state.professors[o] != offering.home_professor)
    return cost


@inlined
def _offering_cost(model: Model, state: State, weights: Any, o: int) -> int:
    shape, offering, held = model.shape[0], model.offerings[o], state.classes[o]
    professor, lo, hi = model.resources[state.professors[o]], held.lo, held.hi
    cost = weights.disliked_slots * size_of(lo & shape.disliked_lo, hi & shape.disliked_hi)
    disliked = size_of(lo & professor.disliked_lo, hi & professor.disliked_hi)
    unpreferred = size_of(lo & professor.unpreferred_lo, hi & professor.unpreferred_hi)
    cost += weights.professor_disliked * disliked + weights.professor_unpreferred * unpreferred
    cost += weights.placeholders * professor.placeholder
    for i in range(offering.first_teacher, offering.last_teacher):
        teacher = model.teachers[i]
        if teacher.professor == state.professors[o]:
            cost += weights.unpreferred_disciplines * teacher.unpreferred
    for day in range(shape.days if offering.load >= FULL_EVENING else 0):
        hours = 0
        for n in range(shape.slots_per_day):
            hours += has_slot(lo, hi, day * shape.slots_per_day + n)
        cost += weights.full_evenings * (hours >= FULL_EVENING)
    return cost + weights.moved * _moved(model, state, o)


@inlined
def _resource_cost(model: Model, state: State, weights: Any, r: int) -> int:
    shape, resource = model.shape[0], model.resources[r]
    if resource.placeholder or resource.is_room:
        return 0
    holes = days = hours = 0
    for day in range(shape.days):
        last = -1
        for slot in range(day * shape.slots_per_day, (day + 1) * shape.slots_per_day):
            if state.cells[r, slot].lessons:
                holes += slot - last - 1 if last >= 0 else 0
                hours += 1
                last = slot
        days += last >= 0
    days -= (hours + shape.slots_per_day - 1) // shape.slots_per_day
    if r < shape.professors:
        return weights.professor_holes * holes + weights.professor_days * days
    return weights.cohort_holes * holes + weights.cohort_days * days


@inlined
def _resource_of(model: Model, state: State, touch: Any, i: int) -> int:
    """A touched offering's places by index, then its professors, before and now."""
    offering = model.offerings[touch.offering]
    if i < offering.last_place:
        return model.places[i]
    return touch.professor if i == offering.last_place else state.professors[touch.offering]


@inlined
def cost_of_move(model: Model, state: State, weights: Any) -> int:
    totals, rise = state.totals[0], 0
    for t in range(totals.touched):
        touch = state.journal.touched[t]
        offering = model.offerings[touch.offering]
        touch.new_cost = _offering_cost(model, state, weights, touch.offering)
        rise += touch.new_cost - state.costs[touch.offering]
        for i in range(offering.first_place, offering.last_place + 2):
            r = _resource_of(model, state, touch, i)
            account = state.accounts[r]
            if account.mark != totals.move:
                account.mark = totals.move
                account.new_cost = _resource_cost(model, state, weights, r)
                rise += account.new_cost - account.cost
    return rise


@inlined
def keep_costs(model: Model, state: State) -> None:
    for t in range(state.totals[0].touched):
        touch = state.journal.touched[t]
        offering = model.offerings[touch.offering]
        state.costs[touch.offering] = touch.new_cost
        for i in range(offering.first_place, offering.last_place + 2):
            account = state.accounts[_resource_of(model, state, touch, i)]
            account.cost = account.new_cost


@inlined
def cost_all(model: Model, state: State, weights: Any) -> int:
    total = 0
    for o in range(len(model.offerings)):
        state.costs[o] = _offering_cost(model, state, weights, o)
        total += state.costs[o]
    for r in range(len(model.resources)):
        state.accounts[r].cost = _resource_cost(model, state, weights, r)
        total += state.accounts[r].cost
    return total
