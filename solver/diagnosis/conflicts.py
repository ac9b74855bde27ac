"""When no plain cause explains it: a minimal set of demands that conflict, and the least change."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from solver.budget import Budget
from solver.exact.running import Answer, run
from solver.exact.timetables import Limit, LimitKind, TimetableModel
from solver.model import Problem, Timetable
from solver.model.findings import (
    HAS_CONTRACT,
    Finding,
    Subject,
    SubjectKind,
    about,
    class_name,
    class_names,
    slot_names,
)
from solver.text import Message, gettext_noop

Item = TypeVar("Item")
Change = dict[Limit, int]
"""For each limit: the slots to open, the contract hours to add, or 1 for a pin to remove."""

_PART_SECONDS = 1.0
_PRICE = {LimitKind.AVAILABILITY: 2, LimitKind.CONTRACT: 2, LimitKind.PIN: 3, LimitKind.SHIFT: 5}
"""How unwelcome one unit of each change is."""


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
    core = _shrink(offerings, lambda k: _impossible(TimetableModel(problem, k), budget), budget)
    limits = _shrink(
        list(TimetableModel(problem, core).limits),
        lambda kept: _impossible(TimetableModel(problem, core, kept.__contains__), budget),
        budget,
    )
    values = {"offerings": class_names(problem, core), "limits": _describe(problem, limits)}
    cause = gettext_noop("These classes cannot all be scheduled: %(offerings)s. Why: %(limits)s.")
    changes = []
    for change in _changes(problem, core, limits, budget):
        changes.append(change)
        if works(mended(problem, change)):
            changes = [change]
            break
    if not changes:
        remedy = gettext_noop("Qualify another professor for one of them, or withdraw one of them.")
        return Finding(Message(cause, values), Message(remedy), about(SubjectKind.OFFERING, core))
    steps = [_step(problem, limit, amount) for limit, amount in changes[0].items()]
    remedy = gettext_noop("The smallest change that ends this conflict: %(steps)s.")
    subjects = tuple(dict.fromkeys(map(_subject, changes[0])))
    return Finding(Message(cause, values), Message(remedy, {"steps": steps}), subjects)


def _changes(
    problem: Problem, core: list[str], limits: list[Limit], budget: Budget
) -> Iterator[Change]:
    """A few of the cheapest changes to the conflicting limits under which the core fits."""
    part = TimetableModel(problem, core, bendable=frozenset(x for x in limits if x.kind in _PRICE))
    price = sum(_PRICE[limit.kind] * amount for (limit, _), amount in part.bent.items())
    part.model.minimize(price)
    for _ in range(6):
        solver, found, _ = _solve(part, budget)
        if not found:
            return
        used = {key: solver.value(var) for key, var in part.bent.items() if solver.value(var)}
        change: Change = defaultdict(int)
        for (limit, slot), amount in used.items():
            change[limit] += 1 << slot if slot >= 0 else amount
        yield change
        part.model.add(price <= solver.value(price))
        part.model.add(sum(part.bent[key] for key in used) < sum(used.values()))


def mended(problem: Problem, change: Change) -> Problem:
    professors, offerings = dict(problem.professors), dict(problem.offerings)
    for (kind, who), amount in change.items():
        key = str(who)
        if kind is LimitKind.AVAILABILITY:
            professors[key] = replace(
                professors[key], open_slots=professors[key].open_slots | amount
            )
        elif kind is LimitKind.CONTRACT:
            professors[key] = replace(
                professors[key], contract=(professors[key].contract or 0) + amount
            )
        elif kind is LimitKind.SHIFT:
            offerings[key] = replace(offerings[key], open_slots=offerings[key].open_slots | amount)
        else:
            offerings[key] = replace(offerings[key], pinned_slots=0, pinned_professor=None)
    return replace(problem, professors=professors, offerings=offerings)


def _subject(limit: Limit) -> Subject:
    of_offering = limit.kind in (LimitKind.SHIFT, LimitKind.PIN)
    return Subject(SubjectKind.OFFERING if of_offering else SubjectKind.PROFESSOR, limit.who)


def _name(problem: Problem, limit: Limit) -> str:
    if limit.kind in (LimitKind.COHORT, LimitKind.ROOM):
        return str(limit.who)
    if _subject(limit).kind is SubjectKind.OFFERING:
        return class_name(problem, str(limit.who))
    return problem.professor_name(str(limit.who))


_LIMITS = {
    LimitKind.AVAILABILITY: gettext_noop("%(who)s is available for only %(hours)s hours"),
    LimitKind.CONTRACT: HAS_CONTRACT,
    LimitKind.PROFESSOR: gettext_noop("%(who)s teaches one class at a time"),
    LimitKind.COHORT: gettext_noop("cohort %(who)s attends one class at a time"),
    LimitKind.ROOM: gettext_noop("room %(who)s holds one class at a time"),
    LimitKind.SHIFT: gettext_noop("the shift of %(who)s has only %(hours)s hours"),
    LimitKind.PIN: gettext_noop("%(who)s is pinned"),
}
_STEPS = {
    LimitKind.AVAILABILITY: gettext_noop("open %(slots)s in the availability of %(who)s"),
    LimitKind.CONTRACT: gettext_noop("add %(hours)s hours to the contract of %(who)s"),
    LimitKind.SHIFT: gettext_noop("open %(slots)s to %(who)s"),
    LimitKind.PIN: gettext_noop("remove the pin from %(who)s"),
}


def _describe(problem: Problem, limits: list[Limit]) -> list[Message]:
    described = []
    for limit in sorted(limits, key=lambda limit: list(LimitKind).index(limit.kind)):
        key, hours = str(limit.who), None
        if limit.kind is LimitKind.AVAILABILITY:
            hours = problem.professors[key].open_slots.bit_count()
        elif limit.kind is LimitKind.CONTRACT:
            hours = problem.professors[key].contract
        elif limit.kind is LimitKind.SHIFT:
            hours = problem.offerings[key].open_slots.bit_count()
        described.append(
            Message(_LIMITS[limit.kind], {"who": _name(problem, limit), "hours": hours})
        )
    return described


def _step(problem: Problem, limit: Limit, amount: int) -> Message:
    values: dict[str, object] = {"who": _name(problem, limit), "hours": amount}
    if limit.kind in (LimitKind.AVAILABILITY, LimitKind.SHIFT):
        values["slots"] = slot_names(problem.week, amount)
    return Message(_STEPS[limit.kind], values)
