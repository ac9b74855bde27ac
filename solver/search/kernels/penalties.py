"""The kernel that, every few hundred moves, steers the search towards what is wrong."""

from typing import Any

from solver.grades.arrays import ticks_of
from solver.grades.seats.arrays import Seats
from solver.grades.seats.assignment import is_clashing
from solver.jit import inlined, random_below
from solver.search.encoding.arrays import Model, State
from solver.search.kernels.clashes import is_in_violation

_MOST_STUDENTS_SAMPLED = 2_000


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
def _focus_on_seats(model: Model, state: State, seats: Seats) -> None:
    """Add to the focus, for some students who lack hours, a class that they clash in or miss."""
    count = len(seats.students)
    first = random_below(state.generator, count)
    for n in range(min(count, _MOST_STUDENTS_SAMPLED)):
        student = seats.students[(first + n) % count]
        if ticks_of(student.value) == ticks_of(student.ceiling):
            continue
        wishes = student.wish_end - student.first_wish
        w = student.first_wish + random_below(state.generator, wishes)
        for _ in range(wishes):
            w = w + 1 if w + 1 < student.wish_end else student.first_wish
            wish = seats.wishes[w]
            if wish.option < 0 or is_clashing(seats, state.classes, w):
                pick = random_below(state.generator, wish.option_end - wish.first_option)
                i = wish.option if wish.option >= 0 else wish.first_option + pick
                _add_focus(model, state, seats.demand.options[i].offering, False)
                break


@inlined
def _adjusted(penalty: float, violations: int, parameters: Any) -> float:
    factor = parameters.penalty_growth if violations else parameters.penalty_decay
    return min(max(penalty * factor, parameters.least_penalty), parameters.most_penalty)


@inlined
def adjust_penalties_and_focus(
    model: Model, state: State, seats: Seats | None, parameters: Any
) -> None:
    """Raise the penalties of resources with violations and ease the others. Then list the lessons
    that most need to move: those in a violation, those with a cost, and those that cost hours."""
    state.totals[0].focus = 0
    for r in range(len(model.resources)):
        account, resource = state.accounts[r], model.resources[r]
        account.penalty = _adjusted(account.penalty, account.violations, parameters)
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
    if seats is not None:
        _focus_on_seats(model, state, seats)
