"""Students with the same options are one profile: their best grades are the same."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.model import Ids, Problem, Student
from solver.model.eligibility import eligible, reachable
from solver.rules.domains import domains_of

Grade = tuple[str, ...]
"""Offering ids, sorted."""


class Option(NamedTuple):
    """An offering that a profile's students may take."""

    offering: str
    equivalence_class: str
    load: int
    own: bool
    """Whether it is taught to their own cohort."""
    needs: Ids
    """Equivalence classes that must be in the grade beside it."""


@dataclass
class Profile:
    """Students who are alike in all that decides their grade."""

    options: tuple[Option, ...]
    open_slots: int
    limit: int
    weight: int = 0
    """How many students it stands for."""
    students: list[str] = field(default_factory=list)

    def worth(self, grade: Grade) -> tuple[int, int]:
        """A grade's hours, and its classes with the student's own cohort."""
        taken = [option for option in self.options if option.offering in grade]
        return sum(option.load for option in taken), sum(option.own for option in taken)


def profiles_of(problem: Problem, any_placement: bool = False) -> list[Profile]:
    """Options that no legal timetable could open to a student are left out, unless the profiles
    are to judge `any_placement`, as they must in a draft that breaks a rule."""
    profiles: dict[object, Profile] = {}
    by_record: dict[object, Profile] = {}
    for key in sorted(problem.students):
        student = problem.students[key]
        if student.situation not in by_record:
            new = _profile(problem, student, any_placement)
            same = new.options, new.open_slots, new.limit
            by_record[student.situation] = profiles.setdefault(same, new)
        profile = by_record[student.situation]
        profile.weight += student.weight
        profile.students.append(key)
    return list(profiles.values())


def _profile(problem: Problem, student: Student, any_placement: bool) -> Profile:
    week = problem.week
    limit = week.size if student.limit is None else min(student.limit, week.size)
    options = {k: v for k, v in eligible(problem, student).items() if problem.load(k) <= limit}
    if student.open_slots != week.all_slots and not any_placement:
        reach = domains_of(problem).reach
        options = {
            key: needs
            for key, needs in options.items()
            if week.holds(reach[key] & student.open_slots, problem.load(key))
        }
    packed = []
    for key, needs in sorted(reachable(problem, options).items()):
        discipline = problem.discipline_of(key)
        own = problem.is_own(student, key)
        packed.append(
            Option(
                key,
                problem.equivalence_class(discipline.id),
                discipline.load,
                own,
                frozenset(problem.equivalence_class(n.discipline) for n in needs.needs),
            )
        )
    return Profile(tuple(packed), student.open_slots, limit)


def ignoring_own_cohort(profiles: Iterable[Profile]) -> list[Profile]:
    """Fewer profiles, for when only hours count."""
    merged: dict[object, Profile] = {}
    for profile in profiles:
        options = tuple(o._replace(own=False) if o.own else o for o in profile.options)
        same = options, profile.open_slots, profile.limit
        target = merged.setdefault(same, Profile(*same))
        target.weight += profile.weight
        target.students += profile.students
    return list(merged.values())


def scarce_offerings(problem: Problem, profiles: Iterable[Profile]) -> dict[str, int]:
    """Offering id -> its capacity, where more students may take it than it has seats."""
    demand = dict.fromkeys(problem.offerings, 0)
    for profile in profiles:
        for option in profile.options:
            demand[option.offering] += profile.weight
    return {
        key: offering.capacity
        for key, offering in sorted(problem.offerings.items())
        if offering.capacity is not None and offering.capacity < demand[key]
    }
