"""Why one offering could not be placed even in an empty week."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from solver.diagnosis.feasibility.breaks import SAY_THE_BREAKS, THE_WEEK, size_of, without_breaks
from solver.diagnosis.feasibility.lesson_shapes import can_lie_in, regime_sentences
from solver.diagnosis.feasibility.unusable_resources import (
    never_together,
    no_room_free,
    nobody_free,
)
from solver.diagnosis.wording import first_few, in_turn
from solver.model import Offering, Problem, Week
from solver.model.findings import (
    Finding,
    SubjectKind,
    about,
    class_name,
    class_names,
    shape_name,
    slot_names,
)
from solver.model.group_by_key import grouped
from solver.text import Message, gettext_noop

_UNPIN = gettext_noop("Remove the pin.")


def impossible_offering(problem: Problem, offering: Offering) -> Finding | None:
    """The first obstacle to an offering, or None. Each check relies on those before it."""
    checks = (
        _too_few_qualified,
        _lessons_outgrow_the_week,
        _lessons_outgrow_the_shift,
        _misfit_pinned_professors,
        _misfit_pinned_slots,
        no_room_free,
        nobody_free,
        never_together,
    )
    for check in checks:
        if finding := check(problem, offering):
            if offering.regime:
                cause = in_turn([finding.cause, *regime_sentences(problem, [offering.id])])
                return replace(finding, cause=cause)
            return finding
    return None


def _finding(
    problem: Problem, offering: Offering, cause: str, remedy: str, **values: object
) -> Finding:
    """A finding that is mended in the offering. Both sentences may use the values."""
    values["offering"] = class_name(problem, offering.id)
    subjects = about(SubjectKind.OFFERING, [offering.id])
    return Finding(Message(cause, values), Message(remedy, values), subjects)


def _too_few_qualified(problem: Problem, offering: Offering) -> Finding | None:
    qualified, needed = problem.qualified[offering.discipline], offering.professor_count
    if len(qualified) >= needed:
        return None
    discipline = about(SubjectKind.DISCIPLINE, [offering.discipline])
    if not qualified and needed == 1:
        cause = gettext_noop("No professor is qualified to teach %(offering)s.")
        remedy = gettext_noop("Qualify a professor for it, or withdraw the offering.")
        return replace(_finding(problem, offering, cause, remedy), subjects=discipline)
    cause = gettext_noop(
        "%(offering)s needs %(needed)s professors together, and the number qualified for it is "
        "%(qualified)s."
    )
    remedy = gettext_noop("Qualify %(short)s more for it, or ask for fewer professors.")
    counts = {"needed": needed, "qualified": len(qualified), "short": needed - len(qualified)}
    finding = _finding(problem, offering, cause, remedy, **counts)
    return replace(finding, subjects=discipline + finding.subjects)


def _longest_block(week: Week, slots: int) -> int:
    """The most slots in a row, of one shift, in a set. Breaks do not count."""
    unbroken = without_breaks(week)
    lengths = range(1, week.slots_per_day + 1)
    return max((length for length in lengths if unbroken.starts_in(slots, length)), default=0)


def _lessons_outgrow_the_week(problem: Problem, offering: Offering) -> Finding | None:
    """Find stated lessons that no opening of slots would make room for."""
    week, lessons = problem.week, offering.lessons
    if len(lessons) > week.days:
        cause = gettext_noop(
            "%(offering)s has %(count)s lessons (%(shape)s), each on a different day, and the "
            "number of days in the week is %(days)s."
        )
        remedy = gettext_noop("Give it fewer and longer lessons, or add a day to the week.")
        values = {"count": len(lessons), "days": week.days}
    elif lessons and max(lessons) > (longest := _longest_block(week, week.all_slots)):
        cause = gettext_noop(
            "%(offering)s has a lesson of %(length)s slots in a row, and the week's longest shift "
            "has %(longest)s. No lesson runs on into another shift."
        )
        remedy = gettext_noop("Split it into shorter lessons, or correct the shifts of the week.")
        values = {"length": max(lessons), "longest": longest}
    else:
        return None
    shape = shape_name(problem, offering.id)
    finding = _finding(problem, offering, cause, remedy, shape=shape, **values)
    return replace(finding, subjects=finding.subjects + THE_WEEK)


def _lessons_outgrow_the_shift(problem: Problem, offering: Offering) -> Finding | None:
    week, slots, lessons = problem.week, offering.open_slots, offering.lessons
    if problem.fits(offering.id, slots):
        return None
    values = {
        "load": problem.slot_count(offering.id),
        "shape": shape_name(problem, offering.id),
        "length": max(lessons, default=0),
        "longest": _longest_block(week, slots),
        **size_of(week, slots),
    }
    remedy = gettext_noop("Open more slots to it, or change its lessons.")
    if not lessons:
        cause = gettext_noop(
            "%(offering)s needs %(load)s hours in pairs, and the slots open to it hold "
            "%(hours)s hours (pairs: %(pairs)s)."
        )
        remedy = gettext_noop("Open more slots to it, or lower its load.")
    elif max(lessons) > _longest_block(week, slots):
        cause = gettext_noop(
            "%(offering)s has a lesson of %(length)s slots in a row, and the slots open to it "
            "have at most %(longest)s in a row."
        )
    else:
        cause = gettext_noop(
            "%(offering)s has lessons of %(shape)s, each on a different day, and too few of the "
            "days open to it can hold them."
        )
    if replace(problem, week=without_breaks(week)).fits(offering.id, slots):
        finding = _finding(problem, offering, cause, SAY_THE_BREAKS, **values)
        return replace(finding, subjects=THE_WEEK + finding.subjects)
    return _finding(problem, offering, cause, remedy, **values)


def _misfit_pinned_professors(problem: Problem, offering: Offering) -> Finding | None:
    pinned, needed = offering.pinned_professors, offering.professor_count
    if unqualified := pinned.difference(problem.qualified[offering.discipline]):
        cause = gettext_noop(
            "%(offering)s is pinned to %(professor)s, who is not qualified for it."
        )
        name = problem.professor_name(min(unqualified))
        return _finding(problem, offering, cause, _UNPIN, professor=name)
    if len(pinned) > needed:
        cause = gettext_noop(
            "%(offering)s is pinned to more professors than the %(needed)s that it has: "
            "%(professors)s."
        )
        remedy = gettext_noop("Unpin %(excess)s of them, or ask for more professors.")
        names = sorted(map(problem.professor_name, pinned))
        values = {"needed": needed, "professors": names, "excess": len(pinned) - needed}
        return _finding(problem, offering, cause, remedy, **values)
    return None


def _misfit_pinned_slots(problem: Problem, offering: Offering) -> Finding | None:
    if not offering.pinned_slots or can_lie_in(problem, offering.id, offering.open_slots):
        return None
    load = problem.slot_count(offering.id)
    if not load:
        cause = gettext_noop("%(offering)s is pinned to %(slots)s, but it takes no slot.")
    elif offering.lessons:
        cause = gettext_noop(
            "%(offering)s is pinned to %(slots)s, which does not suit its shift or its lessons of "
            "%(shape)s, each on a different day."
        )
    else:
        cause = gettext_noop(
            "%(offering)s is pinned to %(slots)s, which does not suit its shift or its load of "
            "%(load)s hours in pairs."
        )
    slots, shape = slot_names(problem.week, offering.pinned_slots), shape_name(problem, offering.id)
    return _finding(problem, offering, cause, _UNPIN, slots=slots, load=load, shape=shape)


def missing_room_types(problem: Problem, keys: Iterable[str]) -> Iterator[Finding]:
    """One finding for each type of room that some of the offerings ask for and no room has."""
    cause = gettext_noop("There is no room of type %(type)s, which is needed for %(offerings)s.")
    remedy = gettext_noop("Give that type to a room, or change the type that is asked for.")
    choosing = filter(problem.chooses_room, sorted(keys))
    by_type = grouped((problem.offerings[key].room_type, key) for key in choosing)
    for room_type, asking in by_type.items():
        if room_type in problem.rooms_by_type:
            continue
        values = {"type": room_type, "offerings": first_few(class_names(problem, asking))}
        yield Finding(Message(cause, values), Message(remedy), about(SubjectKind.OFFERING, asking))
