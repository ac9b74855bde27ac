"""`popInicial`: an individual built at random."""

from solver.jit import has_slot, inlined, kernel, random_below, shuffle
from solver.paper.operators import Layers
from solver.search.encoding.arrays import Model, State
from solver.search.kernels.clashes import would_clash
from solver.search.kernels.occupancy import set_resource, set_start

_PLACEMENT_TRIES = 20
# A start's rank: required slots count most, then a tidy block, then chance.
_CHANCE = _TIDY = 2**20
_REQUIRED = 2**21


@inlined
def _is_tidy(model: Model, state: State, layers: Layers, lesson: int, start: int) -> bool:
    """Whether a lesson there would leave its block full, as a layer's genes are meant to be."""
    entry, block = model.lessons[lesson], layers.blocks[layers.block_of[start]]
    if entry.length == block.length:
        return start == block.start
    other_slot = block.start + 1 if start == block.start else block.start
    host = model.offerings[entry.offering].host
    return entry.length == 1 and state.cells[host, other_slot].count > 0


@inlined
def _place_at_random(model: Model, state: State, layers: Layers, lesson: int) -> bool:
    """Put a lesson at a random start where nothing clashes. False if there is none."""
    entry = model.lessons[lesson]
    offering, held = model.offerings[entry.offering], state.classes[entry.offering]
    due_lo, due_hi = offering.required_lo & ~held.lo, offering.required_hi & ~held.hi
    chosen, highest = -1, -1
    for i in range(entry.first_start, entry.start_end):
        start, clashes = model.starts[i], 0
        for d in range(offering.first_demand, offering.demand_end):
            clashes += would_clash(model, state, state.assigned[d], lesson, start)
        rank = random_below(state.generator, _CHANCE)
        rank += _REQUIRED * has_slot(due_lo, due_hi, start)
        rank += _REQUIRED * has_slot(due_lo, due_hi, start + entry.length - 1)
        rank += _TIDY * _is_tidy(model, state, layers, lesson, start)
        if not clashes and rank > highest:
            chosen, highest = start, rank
    set_start(model, state, lesson, chosen)
    return chosen >= 0


@inlined
def _is_within_limits(model: Model, state: State, r: int) -> bool:
    """Whether a resource's placed lessons are within its limits. Its account's hours would not do:
    the classes still to come hold the last individual's resources."""
    hours = 0
    for slot in range(model.shape[0].slots):
        hours += state.cells[r, slot].lessons != 0
    return hours <= model.resources[r].most_hours and not state.accounts[r].day_excess


@inlined
def _try_offering(model: Model, state: State, layers: Layers, o: int) -> bool:
    """Give an offering random resources and random free slots, or leave it out of the week."""
    offering = model.offerings[o]
    for d in range(offering.first_demand, offering.demand_end):
        demand = model.demands[d]
        pick = demand.first_candidate
        if d < offering.first_fixed:
            pick += random_below(state.generator, demand.candidate_end - demand.first_candidate)
        set_resource(model, state, d, model.candidates[pick].resource)
    placed = True
    for lesson in range(offering.first_lesson, offering.lesson_end):
        placed = placed and _place_at_random(model, state, layers, lesson)
    for d in range(offering.first_demand, offering.first_fixed):
        placed = placed and _is_within_limits(model, state, state.assigned[d])
    if not placed:
        for lesson in range(offering.first_lesson, offering.lesson_end):
            set_start(model, state, lesson, -1)
    return placed


@inlined
def _place_offering(model: Model, state: State, layers: Layers, o: int) -> bool:
    tries = 0
    while tries < _PLACEMENT_TRIES and not _try_offering(model, state, layers, o):
        tries += 1
    return tries < _PLACEMENT_TRIES


@kernel
def build_at_random(model: Model, state: State, layers: Layers) -> bool:
    """Place the offerings in random order, those with a single last. False at a dead end."""
    count = len(model.offerings)
    for lesson in range(len(model.lessons)):
        set_start(model, state, lesson, -1)
    for o in range(count):
        layers.order[o] = o
    shuffle(state.generator, layers.order, count)
    for singles in range(2):
        for i in range(count):
            o = layers.order[i]
            is_its_turn = model.offerings[o].load % 2 == singles
            if is_its_turn and not _place_offering(model, state, layers, o):
                return False
    return state.totals[0].violations == 0
