"""The kernel that, every few hundred moves, steers the search towards what is wrong."""

from typing import Any

from solver.jit import inlined, random_below
from solver.search.arrays import Model, State
from solver.search.occupancy import is_in_violation


@inlined
def _add_focus(model: Model, state: State, o: int, only_in_violation: bool) -> None:
    offering, totals = model.offerings[o], state.totals[0]
    for lesson in range(offering.first_lesson, offering.lesson_end):
        if state.frozen[o] or totals.focus == len(state.focus):
            return
        if not only_in_violation or is_in_violation(model, state, lesson):
            state.focus[totals.focus] = lesson
            totals.focus += 1


@inlined
def review(model: Model, state: State, parameters: Any) -> None:
    """Raise the penalties of resources with violations and ease the others. Then list the lessons
    that most need to move: those in a violation, those with a cost, and those that cost hours."""
    state.totals[0].focus = 0
    for r in range(len(model.resources)):
        account, resource = state.accounts[r], model.resources[r]
        factor = parameters.penalty_growth if account.violations else parameters.penalty_decay
        penalty = max(account.penalty * factor, parameters.least_penalty)
        account.penalty = min(penalty, parameters.most_penalty)
        if account.violations:
            for i in range(resource.first_use, resource.use_end):
                _add_focus(model, state, model.demands[model.uses[i]].offering, True)
    if parameters.focus_on_costs:
        for o in range(len(model.offerings)):
            if state.costs[o]:
                _add_focus(model, state, o, False)
    if parameters.graded:
        for p in range(len(model.students.profiles)):
            profile = model.students.profiles[p]
            if state.standings[p].below_ceiling:
                pick = random_below(state.generator, profile.option_end - profile.first_option)
                option = model.students.options[profile.first_option + pick]
                _add_focus(model, state, option.offering, False)
