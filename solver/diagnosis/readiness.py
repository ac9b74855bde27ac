"""The plain causes of an impossible timetable, found by counting. Each one is a proof."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import reduce
from graphlib import CycleError, TopologicalSorter
from itertools import combinations
from operator import or_

from solver.diagnosis.staffing import staffing_shortfalls
from solver.model import Cohort, Offering, Problem, Week, period_number
from solver.model.findings import (
    HAS_CONTRACT,
    Finding,
    SubjectKind,
    about,
    class_name,
    class_names,
    slot_names,
)
from solver.text import Message, gettext_noop

_SAY_THE_BREAKS = gettext_noop(
    "If a gap between two slots is not a break, say so in the week: a pair can then span it."
)
_THE_WEEK = about(SubjectKind.WEEK, [""])


def check_readiness(problem: Problem) -> list[Finding]:
    """When none of the findings is blocking, every offering has someone who could teach it."""
    if finding := _no_pair(problem):
        return [finding]  # every class would repeat it
    found = [
        finding
        for key in sorted(problem.offerings)
        if (finding := _offering_fault(problem, problem.offerings[key]))
    ]
    found += _overfull(problem)
    found += _clashing_pins(problem)
    found += staffing_shortfalls(problem)
    if cycle := prerequisite_cycle(problem):
        names = " → ".join(problem.disciplines[key].name for key in [*cycle, cycle[0]])
        cause = gettext_noop("These prerequisites form a cycle, so nobody can start it: %(names)s.")
        remedy = Message(gettext_noop("Remove one of them."))
        subjects = about(SubjectKind.DISCIPLINE, cycle)
        found.append(Finding(Message(cause, {"names": names}), remedy, subjects, blocking=False))
    found += _ahead_of_their_cohorts(problem)
    return found


def _no_pair(problem: Problem) -> Finding | None:
    week = problem.week
    in_pairs = [key for key in problem.offerings if problem.load(key) > 1]
    if week.pair_starts or not week.breaks or not in_pairs:
        return None
    cause = gettext_noop(
        "Every slot is followed by a break, so no two make the pair that classes such as "
        "%(offering)s need."
    )
    values = {"offering": class_name(problem, min(in_pairs))}
    return Finding(Message(cause, values), Message(_SAY_THE_BREAKS), _THE_WEEK)


def _without_breaks(week: Week) -> Week:
    return replace(week, breaks=frozenset())


def _ahead_of_their_cohorts(problem: Problem) -> Iterator[Finding]:
    """Such a class is legal, and its own cohort's students are kept out of it."""
    if problem.periods_ahead is None:
        return
    cause = gettext_noop(
        "%(offering)s belongs to period %(period)s, too far ahead for its cohort's students."
    )
    remedy = gettext_noop("Correct the discipline's period, or let students study further ahead.")
    for key, offering in sorted(problem.offerings.items()):
        discipline = problem.discipline_of(key)
        latest = max(period_number(cohort.period) for cohort in offering.cohorts)
        if discipline.period > latest + problem.periods_ahead:
            values = {"offering": class_name(problem, key), "period": discipline.period}
            subjects = about(SubjectKind.DISCIPLINE, [discipline.id])
            yield Finding(Message(cause, values), Message(remedy), subjects, blocking=False)


def prerequisite_cycle(problem: Problem) -> list[str]:
    """Disciplines of which each is a prerequisite of the next, and the last of the first."""
    known = problem.disciplines
    graph = {key: sorted(known[key].prerequisites & known.keys()) for key in sorted(known)}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1][:-1]
    return []


def _offering_fault(problem: Problem, offering: Offering) -> Finding | None:
    week, load, pinned = problem.week, problem.load(offering.id), offering.pinned_slots
    qualified = problem.qualified[offering.discipline]
    subjects = about(SubjectKind.OFFERING, [offering.id])
    values = {"offering": class_name(problem, offering.id), "load": load}
    unpin = gettext_noop("Remove the pin.")
    if not qualified:
        cause = gettext_noop("No professor is qualified to teach %(offering)s.")
        remedy = gettext_noop("Qualify a professor for it, or withdraw the offering.")
        subjects = about(SubjectKind.DISCIPLINE, [offering.discipline])
    elif not week.holds(offering.open_slots, load):
        values |= _room_in(problem, offering.open_slots)
        cause = gettext_noop(
            "%(offering)s needs %(load)s hours in pairs, and the slots open to it hold "
            "%(hours)s hours (pairs: %(pairs)s)."
        )
        remedy = gettext_noop("Open more slots to it, or lower its load.")
        if _without_breaks(week).holds(offering.open_slots, load):
            remedy, subjects = _SAY_THE_BREAKS, _THE_WEEK + subjects
    elif offering.pinned_professor not in (None, *qualified):
        values["professor"] = problem.professor_name(str(offering.pinned_professor))
        cause = gettext_noop(
            "%(offering)s is pinned to %(professor)s, who is not qualified for it."
        )
        remedy = unpin
    elif pinned and not _pins_fit(problem, offering):
        values["slots"] = slot_names(week, pinned)
        cause = gettext_noop(
            "%(offering)s is pinned to %(slots)s, which does not suit its shift or its load of "
            "%(load)s hours in pairs."
        )
        remedy = unpin
    elif not problem.teachers[offering.id]:
        return _nobody_free(problem, offering)
    else:
        return None
    return Finding(Message(cause, values), Message(remedy), subjects)


def _room_in(problem: Problem, slots: int) -> dict[str, object]:
    return {"hours": slots.bit_count(), "pairs": problem.week.pair_count(slots)}


def _pins_fit(problem: Problem, offering: Offering) -> bool:
    pinned, load = offering.pinned_slots, problem.load(offering.id)
    if pinned & ~offering.open_slots or pinned.bit_count() > load:
        return False
    # Each pinned slot that pairs with no other pinned one needs a partner, or is the single.
    singles = pinned.bit_count() - 2 * problem.week.pair_count(pinned)
    return pinned.bit_count() + singles - load % 2 <= load


def _nobody_free(problem: Problem, offering: Offering) -> Finding:
    pinned, load = offering.pinned_professor, problem.load(offering.id)
    professors = [pinned] if pinned else problem.qualified[offering.discipline]
    obstacles, remedies = [], []
    for professor in (problem.professors[key] for key in professors):
        usable = professor.open_slots & offering.open_slots
        name = problem.professor_name(professor.id)
        values = {"professor": name, "load": load, **_room_in(problem, usable)}
        if professor.contract is not None and professor.contract < load:
            values |= {"who": name, "hours": professor.contract}
            obstacle = HAS_CONTRACT
            remedy = gettext_noop("Raise the contract of %(professor)s to %(load)s hours.")
        else:
            values["slots"] = slot_names(problem.week, _slots_to_open(problem, offering, usable))
            remedy = gettext_noop("Open %(slots)s in the availability of %(professor)s.")
            obstacle = gettext_noop(
                "%(professor)s is available for %(hours)s hours inside its shift (pairs: %(pairs)s)"
            )
            if offering.pinned_slots & ~usable:
                obstacle = gettext_noop("%(professor)s is not available at the pinned time")
        obstacles.append(Message(obstacle, values))
        remedies.append(Message(remedy, values))
    cause = gettext_noop("Nobody can teach the %(load)s hours of %(offering)s: %(obstacles)s.")
    values = {"offering": class_name(problem, offering.id), "load": load, "obstacles": obstacles}
    smallest = min(remedies, key=lambda remedy: len(str(remedy.values.get("slots", ""))))
    return Finding(Message(cause, values), smallest, about(SubjectKind.PROFESSOR, professors))


def _slots_to_open(problem: Problem, offering: Offering, usable: int) -> int:
    """Few slots of the shift that, with the usable ones, would hold the offering."""
    week, load = problem.week, problem.load(offering.id)
    slots = usable | offering.pinned_slots
    pairs = [3 << first for first, length in week.lessons(offering.open_slots) if length == 2]
    for pair in sorted(pairs, key=lambda pair: -(pair & slots).bit_count()):
        if week.pair_count(slots) < load // 2:
            slots |= pair
    while slots.bit_count() < load:
        rest = offering.open_slots & ~slots
        slots |= rest & -rest
    return slots & ~usable


def _by_room(problem: Problem) -> dict[str, list[str]]:
    rooms = defaultdict(list)
    for key in sorted(problem.offerings):
        if (room := problem.offerings[key].room) is not None:
            rooms[room].append(key)
    return rooms


def _overfull(problem: Problem) -> Iterator[Finding]:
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
    holders: list[tuple[Cohort | str, list[str]]] = [
        *problem.offerings_by_cohort.items(),
        *_by_room(problem).items(),
    ]
    for who, keys in holders:
        slots = reduce(or_, (problem.offerings[key].open_slots for key in keys))
        load, pairs = sum(map(problem.load, keys)), sum(problem.load(key) // 2 for key in keys)
        excess = max(load - slots.bit_count(), 2 * (pairs - problem.week.pair_count(slots)))
        if excess > 0 and len(keys) > 1:
            values = {"who": str(who), "load": load, "needed": pairs, **_room_in(problem, slots)}
            cause, remedy = cohort_cause, cohort_remedy
            subjects = about(SubjectKind.COHORT, [who])
            if isinstance(who, str):
                cause, remedy = room_cause, room_remedy
                subjects = about(SubjectKind.OFFERING, keys)
            if load <= slots.bit_count() and pairs <= _without_breaks(problem.week).pair_count(
                slots
            ):
                remedy, subjects = _SAY_THE_BREAKS, _THE_WEEK + subjects
            yield Finding(Message(cause, values), Message(remedy, {"excess": excess}), subjects)


def _clashing_pins(problem: Problem) -> Iterator[Finding]:
    by_professor = defaultdict(list)
    for key, teachers in problem.teachers.items():
        if len(teachers) == 1:
            by_professor[next(iter(teachers))].append(key)
    holders = [(str(cohort), keys) for cohort, keys in problem.offerings_by_cohort.items()]
    holders += _by_room(problem).items()
    holders += [(problem.professor_name(p), keys) for p, keys in by_professor.items()]
    cause = gettext_noop("%(offerings)s are both pinned to %(slots)s, and both need %(who)s.")
    told = set()
    for who, keys in holders:
        for pair in combinations([k for k in keys if problem.offerings[k].pinned_slots], 2):
            both = problem.offerings[pair[0]].pinned_slots & problem.offerings[pair[1]].pinned_slots
            if both and pair not in told:
                told.add(pair)
                slots = slot_names(problem.week, both)
                values = {"offerings": class_names(problem, pair), "slots": slots, "who": who}
                remedy = Message(gettext_noop("Remove one of the two pins."))
                yield Finding(Message(cause, values), remedy, about(SubjectKind.OFFERING, pair))
