"""Classes that cannot all have the cohort, room or professor that they need."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

from solver.diagnosis.breaks import SAY_THE_BREAKS, THE_WEEK, size_of, without_breaks
from solver.model import Problem, Resource, ResourceKind, union
from solver.model.findings import (
    Finding,
    SubjectKind,
    about,
    class_names,
    resource_name,
    slot_names,
)
from solver.rules.domains import domains_of
from solver.text import Message, gettext_noop


def _sure_users(problem: Problem) -> dict[Resource, list[str]]:
    """By resource, the offerings that have no alternative to it. Professors come last."""
    fixed: dict[Resource, list[str]] = defaultdict(list)
    sole_choice: dict[Resource, list[str]] = defaultdict(list)
    for key, demands in domains_of(problem).candidates.items():
        for demand, candidates in zip(problem.demands(key), demands, strict=True):
            if not demand.is_choice:
                fixed[demand.candidates[0]].append(key)
            elif len(candidates) == 1:
                sole_choice[next(iter(candidates))].append(key)
    users = dict(sorted(fixed.items()))
    for resource, keys in sole_choice.items():
        users.setdefault(resource, []).extend(keys)
    return users


def overfull(problem: Problem) -> Iterator[Finding]:
    """Cohorts and rooms with more hours, or more pairs, than their classes' slots hold."""
    cohort_cause = gettext_noop(
        "Cohort %(who)s has %(load)s hours of classes (pairs: %(needed)s), and its week holds "
        "%(hours)s (pairs: %(pairs)s)."
    )
    room_cause = gettext_noop(
        "Room %(who)s is needed for %(load)s hours (pairs: %(needed)s), and those classes' shifts "
        "hold %(hours)s (pairs: %(pairs)s)."
    )
    cohort_remedy = gettext_noop(
        "Take away at least %(excess)s hours of classes, or open more slots."
    )
    room_remedy = gettext_noop(
        "Move at least %(excess)s hours to another room, in the offerings or in their cohorts, or "
        "open more slots."
    )
    week = problem.week
    for resource, keys in _sure_users(problem).items():
        if resource.kind is ResourceKind.PROFESSOR or len(keys) < 2:
            continue
        slots = union(problem.offerings[key].open_slots for key in keys)
        load = sum(map(problem.load, keys))
        pairs = sum(problem.lesson_lengths(key).count(2) for key in keys)
        excess = max(load - slots.bit_count(), 2 * (pairs - week.pair_count(slots)))
        if excess <= 0:
            continue
        if resource.kind is ResourceKind.COHORT:
            cause, remedy = cohort_cause, cohort_remedy
            subjects = about(SubjectKind.COHORT, [resource.id])
        else:
            cause, remedy = room_cause, room_remedy
            subjects = about(SubjectKind.OFFERING, keys)
        if load <= slots.bit_count() and pairs <= without_breaks(week).pair_count(slots):
            remedy, subjects = SAY_THE_BREAKS, THE_WEEK + subjects
        values = {"who": str(resource.id), "load": load, "needed": pairs, **size_of(week, slots)}
        yield Finding(Message(cause, values), Message(remedy, {"excess": excess}), subjects)


def clashing_pins(problem: Problem) -> Iterator[Finding]:
    """Pairs of classes that are pinned to one slot and need one resource. Each is told once."""
    cause = gettext_noop("%(offerings)s are both pinned to %(slots)s, and both need %(who)s.")
    remedy = Message(gettext_noop("Remove one of the two pins."))
    pins = domains_of(problem).required_slots
    told = set()
    for resource, keys in _sure_users(problem).items():
        for pair in combinations([key for key in keys if key in pins], 2):
            both = pins[pair[0]] & pins[pair[1]]
            if both and pair not in told:
                told.add(pair)
                values = {
                    "offerings": class_names(problem, pair),
                    "slots": slot_names(problem.week, both),
                    "who": resource_name(problem, resource),
                }
                yield Finding(Message(cause, values), remedy, about(SubjectKind.OFFERING, pair))
