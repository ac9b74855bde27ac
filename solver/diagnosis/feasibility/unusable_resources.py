"""What keeps each professor or room from one class, even if they have no other."""

from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from solver.diagnosis.feasibility.breaks import size_of
from solver.diagnosis.feasibility.lesson_shapes import can_lie_in, shape_sentence, slots_to_open
from solver.diagnosis.wording import first_few, in_turn
from solver.model import Offering, Problem, Professor, Resource, ResourceKind
from solver.model.findings import Finding, class_name, resource_name, slot_names, subject_of
from solver.rules.base import key_of
from solver.rules.domains import domains_of
from solver.rules.hard.availability import AVAILABILITY
from solver.rules.hard.contract import CONTRACT
from solver.rules.hard.max_days import MAX_DAYS
from solver.rules.hard.max_per_day import MAX_PER_DAY
from solver.text import Message, gettext_noop


class Hindrance(NamedTuple):
    clause: Message
    """What is in the way, such as "Ana has a contract of 2 hours"."""
    remedy: Message
    price: int
    """How unwelcome the remedy is, at the rules' own prices."""


def no_room_free(problem: Problem, offering: Offering) -> Finding | None:
    rooms = _rooms(problem, offering)
    if not rooms or _unhindered(problem, offering, rooms):
        return None
    if problem.chooses_room(offering.id):
        cause = gettext_noop("No room of type %(type)s can take %(offering)s: %(obstacles)s.")
    else:
        cause = gettext_noop("%(offering)s does not fit in its room: %(obstacles)s.")
    cheapest = _cheapest_first(problem, offering, rooms)
    return _hindered(problem, offering, cause, cheapest, cheapest[:1])


def nobody_free(problem: Problem, offering: Offering) -> Finding | None:
    pinned, others = _professors(problem, offering)
    able = _unhindered(problem, offering, pinned + others)
    to_mend = blamed = [professor for professor in pinned if professor not in able]
    short = offering.professor_count - len(able) - len(to_mend)
    if short > 0:
        unable = _cheapest_first(problem, offering, [one for one in others if one not in able])
        to_mend, blamed = to_mend + unable[:short], blamed + unable
    if not blamed:
        return None
    if offering.professor_count == 1:
        cause = gettext_noop("Nobody can teach the %(load)s hours of %(offering)s: %(obstacles)s.")
    else:
        cause = gettext_noop(
            "%(offering)s cannot have the %(needed)s professors that it needs: %(obstacles)s."
        )
    return _hindered(problem, offering, cause, blamed, to_mend)


def never_together(problem: Problem, offering: Offering) -> Finding | None:
    """Find whether the professors and rooms that could each take a class share too few slots."""
    rooms = _unhindered(problem, offering, _rooms(problem, offering))
    if not rooms and offering.professor_count == 1:
        return None
    pinned, others = _professors(problem, offering)
    others = _unhindered(problem, offering, others)
    choices = [
        (pinned, len(pinned)),
        (others, offering.professor_count - len(pinned)),
        (rooms, 1 if rooms else 0),
    ]
    together = offering.open_slots
    for candidates, needed in choices:
        together &= _open_to_enough(problem, candidates, needed)
    if can_lie_in(problem, offering.id, together):
        return None

    involved, team = [], []
    for candidates, needed in choices:
        ranked = sorted(candidates, key=lambda one: -_usable(problem, offering, one).bit_count())
        if needed and _open_to_enough(problem, candidates, needed) != problem.week.all_slots:
            involved += ranked
            team += ranked[:needed]
    lacking = slots_to_open(problem, offering.id, _open_to_enough(problem, team, len(team)))
    closed = {one: lacking & ~_usable(problem, offering, one) for one in team}
    remedies = [_open(problem, one, slots) for one, slots in closed.items() if slots]
    if any(resource.kind is ResourceKind.ROOM for resource in involved):
        cause = gettext_noop(
            "%(offering)s needs its professors and its room at the same times, and these have too "
            "few in common: %(names)s."
        )
    else:
        cause = gettext_noop(
            "%(offering)s needs %(needed)s professors at the same times, and these have too few "
            "in common: %(names)s."
        )
    names = first_few([resource_name(problem, resource) for resource in involved])
    values = _values(problem, offering) | {"names": names}
    return Finding(Message(cause, values), in_turn(remedies), tuple(map(subject_of, involved)))


def _professors(problem: Problem, offering: Offering) -> tuple[list[Resource], list[Resource]]:
    """The pinned professors, and those who could fill the places that the pins leave."""
    pinned = offering.pinned_professors
    others = [key for key in problem.qualified[offering.discipline] if key not in pinned]
    if len(pinned) == offering.professor_count:
        others = []
    return list(map(Resource.professor, sorted(pinned))), list(map(Resource.professor, others))


def _rooms(problem: Problem, offering: Offering) -> list[Resource]:
    return [Resource.room(key) for key in problem.rooms_for(offering.id) if key is not None]


def _usable(problem: Problem, offering: Offering, resource: Resource) -> int:
    return offering.open_slots & domains_of(problem).open_slots(resource)


def _open_to_enough(problem: Problem, resources: Sequence[Resource], needed: int) -> int:
    """The slots in which at least so many of the resources are available."""
    open_to = [problem.week.all_slots] + [0] * needed
    for slots in map(domains_of(problem).open_slots, resources):
        for count in range(needed, 0, -1):
            open_to[count] |= open_to[count - 1] & slots
    return open_to[needed]


def _unhindered(
    problem: Problem, offering: Offering, resources: Sequence[Resource]
) -> list[Resource]:
    return [one for one in resources if not any(_hindrances(problem, offering, one))]


def _cheapest_first(
    problem: Problem, offering: Offering, resources: Sequence[Resource]
) -> list[Resource]:
    def price(resource: Resource) -> int:
        return sum(hindrance.price for hindrance in _hindrances(problem, offering, resource))

    return sorted(resources, key=price)


def _hindered(
    problem: Problem,
    offering: Offering,
    cause: str,
    blamed: Sequence[Resource],
    to_mend: Sequence[Resource],
) -> Finding:
    found = {resource: list(_hindrances(problem, offering, resource)) for resource in blamed}
    clauses = [hindrance.clause for resource in blamed for hindrance in found[resource]]
    remedies = [hindrance.remedy for resource in to_mend for hindrance in found[resource]]
    message = Message(cause, _values(problem, offering) | {"obstacles": first_few(clauses)})
    if sum(offering.lessons) > 1:
        message = in_turn([message, shape_sentence(problem, offering.id)])
    return Finding(message, in_turn(remedies), tuple(map(subject_of, blamed)))


def _values(problem: Problem, offering: Offering) -> dict[str, object]:
    return {
        "offering": class_name(problem, offering.id),
        "load": problem.load(offering.id),
        "needed": offering.professor_count,
        "type": offering.room_type or "",
    }


def _hindrances(problem: Problem, offering: Offering, resource: Resource) -> Iterator[Hindrance]:
    """All that must change before a professor or a room can have the class."""
    usable = _usable(problem, offering, resource)
    if not can_lie_in(problem, offering.id, usable):
        lacking = slots_to_open(problem, offering.id, usable)
        clause = _unavailable(problem, offering, resource, usable)
        price = AVAILABILITY.price * lacking.bit_count()
        yield Hindrance(clause, _open(problem, resource, lacking), price)
        usable |= lacking
    if resource.kind is not ResourceKind.PROFESSOR:
        return
    professor, load = problem.professors[key_of(resource)], problem.load(offering.id)
    if professor.contract is not None and professor.contract < load:
        template = gettext_noop("Raise the contract of %(professor)s to %(load)s hours.")
        remedy = Message(template, {"professor": resource_name(problem, resource), "load": load})
        price = CONTRACT.price * (load - professor.contract)
        yield Hindrance(CONTRACT.describe_limit(problem, resource), remedy, price)
    if professor.max_per_day is not None or professor.max_days is not None:
        yield from _day_limits(problem, offering, professor, usable)


def _unavailable(problem: Problem, offering: Offering, resource: Resource, usable: int) -> Message:
    is_about_pins = offering.pinned_slots & ~usable or problem.fits(offering.id, usable)
    if resource.kind is ResourceKind.ROOM:
        clause = gettext_noop(
            "room %(room)s is available for %(hours)s hours inside its shift (pairs: %(pairs)s)"
        )
        if is_about_pins:
            clause = gettext_noop("room %(room)s is not available at the pinned time")
    else:
        clause = gettext_noop(
            "%(professor)s is available for %(hours)s hours inside its shift (pairs: %(pairs)s)"
        )
        if is_about_pins:
            clause = gettext_noop("%(professor)s is not available at the pinned time")
    name = resource_name(problem, resource)
    return Message(clause, {resource.kind.value: name, **size_of(problem.week, usable)})


def _open(problem: Problem, resource: Resource, slots: int) -> Message:
    if resource.kind is ResourceKind.ROOM:
        remedy = gettext_noop("Open %(slots)s in the availability of room %(room)s.")
    else:
        remedy = gettext_noop("Open %(slots)s in the availability of %(professor)s.")
    names = slot_names(problem.week, slots)
    return Message(remedy, {resource.kind.value: resource_name(problem, resource), "slots": names})


def _day_limits(
    problem: Problem, offering: Offering, professor: Professor, usable: int
) -> Iterator[Hindrance]:
    """The limits by day that the class alone would pass. It must fit in `usable` without them."""
    week, who = problem.week, Resource.professor(professor.id)
    per_day = week.slots_per_day if professor.max_per_day is None else professor.max_per_day
    days = week.days if professor.max_days is None else professor.max_days
    if _fits_in_days(problem, offering, usable, per_day, days):
        return
    raises = product(range(week.slots_per_day + 1), range(week.days + 1))
    _price, more_slots, more_days = min(
        (MAX_PER_DAY.price * more_slots + MAX_DAYS.price * more_days, more_slots, more_days)
        for more_slots, more_days in raises
        if _fits_in_days(problem, offering, usable, per_day + more_slots, days + more_days)
    )
    name = resource_name(problem, who)
    if more_slots:
        template = gettext_noop("Raise the most lessons in a day of %(professor)s to %(most)s.")
        remedy = Message(template, {"professor": name, "most": per_day + more_slots})
        clause = MAX_PER_DAY.describe_limit(problem, who)
        yield Hindrance(clause, remedy, MAX_PER_DAY.price * more_slots)
    if more_days:
        template = gettext_noop("Raise the most days in a week of %(professor)s to %(most)s.")
        remedy = Message(template, {"professor": name, "most": days + more_days})
        yield Hindrance(MAX_DAYS.describe_limit(problem, who), remedy, MAX_DAYS.price * more_days)


def _fits_in_days(
    problem: Problem, offering: Offering, usable: int, per_day: int, days: int
) -> bool:
    """Whether a class could keep to these limits by day. It only counts, so False is a proof."""
    week, lengths = problem.week, problem.lesson_lengths(offering.id)
    if offering.lessons:
        return max(lengths) <= per_day and len(lengths) <= days
    pinned = week.by_day(offering.pinned_slots).values()
    if len(pinned) > days or any(slots.bit_count() > per_day for slots in pinned):
        return False
    open_days = week.by_day(usable).values()
    hours = sorted((min(slots.bit_count(), per_day) for slots in open_days), reverse=True)
    pairs = sorted((min(week.pair_count(slots), per_day // 2) for slots in open_days), reverse=True)
    return sum(hours[:days]) >= sum(lengths) and sum(pairs[:days]) >= lengths.count(2)
