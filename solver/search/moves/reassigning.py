"""Moves that give a class another resource, such as another professor or room."""

from solver.jit import inlined, random_below
from solver.search.encoding.arrays import Model, State
from solver.search.kernels.changes import change_resource
from solver.search.kernels.clashes import already_has, would_clash

_MOST_HANDOVERS = 3


@inlined
def _other_candidate(model: Model, state: State, d: int) -> int:
    """A random other resource that could meet a demand, or -1."""
    demand = model.demands[d]
    count = demand.candidate_end - demand.first_candidate
    if count < 2 or state.frozen[demand.offering]:
        return -1
    pick = demand.first_candidate + random_below(state.generator, count - 1)
    if model.candidates[pick].resource == state.assigned[d]:
        pick = demand.candidate_end - 1  # the one that the draw left out
    r = model.candidates[pick].resource
    return -1 if already_has(model, state, d, r) else r


@inlined
def _class_to_pass_on(model: Model, state: State, r: int) -> tuple[int, int]:
    """A demand that a resource meets and that the move has not touched, and another resource for
    it. Returns (-1, -1) if there is none."""
    resource = model.resources[r]
    count = resource.use_end - resource.first_use
    offset = random_below(state.generator, count)
    for i in range(count):
        d = model.uses[resource.first_use + (offset + i) % count]
        held = state.classes[model.demands[d].offering]
        if state.assigned[d] == r and held.is_placed and not held.moved:
            other = _other_candidate(model, state, d)
            if other >= 0:
                return d, other
    return -1, -1


@inlined
def _hand_over(model: Model, state: State, d: int, r: int) -> None:
    """Meet a demand with a resource. One that then has too many hours passes another class on."""
    for _ in range(_MOST_HANDOVERS):
        change_resource(model, state, d, r)
        if state.accounts[r].hours <= model.resources[r].most_hours:
            return
        d, r = _class_to_pass_on(model, state, r)
        if d < 0:
            return


@inlined
def reassign(model: Model, state: State, o: int) -> bool:
    """Give one of an offering's choices to any other candidate. False if it has none."""
    offering = model.offerings[o]
    d, choices = offering.first_demand, offering.first_fixed - offering.first_demand
    if choices > 1:
        d += random_below(state.generator, choices)
    other = _other_candidate(model, state, d)
    if other >= 0:
        _hand_over(model, state, d, other)
    return other >= 0


@inlined
def _is_free_for(model: Model, state: State, r: int, d: int) -> bool:
    """Whether a resource is free at all the times of a demand's class."""
    offering = model.offerings[model.demands[d].offering]
    for lesson in range(offering.first_lesson, offering.lesson_end):
        if would_clash(model, state, r, lesson, state.starts[lesson]):
            return False
    return True


@inlined
def _best_free_room(model: Model, state: State, d: int) -> int:
    demand = model.demands[d]
    if not state.frozen[demand.offering]:
        for i in range(demand.first_candidate, demand.candidate_end):
            if _is_free_for(model, state, model.candidates[i].resource, d):
                return model.candidates[i].resource
    return -1


@inlined
def reassign_if_free(model: Model, state: State, d: int) -> bool:
    """Meet a demand with another candidate that is free at all the class's times. One professor is
    drawn. Rooms are many, and mostly busy, so all are tried."""
    if d == model.offerings[model.demands[d].offering].room_demand:
        other = _best_free_room(model, state, d)
    else:
        other = _other_candidate(model, state, d)
    if other < 0 or not _is_free_for(model, state, other, d):
        return False
    _hand_over(model, state, d, other)
    return True
