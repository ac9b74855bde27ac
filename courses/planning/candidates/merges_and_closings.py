"""What a plan may do with the term's own classes: merge small ones, close the near-empty, and
choose among those that may stay closed."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from functools import cached_property, reduce
from operator import and_
from typing import Any

from courses import models
from courses.planning.candidates.candidate import Alternatives, Candidate, Kind
from courses.planning.candidates.demand import (
    AlikeStudents,
    cohorts_with_students,
    headcount,
    hired_for,
    uncounted_offerings,
)
from courses.planning.options import ClassSizes
from courses.problem.term_data import TermData
from solver.model import Offering, eligible, expected_sizes, title_of, whole_of

_PARTNERS = 3
"""How many others each class is paired with. With no limit, a discipline that fifty courses share
would give a thousand candidates."""


class MergesAndClosings:
    """Proposes merges, closings and optional offerings for some courses of a term. A class stays as
    it is if a cohort of another course attends it, or if a student has it locked. One of unknown
    size is never merged, and in a course that records no students it is not proposed at all."""

    def __init__(
        self,
        data: TermData,
        groups: list[AlikeStudents],
        courses: Collection[int],
        sizes: ClassSizes,
    ) -> None:
        self._data, self._problem = data, data.problem
        self._groups, self._largest = groups, sizes.largest
        self._sizes = expected_sizes(data.problem)
        choices = models.GradeChoice.objects.filter(term=data.term_id)
        locked = set(choices.values_list("offering", flat=True))
        self._locked = {key for key, row in data.offerings.items() if row.pk in locked}
        self._uncounted = uncounted_offerings(data, groups)
        self._own = [
            key
            for key, offering in sorted(data.problem.offerings.items())
            if key not in self._locked
            and all(data.cohorts[cohort].course_id in courses for cohort in offering.cohorts)
        ]
        self._counted = [key for key in self._own if key not in self._uncounted]

    @cached_property
    def _needing(self) -> dict[str, list[AlikeStudents]]:
        """By offering: those who have it due or overdue, and could take it. Whoever has it with
        their own cohort is not counted for another's."""
        problem, found = self._problem, defaultdict(list)
        for group in self._groups:
            parts = (part for code in group.needs for part in problem.parts.get(code, ()))
            needs = problem.coverage.classes_of([*group.needs, *parts])
            options = eligible(problem, group.sample)
            keys = [key for key in options if not needs.isdisjoint(options[key].settles)]
            own = [key for key in keys if problem.is_own(group.sample, key)]
            served = set().union(*(options[key].settles for key in own))
            for key in keys:
                if key in own or not options[key].settles <= served:
                    found[key].append(group)
        return found

    def optional_offerings(self) -> Iterator[Candidate]:
        for key in self._counted:
            if (offering := self._problem.offerings[key]).optional:
                cost = self._problem.teaching_hours(key)
                yield self._candidate(Kind.OPEN, [key], offering, cost, adds=(offering,))

    def closings(self) -> Iterator[Candidate]:
        """A candidate for each class that could close, whatever its size: see `Survey.closings`. A
        lock on a discipline or on one of its parts keeps them all, since a grade needs them all."""
        problem = self._problem
        locked = {self._whole(key) for key in self._locked}
        recorded = {cohort.course_id for cohort in cohorts_with_students(self._groups)}
        for key in self._own:
            offering, whole = problem.offerings[key], self._whole(key)
            is_uncounted = key in self._uncounted
            courses = {self._data.cohorts[cohort].course_id for cohort in offering.cohorts}
            if offering.optional or (whole in locked and whole in problem.parts):
                continue
            if is_uncounted and not courses <= recorded:
                continue
            choices = {group: self._alternatives(group, key) for group in self._having_it_due(key)}
            yield self._candidate(
                Kind.CLOSE,
                [key],
                offering,
                -problem.teaching_hours(key),
                removes=(key,),
                withdraws=headcount(group for group, choice in choices.items() if not choice),
                alternatives=frozenset(filter(None, choices.values())),
                is_uncounted=is_uncounted,
            )

    def _whole(self, key: str) -> str:
        """The discipline of an offering, or for a part, the one that it is a part of."""
        return whole_of(self._problem, self._problem.offerings[key].discipline)

    def _having_it_due(self, key: str) -> list[AlikeStudents]:
        """The students who have a class due. Their own cohort's is due whatever its period."""
        problem = self._problem
        covers = problem.covers(self._whole(key))
        return [
            group
            for group in self._needing.get(key, ())
            if problem.is_own(group.sample, key)
            or not covers.isdisjoint(map(problem.equivalence_class, group.due))
        ]

    def _alternatives(self, group: AlikeStudents, key: str) -> Alternatives | None:
        """The electives of the group's cohort, if they could fill its quota without this one. Only
        those that could seat everyone count, since any of them may be the last to stay."""
        problem, student = self._problem, group.sample
        options = eligible(problem, student)
        for disciplines, most in student.electives:
            classes = problem.coverage.classes_of(disciplines)
            if not options[key].settles <= classes:
                continue
            electives = {
                conditions.settles: other
                for other, conditions in options.items()
                if conditions.settles <= classes and problem.is_own(student, other)
            }.values()
            everyone = sum(self._sizes[other] for other in electives) // max(most, 1)
            roomy = frozenset(
                other
                for other in electives
                if not problem.offerings[other].optional
                and self._whole(other) not in problem.parts
                and (problem.most_seats(other) or everyone) >= everyone
            )
            if len(roomy - {key}) >= most:
                return Alternatives(roomy, most)
        return None

    def merges(self) -> Iterator[Candidate]:
        """Candidates for pairs, and for each class with all that can join it, smallest first."""
        for alike in self._interchangeable():
            for position, first in enumerate(alike):
                yield from map(self._merge, self._merges_with(first, alike[position + 1 :]))

    def _interchangeable(self) -> Iterator[list[str]]:
        """Groups of classes of equivalent disciplines that need the same hours and rooms."""
        problem, found = self._problem, defaultdict(list)
        for key in self._counted:
            offering, discipline = problem.offerings[key], problem.discipline_of(key)
            if offering.subgroup or discipline.part_of:
                continue
            has_parts = discipline.id in problem.parts
            subject = discipline.id if has_parts else problem.equivalence_class(discipline.id)
            hours = discipline.load, discipline.slot_count, offering.regime
            resources = offering.professor_count, offering.room_type
            found[subject, has_parts, hours, resources].append(key)
        for keys in found.values():
            yield sorted(keys, key=self._sizes.__getitem__)

    def _merges_with(self, first: str, others: list[str]) -> Iterator[list[str]]:
        """The sets of classes that `first` could be merged in, each with its host first."""
        pairs, most = 0, [first]
        for other in others:
            if pairs < _PARTNERS and (pair := self._with_host_first([first, other])):
                pairs += 1
                yield pair
            most = self._with_host_first([*most, other]) or most
        if len(most) > 2:
            yield most

    def _with_host_first(self, keys: list[str]) -> list[str] | None:
        """The classes with their host first, or None if they cannot be one. The joint class has
        the host's discipline, room and seats."""
        problem = self._problem
        offerings = [problem.offerings[key] for key in keys]
        students = sum(self._sizes[key] for key in keys)
        if students > self._largest:
            return None
        shared = reduce(and_, (offering.open_slots for offering in offerings))
        for host in sorted(keys, key=lambda key: (-self._sizes[key], key)):
            seats, guests = problem.most_seats(host), [key for key in keys if key != host]
            if (
                (seats is None or students <= seats)
                and problem.fits(host, shared)
                and not problem.offerings[host].pinned_slots & ~shared
                and all(self._can_host(host, guest) for guest in guests)
            ):
                return [host, *guests]
        return None

    def _can_host(self, host: str, guest: str) -> bool:
        """Whether one class can take another in. No pin may be lost, and whoever needs the guest's
        class must be allowed in the host's, whose discipline may have other requisites."""
        problem = self._problem
        stays, goes = problem.offerings[host], problem.offerings[guest]
        if (
            goes.pinned_slots & ~stays.pinned_slots
            or goes.pinned_professors - stays.pinned_professors
            or goes.pinned_half not in (None, stays.pinned_half)
        ):
            return False
        for group in self._needing.get(guest, ()):
            options = eligible(problem, group.sample)
            if host not in options or not options[host].needs <= options[guest].needs:
                return False
        return True

    def _merge(self, keys: list[str]) -> Candidate:
        problem = self._problem
        host, *guests = offerings = [problem.offerings[key] for key in keys]
        joining = {cohort for one in offerings for cohort in one.cohorts} - {host.cohorts[0]}
        joint = replace(
            host,
            id=f"+{self._key(Kind.MERGE, keys)}",
            cohorts=(host.cohorts[0], *sorted(joining)),
            open_slots=reduce(and_, (offering.open_slots for offering in offerings)),
            min_students=0,
        )
        saved = sum(problem.teaching_hours(guest.id) for guest in guests)
        return self._candidate(Kind.MERGE, keys, joint, -saved, adds=(joint,), removes=tuple(keys))

    def _key(self, kind: Kind, keys: Sequence[str]) -> str:
        return "-".join([kind.value, *sorted(self._data.offerings[key].uid for key in keys)])

    def _candidate(
        self, kind: Kind, keys: Sequence[str], offering: Offering, cost: int, **fields: Any
    ) -> Candidate:
        problem, code = self._problem, offering.discipline
        name = title_of(problem, code)
        if offering.subgroup and offering.subgroup not in name:
            name = f"{name} ({offering.subgroup})"
        return Candidate(
            key=self._key(kind, keys),
            kind=kind,
            discipline=code,
            name=name,
            cohorts=tuple(str(self._data.cohorts[cohort]) for cohort in offering.cohorts),
            students=sum(self._sizes[key] for key in keys),
            teaching_hours=cost,
            professors=tuple(map(problem.professor_name, hired_for(problem, code))),
            **fields,
        )
