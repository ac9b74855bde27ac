"""What leaves a timetable possible, but keeps students out of its classes."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from solver.model import (
    Problem,
    deadlocks,
    expected_sizes,
    once_per_problem,
    period_number,
    prerequisite_cycle,
    whole_of,
)
from solver.model.findings import Finding, SubjectKind, about, class_name
from solver.text import Message, gettext_noop


def cautions(problem: Problem) -> Iterator[Finding]:
    """The findings that keep students out of classes. None of them is blocking."""
    yield from _first_cycle(problem)
    yield from _ahead_of_their_cohorts(problem)
    yield from _offered_in_part(problem)
    yield from _larger_than_their_rooms(problem)


def _first_cycle(problem: Problem) -> Iterator[Finding]:
    """Find one cycle of prerequisites from which no alternative leads out."""
    needs: dict[str, list[Collection[str]]] = {
        key: [*([other] for other in one.prerequisites), *one.alternative_prerequisites]
        for key, one in problem.disciplines.items()
    }
    prerequisites = {key: sorted(others) for key, others in deadlocks(needs).items()}
    for start in sorted(prerequisites):
        if cycle := prerequisite_cycle(prerequisites, start):
            names = " → ".join(problem.disciplines[key].name for key in [*cycle, start])
            cause = gettext_noop(
                "These prerequisites form a cycle, so nobody can start it: %(names)s."
            )
            remedy = Message(gettext_noop("Remove one of them."))
            subjects = about(SubjectKind.DISCIPLINE, cycle)
            yield Finding(Message(cause, {"names": names}), remedy, subjects, blocking=False)
            return


def _ahead_of_their_cohorts(problem: Problem) -> Iterator[Finding]:
    """Classes that are legal, but too far ahead for their own cohort's students to take."""
    if problem.periods_ahead is None:
        return
    cause = gettext_noop(
        "%(offering)s belongs to period %(period)s, too far ahead for its cohort's students."
    )
    remedy = gettext_noop("Correct the discipline's period, or let students study further ahead.")
    for key, offering in sorted(problem.offerings.items()):
        discipline = problem.discipline_of(key)
        latest = max(period_number(cohort.period) for cohort in offering.cohorts)
        if not discipline.part_of and discipline.period > latest + problem.periods_ahead:
            values = {"offering": class_name(problem, key), "period": discipline.period}
            subjects = about(SubjectKind.DISCIPLINE, [discipline.id])
            yield Finding(Message(cause, values), Message(remedy), subjects, blocking=False)


def _offered_in_part(problem: Problem) -> Iterator[Finding]:
    """Find the disciplines that are offered without some part. A grade holds all parts or none."""
    cause = gettext_noop(
        "Nobody can take %(offered)s, because students must take it together with %(lacking)s, "
        "which is not offered."
    )
    remedy = gettext_noop("Offer %(lacking)s too, or withdraw %(offered)s.")
    taught = {offering.discipline for offering in problem.offerings.values()}
    on_offer = problem.offerings_covering
    for whole, parts in sorted(problem.parts.items()):
        lacking = [] if whole in taught else [whole]
        lacking += (part for part in parts if problem.equivalence_class(part) not in on_offer)
        offered = [key for key in (whole, *parts) if key in taught]
        if offered and lacking:
            values = {
                "offered": [problem.disciplines[key].name for key in offered],
                "lacking": [problem.disciplines[key].name for key in lacking],
            }
            subjects = about(SubjectKind.DISCIPLINE, lacking)
            yield Finding(Message(cause, values), Message(remedy, values), subjects, blocking=False)


@once_per_problem
def _sizes_due(problem: Problem) -> dict[str, int]:
    """The expected sizes without students who study ahead: they are no reason for a larger room."""
    nobody_ahead = problem if problem.periods_ahead == 0 else replace(problem, periods_ahead=0)
    return expected_sizes(nobody_ahead)


def _larger_than_their_rooms(problem: Problem) -> Iterator[Finding]:
    """Find classes that outgrow their rooms, except electives, whose size nothing foretells."""
    groups = {group for student in problem.students.values() for group in student.electives}
    electives = {key for group in groups for key in group.disciplines}
    remedy = gettext_noop("Give it a larger room, or divide its students between two offerings.")
    for key, offering in sorted(problem.offerings.items()):
        rooms = [room for room in problem.rooms_for(key) if room is not None]
        seats = problem.most_seats(key)
        if not rooms or seats is None or seats == offering.capacity:
            continue
        whole = whole_of(problem, offering.discipline)
        if whole in electives or (students := _sizes_due(problem)[key]) <= seats:
            continue
        largest = max(rooms, key=lambda room: problem.room(room).capacity or 0)
        cause = gettext_noop(
            "About %(students)s students need %(offering)s, and room %(room)s seats %(seats)s."
        )
        if problem.chooses_room(key):
            cause = gettext_noop(
                "About %(students)s students need %(offering)s, and the largest room of type "
                "%(type)s seats %(seats)s."
            )
        values = {
            "students": students,
            "offering": class_name(problem, key),
            "room": largest,
            "type": offering.room_type or "",
            "seats": seats,
        }
        subjects = about(SubjectKind.OFFERING, [key]) + about(SubjectKind.ROOM, [largest])
        yield Finding(Message(cause, values), Message(remedy), subjects, blocking=False)
