"""When no plain cause explains it: a minimal set of demands that conflict, and the least change."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from solver.budget import Budget
from solver.cp_sat import Answer, run
from solver.exact.timetables import Limit, TimetableModel
from solver.model import Problem, Resource, Timetable
from solver.model.findings import (
    Finding,
    Subject,
    SubjectKind,
    about,
    class_names,
)
from solver.rules.base import BendableRule
from solver.rules.catalogue import HARD_RULES
from solver.text import Message, gettext_noop

Item = TypeVar("Item")
Change = dict[Limit, int]
"""For each limit, the amount by which its rule is to loosen it."""

_PART_SECONDS = 1.0
_CHANGES_TRIED = 6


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
    """Drop ever smaller runs, last first, while what is left is still proved to fail."""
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
    """Cut an impossible set of offerings down to a core, then the core's limits to those that
    matter, and advise the cheapest change to these."""

    def offerings_fail(keys: list[str]) -> bool:
        return _impossible(TimetableModel(problem, keys), budget)

    core = _shrink(offerings, offerings_fail, budget)

    def limits_fail(kept: list[Limit]) -> bool:
        return _impossible(TimetableModel(problem, core, holds=lambda limit: limit in kept), budget)

    limits = _shrink(list(TimetableModel(problem, core).limits), limits_fail, budget)
    limits.sort(key=lambda limit: HARD_RULES.index(limit.rule))
    cause = Message(
        gettext_noop("These classes cannot all be scheduled: %(offerings)s. Why: %(limits)s."),
        {
            "offerings": class_names(problem, core),
            "limits": [rule.describe_limit(problem, who) for rule, who in limits],
        },
    )
    change = _best_change(problem, _changes(problem, core, limits, budget), works)
    if change is None:
        remedy = gettext_noop("Qualify another professor for one of them, or withdraw one of them.")
        return Finding(cause, Message(remedy), about(SubjectKind.OFFERING, core))
    steps = [
        _bendable(limit).describe_change(problem, limit.who, amount)
        for limit, amount in change.items()
    ]
    remedy = gettext_noop("The smallest change that ends this conflict: %(steps)s.")
    subjects = tuple(dict.fromkeys(map(_subject, change)))
    return Finding(cause, Message(remedy, {"steps": steps}), subjects)


def _best_change(
    problem: Problem, changes: Iterator[Change], works: Callable[[Problem], bool]
) -> Change | None:
    """The first that makes the whole college possible; failing that, simply the first."""
    first = None
    for change in changes:
        loosened = problem
        for limit, amount in change.items():
            loosened = _bendable(limit).loosened(loosened, limit.who, amount)
        if works(loosened):
            return change
        first = change if first is None else first
    return first


def _changes(
    problem: Problem, core: list[str], limits: list[Limit], budget: Budget
) -> Iterator[Change]:
    """A few of the cheapest changes to the conflicting limits under which the core fits."""
    bendable = {limit for limit in limits if isinstance(limit.rule, BendableRule)}
    part = TimetableModel(problem, core, bendable=bendable)
    price = sum(_bendable(limit).price * bent for (limit, _), bent in part.bent.items())
    part.model.minimize(price)
    for _ in range(_CHANGES_TRIED):
        solver, found, _ = _solve(part, budget)
        if not found:
            return
        used = {key: solver.value(bent) for key, bent in part.bent.items() if solver.value(bent)}
        change: Change = defaultdict(int)
        for (limit, slot), amount in used.items():
            change[limit] += amount if slot is None else 1 << slot
        yield change
        # The next one must be as cheap, and different.
        part.model.add(price <= solver.value(price))
        part.model.add(sum(part.bent[key] for key in used) < sum(used.values()))


def _bendable(limit: Limit) -> BendableRule:
    assert isinstance(limit.rule, BendableRule)
    return limit.rule


def _subject(limit: Limit) -> Subject:
    if isinstance(limit.who, Resource):
        return Subject(SubjectKind(limit.who.kind), limit.who.id)
    return Subject(SubjectKind.OFFERING, limit.who)
