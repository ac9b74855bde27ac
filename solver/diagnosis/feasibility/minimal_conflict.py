"""Explain an impossible college by a minimal conflict, and the least change that ends it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple, TypeVar

from ortools.sat.python.cp_model import LinearExpr

from solver.cp_sat import Answer, run
from solver.diagnosis.feasibility.class_requests import (
    Request,
    WayOut,
    another_professor,
    another_room,
    requests_of,
)
from solver.diagnosis.feasibility.conflict_wording import conflict_cause
from solver.diagnosis.feasibility.lesson_shapes import regime_sentences, teaching_times
from solver.diagnosis.wording import either, in_turn
from solver.exact.timetable_model import Limit, TimetableModel
from solver.model import Problem, Resource, Timetable, has_slot
from solver.model.findings import Finding, SubjectKind, about, subject_of
from solver.rules.base import BendableRule
from solver.text import Message, gettext_noop
from solver.time_budget import Budget

Item = TypeVar("Item")
_PART_SECONDS = 1.0
_CHANGES_TRIED = 6
_WAYS_TRIED = 12
_WAYS_NAMED = 3


class Loosening(NamedTuple):
    amounts: dict[Limit, int]
    """For each limit, the amount by which its rule is to loosen it."""
    price: int


def settle(
    problem: Problem,
    suspects: Sequence[str],
    budget: Budget,
    threads: int,
    works: Callable[[Problem], bool],
) -> Timetable | Finding | None:
    """A legal timetable, a proof that there is none, or None when the time runs out.

    `suspects` lists all offerings, the likeliest to be in a conflict first. Ever longer heads of
    that list are tried, since a part that cannot be scheduled is quick to prove and to shrink.
    `works` is a quick attempt at a mended problem.
    """
    size = 8
    while size < len(suspects) and not budget.interrupted():
        if _impossible(TimetableModel(problem, suspects[:size]), budget):
            return _explain(problem, suspects[:size], budget, works)
        size += size // 2
    if budget.interrupted():
        return None
    whole = TimetableModel(problem, suspects)
    solver, found, proved = run(whole.model, budget, budget.seconds_left, max(threads, 1))
    if found:
        return whole.timetable(solver)
    return _explain(problem, suspects, budget, works) if proved else None


def _solve(part: TimetableModel, budget: Budget) -> Answer:
    return run(part.model, budget, _PART_SECONDS, linearization_level=2, cp_model_probing_level=0)


def _impossible(part: TimetableModel, budget: Budget) -> bool:
    answer = _solve(part, budget)
    return answer.proved and not answer.found


def _shrink(
    items: Sequence[Item], fails: Callable[[list[Item]], bool], budget: Budget
) -> list[Item]:
    """Shrink a failing list: drop ever smaller runs, last first, while the rest still fails."""
    kept, size = list(items), len(items)
    while size > 1:
        size = (size + 1) // 2
        for end in range(len(kept), 0, -size):
            rest = kept[: max(end - size, 0)] + kept[end:]
            if not budget.interrupted() and fails(rest):
                kept = rest
    return kept


def _explain(
    problem: Problem, offerings: Sequence[str], budget: Budget, works: Callable[[Problem], bool]
) -> Finding:
    """Cut an impossible set of offerings down to a core, then the core's limits and requests to
    those that matter, and advise the cheapest change to these."""

    def offerings_fail(keys: list[str]) -> bool:
        return _impossible(TimetableModel(problem, keys), budget)

    core = _shrink(offerings, offerings_fail, budget)
    all_limits = list(TimetableModel(problem, core).limits)

    def limits_fail(kept: list[Limit]) -> bool:
        return _impossible(TimetableModel(problem, core, holds=kept.__contains__), budget)

    limits = _shrink(all_limits, limits_fail, budget)
    requests = _requests_that_matter(problem, core, limits, budget)
    # A second conflict among the same classes may need a change to a limit that the first lacks.
    for bendable in (limits, all_limits):
        if change := _best_change(problem, _changes(problem, core, bendable, budget), works):
            limits += _limits_behind(change, problem, core, limits, budget)
            break
    ways_out = [request.way_out for request in requests]
    if not change:
        ways_out += _other_resources(problem, core, limits)
    clauses = _clauses_that_work(problem, core, ways_out, budget)
    cause = conflict_cause(problem, core, limits, requests)
    if about_regimes := regime_sentences(problem, core):
        cause = in_turn([cause, *about_regimes])
    if not change:
        remedy = Message(gettext_noop("Withdraw one of these classes, or add slots to the week."))
        if clauses:
            remedy = Message(gettext_noop("To end this conflict, %(ways)s."), _ways(clauses))
        return Finding(cause, remedy, about(SubjectKind.OFFERING, core))
    steps = [
        _bendable(limit).describe_change(problem, limit.who, amount)
        for limit, amount in change.amounts.items()
    ]
    smallest = gettext_noop("The smallest change that ends this conflict: %(steps)s.")
    remedies = [Message(smallest, {"steps": steps})]
    if clauses:
        remedies.append(Message(gettext_noop("You can also %(ways)s."), _ways(clauses)))
    subjects = dict.fromkeys(subject_of(limit.who) for limit in change.amounts)
    return Finding(cause, in_turn(remedies), tuple(subjects))


def _requests_that_matter(
    problem: Problem, core: list[str], limits: list[Limit], budget: Budget
) -> list[Request]:
    requests = list(requests_of(problem, core))

    def fails(kept: list[Request]) -> bool:
        plainer = problem
        for request in requests:
            if request not in kept:
                plainer = request.dropped(plainer)
        return _impossible(TimetableModel(plainer, core, holds=limits.__contains__), budget)

    return [] if not requests or fails([]) else _shrink(requests, fails, budget)


def _limits_behind(
    change: Loosening, problem: Problem, core: list[str], named: list[Limit], budget: Budget
) -> list[Limit]:
    """Find the further limits that shape a remedy: those that it bends, and those that rule out a
    smaller one. The `named` ones are already in the explanation.
    Without them, a reader could not tell why the advice asks for so much."""
    bent = [limit for limit in change.amounts if limit not in named]
    others = [limit for limit in TimetableModel(problem, core).limits if limit not in named + bent]

    def nothing_smaller_works(kept: list[Limit]) -> bool:
        holding = named + bent + kept
        part = TimetableModel(problem, core, holds=holding.__contains__, bendable=change.amounts)
        part.model.add(_price(part) < change.price)
        return _impossible(part, budget)

    if nothing_smaller_works([]) or not nothing_smaller_works(others):
        return bent
    return bent + _shrink(others, nothing_smaller_works, budget)


def _other_resources(problem: Problem, core: list[str], limits: list[Limit]) -> Iterator[WayOut]:
    """Another room or professor, for the classes whose own are in the conflict."""
    blamed = {limit.who for limit in limits}
    for key in core:
        if (room := problem.named_room(key)) is not None and Resource.room(room) in blamed:
            yield another_room(problem, key)
        qualified = problem.qualified[problem.offerings[key].discipline]
        if not blamed.isdisjoint(map(Resource.professor, qualified)):
            yield another_professor(problem, key)


def _clauses_that_work(
    problem: Problem, core: list[str], ways_out: list[WayOut], budget: Budget
) -> list[Message]:
    working = (
        way.clause
        for way in ways_out[:_WAYS_TRIED]
        if not budget.interrupted()
        and _solve(TimetableModel(way.taken(problem), core), budget).found
    )
    return list(islice(working, _WAYS_NAMED))


def _ways(clauses: list[Message]) -> dict[str, object]:
    """The clauses as the value `ways`, which reads "A, B or C"."""
    *others, last = clauses
    return {"ways": either([others, last]) if others else last}


def _best_change(
    problem: Problem, changes: Iterator[Loosening], works: Callable[[Problem], bool]
) -> Loosening | None:
    """The first change that makes the whole college possible; failing that, simply the first."""
    first = None
    for change in changes:
        loosened = problem
        for limit, amount in change.amounts.items():
            loosened = _bendable(limit).loosened(loosened, limit.who, amount)
        if works(loosened):
            return change
        first = change if first is None else first
    return first


def _changes(
    problem: Problem, core: list[str], limits: list[Limit], budget: Budget
) -> Iterator[Loosening]:
    """A few of the cheapest changes to the conflicting limits under which the core fits."""
    bendable = {limit for limit in limits if isinstance(limit.rule, BendableRule)}
    part = TimetableModel(problem, core, bendable=bendable)
    price = _price(part)
    part.model.minimize(price)
    for _ in range(_CHANGES_TRIED):
        solver, found, _ = _solve(part, budget)
        if not found:
            return
        used = {key: solver.value(bent) for key, bent in part.bent.items() if solver.value(bent)}
        amounts: dict[Limit, int] = defaultdict(int)
        for (limit, slot), amount in used.items():
            amounts[limit] += amount if slot is None else 1 << slot
        yield Loosening(amounts, solver.value(price))
        # The next one must be as cheap, and different.
        part.model.add(price <= solver.value(price))
        part.model.add(sum(part.bent[key] for key in used) < sum(used.values()))


def _price(part: TimetableModel) -> LinearExpr:
    """The price of what is bent. A slot in which the college has no classes is a little dearer."""
    in_use = teaching_times(part.problem)
    prices = [
        _bendable(limit).price + (slot is not None and not has_slot(in_use, slot))
        for limit, slot in part.bent
    ]
    return LinearExpr.weighted_sum(list(part.bent.values()), prices)


def _bendable(limit: Limit) -> BendableRule:
    assert isinstance(limit.rule, BendableRule)
    return limit.rule
