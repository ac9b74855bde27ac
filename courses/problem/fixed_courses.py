"""Fix the other courses' classes as they are, open or closed, while some courses are worked on."""

from collections.abc import Set
from dataclasses import replace

from courses.problem.term_data import TermData
from solver.model import Offering, Placement, Problem, Timetable, closable, with_only


def as_others_published(
    data: TermData, base: Timetable, published: Timetable, courses: Set[int]
) -> dict[str, Placement]:
    """The timetable `base`, with the classes outside `courses` as they were published."""
    closed = _closed_by_others(data, published, courses)
    theirs = {key: one for key, one in published.items() if data.course_of(key) not in courses}
    return {key: one for key, one in base.items() if key not in closed} | theirs


def with_others_fixed(data: TermData, base: Timetable, courses: Set[int]) -> Problem:
    """The term's problem, with every class outside `courses` pinned where it is in `base`, or
    left closed if it is closed there. With no courses named, all may change."""
    pinned = {}
    for key, placement in base.items():
        if courses and data.course_of(key) not in courses:
            pinned[key] = held_in_place(data.problem, key, placement)
    if not pinned:
        return data.problem
    problem = replace(data.problem, offerings={**data.problem.offerings, **pinned})
    return with_only(problem, problem.offerings.keys() - _closed_by_others(data, base, courses))


def held_in_place(problem: Problem, key: str, placement: Placement) -> Offering:
    """An offering held open, and pinned to its times, half, professors and chosen room."""
    offering = problem.offerings[key]
    keeps_its_room = placement.room in problem.rooms_for(key)
    return replace(
        offering,
        optional=False,
        pinned_slots=placement.slots,
        pinned_half=placement.half,
        pinned_professor=placement.professor or None,
        pinned_team=frozenset(placement.professors[1 : offering.professor_count]),
        room=placement.room if keeps_its_room else offering.room,
    )


def _closed_by_others(data: TermData, timetable: Timetable, courses: Set[int]) -> set[str]:
    """The optional offerings that a timetable leaves closed, in the other courses that it has."""
    others = set(map(data.course_of, timetable)) - courses
    absent = closable(data.problem) - timetable.keys()
    return {key for key in absent if data.course_of(key) in others}
