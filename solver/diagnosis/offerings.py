"""Why one offering could not be placed even in an empty week."""

from solver.diagnosis.breaks import SAY_THE_BREAKS, THE_WEEK, size_of, without_breaks
from solver.model import Offering, Problem, Resource, mask_of, slots_of
from solver.model.findings import Finding, SubjectKind, about, class_name, slot_names
from solver.rules.domains import domains_of
from solver.rules.hard.contract import CONTRACT
from solver.text import Message, gettext_noop


def impossible_offering(problem: Problem, offering: Offering) -> Finding | None:
    """The first obstacle, or None if some professor could teach it."""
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
        values |= size_of(problem.week, offering.open_slots)
        cause = gettext_noop(
            "%(offering)s needs %(load)s hours in pairs, and the slots open to it hold "
            "%(hours)s hours (pairs: %(pairs)s)."
        )
        remedy = gettext_noop("Open more slots to it, or lower its load.")
        if without_breaks(week).holds(offering.open_slots, load):
            remedy, subjects = SAY_THE_BREAKS, THE_WEEK + subjects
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
    elif not domains_of(problem).teachers[offering.id]:
        return _nobody_free(problem, offering)
    else:
        return None
    return Finding(Message(cause, values), Message(remedy), subjects)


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
        values = {"professor": name, "load": load, **size_of(problem.week, usable)}
        if professor.contract is not None and professor.contract < load:
            obstacles.append(CONTRACT.describe_limit(problem, Resource.professor(professor.id)))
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
    pairs = [lesson.slots for lesson in week.lessons(offering.open_slots) if lesson.length == 2]
    for pair in sorted(pairs, key=lambda pair: -(pair & slots).bit_count()):
        if week.pair_count(slots) < load // 2:
            slots |= pair
    while slots.bit_count() < load:
        earliest = next(slots_of(offering.open_slots & ~slots))
        slots |= mask_of([earliest])
    return slots & ~usable
