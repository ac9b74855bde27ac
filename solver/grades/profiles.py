"""Group students with the same options into profiles, since their best grades are the same."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from solver.model import Problem, Student
from solver.model.eligibility import (
    NO_NEEDS,
    Conditions,
    Needs,
    Options,
    Quota,
    elective_quotas,
    eligible,
    needs_met_by,
    reachable,
)
from solver.rules.domains import domains_of

Grade = tuple[str, ...]
"""Offering ids, sorted."""


class Option(NamedTuple):
    """An offering that a profile's students may take."""

    offering: str
    settles: tuple[str, ...]
    """The wanted equivalence classes that it counts for, sorted. Options that settle the very
    same are *equivalent*. Where two merely overlap, a quota keeps them apart."""
    load: int
    unscheduled_hours: int
    own: bool
    """Whether it is taught to their own cohort."""
    period: int
    needs: Needs
    meets: Needs
    """The needs of the profile's options that it meets."""

    def use_of(self, quota: Quota) -> int:
        return len(quota.classes.intersection(self.settles))


@dataclass
class Profile:
    """Students who are alike in all that decides their grade."""

    options: tuple[Option, ...]
    open_slots: int
    limit: int
    quotas: tuple[Quota, ...] = ()
    """The quotas that some choice of options could exceed."""
    weight: int = 0
    """How many students it stands for."""
    students: list[str] = field(default_factory=list)

    def worth(self, grade: Grade) -> tuple[int, int]:
        """A grade's hours, and its classes with the student's own cohort."""
        taken = [option for option in self.options if option.offering in grade]
        return sum(option.load for option in taken), sum(option.own for option in taken)

    def allows(self, options: Sequence[Option]) -> bool:
        """Whether these would make a legal grade, if their times fitted."""
        met = NO_NEEDS.union(*(option.meets for option in options))
        return (
            len({option.settles for option in options}) == len(options)
            and all(option.needs <= met for option in options)
            and sum(option.load for option in options) <= self.limit
            and all(
                sum(one.use_of(quota) for one in options) <= quota.most for quota in self.quotas
            )
        )

    def lateness(self, grade: Grade) -> int:
        """The sum of load times period. Among grades of equal worth, the least late is taken."""
        return sum(one.load * one.period for one in self.options if one.offering in grade)


def profiles_of(problem: Problem, any_placement: bool = False) -> list[Profile]:
    """Group the students into profiles. Options that no legal timetable could open to a student are
    left out, unless the profiles are to judge `any_placement`, as in a draft."""
    profiles: dict[object, Profile] = {}
    by_record: dict[object, Profile] = {}
    known_options: dict[object, Option] = {}
    for key in sorted(problem.students):
        student = problem.students[key]
        if student.situation not in by_record:
            new = _profile(problem, student, any_placement, known_options)
            same = new.options, new.open_slots, new.limit, new.quotas
            by_record[student.situation] = profiles.setdefault(same, new)
        profile = by_record[student.situation]
        profile.weight += student.weight
        profile.students.append(key)
    return list(profiles.values())


def _option(problem: Problem, key: str, conditions: Conditions, own: bool, meets: Needs) -> Option:
    discipline = problem.discipline_of(key)
    return Option(
        offering=key,
        settles=tuple(sorted(conditions.settles)),
        load=discipline.load,
        unscheduled_hours=discipline.unscheduled_hours,
        own=own,
        period=conditions.period,
        needs=conditions.needs,
        meets=meets,
    )


def _profile(
    problem: Problem, student: Student, any_placement: bool, known: dict[object, Option]
) -> Profile:
    """Make a student's profile. Thousands have the same few options, so they share the `known`."""
    usable = _usable(problem, student, any_placement)
    needed = NO_NEEDS.union(*(conditions.needs for conditions in usable.values()))
    options = []
    for key, conditions in sorted(usable.items()):
        meets = needed & needs_met_by(problem, [key]) if needed else NO_NEEDS
        case = key, conditions, problem.is_own(student, key), meets
        if case not in known:
            known[case] = _option(problem, *case)
        options.append(known[case])
    limit = problem.week.size + sum(option.unscheduled_hours for option in options)
    if student.limit is not None:
        limit = min(limit, student.limit)
    quotas = tuple(_binding_quotas(problem, student, options))
    return Profile(tuple(options), student.open_slots, limit, quotas)


def _usable(problem: Problem, student: Student, any_placement: bool) -> Options:
    """The options that a student could take, less those that alone exceed a limit of theirs."""
    options = eligible(problem, student)
    if student.limit is not None:
        options = {key: options[key] for key in options if problem.load(key) <= student.limit}
    for classes, most in elective_quotas(problem, student):
        options = {key: one for key, one in options.items() if len(one.settles & classes) <= most}
    if student.open_slots != problem.week.all_slots and not any_placement:
        reach = domains_of(problem).reach
        options = {
            key: conditions
            for key, conditions in options.items()
            if problem.fits(key, reach[key] & student.open_slots)
        }
    return reachable(problem, options)


def _binding_quotas(
    problem: Problem, student: Student, options: Sequence[Option]
) -> Iterator[Quota]:
    """The quotas of electives, and a quota of one for each equivalence class that options which
    are not equivalent could settle, as an old discipline and the one that replaces two can."""
    if not student.electives and all(len(option.settles) == 1 for option in options):
        return
    settled = Counter(one for settles in {option.settles for option in options} for one in settles)
    for classes, most in elective_quotas(problem, student):
        within_reach = classes.intersection(settled)
        if len(within_reach) > most:
            yield Quota(within_reach, most)
    for shared in sorted(one for one, count in settled.items() if count > 1):
        yield Quota(frozenset([shared]), 1)


def for_hours_alone(profiles: Iterable[Profile]) -> list[Profile]:
    """Merge profiles, for when neither the own cohort nor the periods count."""
    merged: dict[object, Profile] = {}
    plain: dict[Option, Option] = {}
    for profile in profiles:
        for option in set(profile.options).difference(plain):
            plain[option] = option._replace(own=False, period=0)
        options = tuple(map(plain.__getitem__, profile.options))
        same = options, profile.open_slots, profile.limit, profile.quotas
        target = merged.setdefault(same, Profile(*same))
        target.weight += profile.weight
        target.students += profile.students
    return list(merged.values())


def scarce_offerings(problem: Problem, profiles: Iterable[Profile]) -> dict[str, int]:
    """The offerings that more students may take than would fit in some room that they may have.
    Each comes with the most students that it could ever have."""
    demand = dict.fromkeys(sorted(problem.offerings), 0)
    for profile in profiles:
        for option in profile.options:
            demand[option.offering] += profile.weight
    scarce = {}
    for key, students in demand.items():
        by_room = (problem.seats(key, room) for room in problem.rooms_for(key))
        seats = [students if count is None else min(count, students) for count in by_room]
        if seats and min(seats) < students:
            scarce[key] = max(seats)
    return scarce
