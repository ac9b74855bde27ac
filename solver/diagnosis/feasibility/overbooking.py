"""Classes that cannot all have the cohort, room or professor that they need."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from math import ceil
from typing import NamedTuple

from solver.diagnosis.feasibility.breaks import SAY_THE_BREAKS, THE_WEEK, without_breaks
from solver.diagnosis.wording import first_few
from solver.model import Problem, Resource, ResourceKind, Week, lesson_mask, slots_of, union
from solver.model.findings import (
    Finding,
    Subject,
    SubjectKind,
    about,
    class_names,
    resource_name,
    slot_names,
)
from solver.model.group_by_key import grouped
from solver.rules.domains import domains_of
from solver.text import Message, gettext_noop


class Excess(NamedTuple):
    """Classes that need more than their slots hold."""

    offerings: list[str]
    hours: int
    """The fewest hours that would have to go."""
    counts: dict[str, int]
    """The sentence's values: what is needed, and what there is."""
    is_of_blocks: bool = False
    is_due_to_breaks: bool = False


def _sure_users(problem: Problem) -> dict[Resource, list[str]]:
    """By resource, the offerings that have no alternative to it. An offering that does not fit
    even alone has a finding of its own, and is left out.

    Before a cohort's subgroups comes the cohort itself, with the classes that they all attend.
    """
    domains = domains_of(problem)
    users: dict[Resource, list[str]] = defaultdict(list)
    for key, demands in domains.candidates.items():
        for demand, candidates in zip(problem.demands(key), demands, strict=True):
            required = domains.required_resources(key, demand)
            for resource in candidates:
                if len(candidates) == demand.needed or resource in required:
                    users[resource].append(key)
    for resource, keys in list(users.items()):
        if resource.subgroup:
            whole = [key for key in keys if not problem.offerings[key].subgroup]
            users[resource._replace(subgroup="")] = whole
    return dict(sorted(users.items()))


def _block_count(week: Week, slots: int, length: int) -> int:
    """The most lessons of one length that fit in a set of slots without overlapping."""
    count = taken = 0
    for start in slots_of(week.starts_in(slots, length)):
        if not taken & lesson_mask(start, length):
            taken |= lesson_mask(start, length)
            count += 1
    return count


def _lessons_a_week(problem: Problem, keys: list[str]) -> dict[int, float]:
    """By length, how many lessons some classes have in an average week."""
    counts: dict[int, float] = defaultdict(float)
    for key in keys:
        for length in problem.lesson_lengths(key):
            counts[length] += problem.share_of_weeks(key)
    return counts


def _excess(problem: Problem, keys: list[str], supplies: Sequence[int]) -> Excess | None:
    """What classes need beyond `supplies`, the slots of each resource that they share out."""
    week = problem.week
    lengths = _lessons_a_week(problem, keys)
    load, hours = sum(map(problem.grid_hours, keys)), sum(slots.bit_count() for slots in supplies)
    needed, pairs = ceil(lengths[2]), sum(map(week.pair_count, supplies))
    if load > hours or needed > pairs:
        counts = {"load": load, "needed": needed, "hours": hours, "pairs": pairs}
        unbroken_pairs = sum(map(without_breaks(week).pair_count, supplies))
        is_due_to_breaks = load <= hours and needed <= unbroken_pairs
        too_many = max(load - hours, 2 * (needed - pairs))
        return Excess(keys, too_many, counts, is_due_to_breaks=is_due_to_breaks)
    for length in sorted({length for length in lengths if length > 2}, reverse=True):
        needed = ceil(sum(count for other, count in lengths.items() if other >= length))
        blocks = sum(_block_count(week, slots, length) for slots in supplies)
        if needed > blocks:
            long = [key for key in keys if max(problem.lesson_lengths(key), default=0) >= length]
            counts = {"length": length, "needed": needed, "blocks": blocks}
            return Excess(long, length * (needed - blocks), counts, is_of_blocks=True)
    return None


def _excess_in_a_shift(problem: Problem, keys: list[str], rooms: Sequence[str]) -> Excess | None:
    """What classes need beyond what some rooms hold. Empty mornings are of no use to evening
    classes, so each shift is counted apart, the shortest first, and then all together."""
    keys_by_shift = grouped((problem.offerings[key].open_slots, key) for key in keys)
    for shift in sorted({*keys_by_shift, union(keys_by_shift)}, key=int.bit_count):
        inside = [
            key for slots, found in keys_by_shift.items() if not slots & ~shift for key in found
        ]
        supplies = [shift & problem.room(room).open_slots for room in rooms]
        if excess := _excess(problem, inside, supplies):
            return excess
    return None


def _crowding(
    excess: Excess, cause: Message, remedy: str, subjects: tuple[Subject, ...], **values: int
) -> Finding:
    if excess.is_due_to_breaks:
        return Finding(cause, Message(SAY_THE_BREAKS), THE_WEEK + subjects)
    return Finding(cause, Message(remedy, {"excess": excess.hours, **values}), subjects)


def overfull_cohorts(problem: Problem) -> Iterator[Finding]:
    """Cohorts and subgroups with more hours, pairs or blocks than their classes' slots hold."""
    told = set()
    for resource, keys in _sure_users(problem).items():
        if resource.kind is not ResourceKind.COHORT or resource._replace(subgroup="") in told:
            continue
        slots = union(problem.offerings[key].open_slots for key in keys if problem.slot_count(key))
        if not (excess := _excess(problem, keys, [slots])):
            continue
        told.add(resource)
        cause = gettext_noop(
            "Cohort %(who)s has %(load)s hours of classes (pairs: %(needed)s), and its week holds "
            "%(hours)s (pairs: %(pairs)s)."
        )
        remedy = gettext_noop("Take away at least %(excess)s hours of classes, or open more slots.")
        if excess.is_of_blocks:
            cause = gettext_noop(
                "Cohort %(who)s has %(needed)s lessons of %(length)s or more slots in a row, and "
                "its week holds %(blocks)s: %(offerings)s."
            )
            remedy = gettext_noop("Split some of them into shorter lessons, or open more slots.")
        values = _values(problem, excess) | {"who": resource_name(problem, resource)}
        subjects = about(SubjectKind.COHORT, [resource.id])
        yield _crowding(excess, Message(cause, values), remedy, subjects)


def overfull_rooms(problem: Problem) -> Iterator[Finding]:
    """Rooms, and then types of room, that are needed for more than they hold."""
    by_room, by_type = defaultdict(list), defaultdict(list)
    for key, demands in domains_of(problem).candidates.items():
        if not any(one.kind is ResourceKind.ROOM for found in demands for one in found):
            continue
        if (room := problem.named_room(key)) is not None:
            by_room[room].append(key)
        else:
            by_type[problem.offerings[key].room_type].append(key)
    for room, keys in sorted(by_room.items()):
        room_type = problem.room(room).type
        if excess := _excess_in_a_shift(problem, keys, [room]):
            yield _overfull_room(problem, room, excess)
        elif room_type in by_type:
            by_type[room_type] += keys
    for room_type, keys in by_type.items():
        if excess := _excess_in_a_shift(problem, keys, problem.rooms_by_type[room_type]):
            yield _too_few_rooms(problem, str(room_type), excess)


def _values(problem: Problem, excess: Excess) -> dict[str, object]:
    return {"offerings": first_few(class_names(problem, excess.offerings)), **excess.counts}


def _overfull_room(problem: Problem, room: str, excess: Excess) -> Finding:
    cause = gettext_noop(
        "Room %(who)s is needed for %(load)s hours (pairs: %(needed)s), and those classes' shifts "
        "hold %(hours)s (pairs: %(pairs)s)."
    )
    subjects = about(SubjectKind.OFFERING, excess.offerings)
    if problem.room(room).open_slots != problem.week.all_slots:
        cause = gettext_noop(
            "Room %(who)s is needed for %(load)s hours (pairs: %(needed)s), and is available for "
            "%(hours)s (pairs: %(pairs)s) in those classes' shifts."
        )
        subjects = about(SubjectKind.ROOM, [room]) + subjects
    if excess.is_of_blocks:
        cause = gettext_noop(
            "Room %(who)s is needed for %(needed)s lessons of %(length)s or more slots in a row, "
            "and holds %(blocks)s in those classes' shifts: %(offerings)s."
        )
    remedy = gettext_noop(
        "Move at least %(excess)s hours to another room, in the offerings or in their cohorts, or "
        "open more slots."
    )
    values = _values(problem, excess) | {"who": room}
    return _crowding(excess, Message(cause, values), remedy, subjects)


def _too_few_rooms(problem: Problem, room_type: str, excess: Excess) -> Finding:
    cause = gettext_noop(
        "There are too few rooms of type %(type)s. %(offerings)s need %(load)s hours (pairs: "
        "%(needed)s), and in their shifts those rooms hold %(hours)s (pairs: %(pairs)s)."
    )
    if excess.is_of_blocks:
        cause = gettext_noop(
            "There are too few rooms of type %(type)s. %(offerings)s have %(needed)s lessons of "
            "%(length)s or more slots in a row, and in their shifts those rooms hold %(blocks)s."
        )
    remedy = gettext_noop(
        "Add rooms of that type (at least %(rooms)s), open more slots, or move at least %(excess)s "
        "hours of these classes to another type of room."
    )
    rooms = about(SubjectKind.ROOM, problem.rooms_by_type[room_type])
    subjects = rooms + about(SubjectKind.OFFERING, excess.offerings)
    values = _values(problem, excess) | {"type": room_type}
    lacking = _rooms_lacking(problem, room_type, excess.offerings)
    return _crowding(excess, Message(cause, values), remedy, subjects, rooms=lacking)


def _rooms_lacking(problem: Problem, room_type: str, keys: list[str]) -> int:
    """How many more rooms, open all week, would hold these classes: at most one for each."""
    shift = union(problem.offerings[key].open_slots for key in keys)
    supplies = [shift & problem.room(room).open_slots for room in problem.rooms_by_type[room_type]]
    for count in range(1, len(keys)):
        if not _excess(problem, keys, supplies + [shift] * count):
            return count
    return len(keys)


def _could_take_turns(problem: Problem, a: str, b: str) -> bool:
    """Whether two classes could share a slot, in different halves of the weeks."""
    has_one_regime = problem.offerings[a].regime == problem.offerings[b].regime
    return has_one_regime and len({*problem.halves_for(a), *problem.halves_for(b)}) > 1


def clashing_pins(problem: Problem) -> Iterator[Finding]:
    """Pairs of classes that are pinned to one slot and need one resource. Each is told once."""
    cause = gettext_noop("%(offerings)s are both pinned to %(slots)s, and both need %(who)s.")
    remedy = Message(gettext_noop("Remove one of the two pins."))
    pins = domains_of(problem).required_slots
    told = set()
    for resource, keys in _sure_users(problem).items():
        for pair in combinations([key for key in keys if key in pins], 2):
            both = pins[pair[0]] & pins[pair[1]]
            if both and pair not in told and not _could_take_turns(problem, *pair):
                told.add(pair)
                values = {
                    "offerings": class_names(problem, pair),
                    "slots": slot_names(problem.week, both),
                    "who": resource_name(problem, resource),
                }
                yield Finding(Message(cause, values), remedy, about(SubjectKind.OFFERING, pair))
