"""The move that puts a class into its other half, where it stands."""

from solver.jit import inlined
from solver.search.encoding.arrays import Model, State
from solver.search.kernels.changes import add_to_chain, change_half
from solver.search.kernels.clashes import occupants

_MOST_CLASSES = 12


@inlined
def may_change_half(model: Model, state: State, o: int) -> bool:
    """Whether a class may change half. It may not once the move has touched it, so never twice."""
    return model.offerings[o].chooses_half and not (state.frozen[o] or state.classes[o].moved)


@inlined
def _list_sharers(model: Model, state: State, o: int, size: int) -> int:
    """Add to the chain the classes that share a slot of any resource with this one, and that may
    change half. The chain holds each one's first lesson. Returns its new size."""
    offering = model.offerings[o]
    for lesson in range(offering.first_lesson, offering.lesson_end):
        for d in range(offering.first_demand, offering.demand_end):
            for n in range(model.lessons[lesson].length):
                first, second = occupants(state, state.assigned[d], state.starts[lesson] + n)
                if second < 0:
                    continue
                other = model.lessons[second if first == lesson else first].offering
                if may_change_half(model, state, other):
                    size = add_to_chain(state, model.offerings[other].first_lesson, size)
    return size


@inlined
def trade_halves(model: Model, state: State, o: int) -> None:
    """Change the half of a class, of those that share its slots, of those that share theirs, and
    so on."""
    state.totals[0].mark += 1
    chain, done = state.journal.chain, 0
    size = add_to_chain(state, model.offerings[o].first_lesson, 0)
    while done < size < _MOST_CLASSES:
        size = _list_sharers(model, state, model.lessons[chain[done]].offering, size)
        done += 1
    for i in range(size):
        change_half(model, state, model.lessons[chain[i]].offering)
