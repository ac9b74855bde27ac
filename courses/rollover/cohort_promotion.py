"""The next term's cohorts. They follow the students, so none is made that nobody is in. In a course
that keeps no students, the cohorts themselves go up."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from copy import copy
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import chain, count
from string import ascii_uppercase
from typing import NamedTuple

from django.db.models import F

from courses import models
from courses.curriculum.equivalences import Coverage
from courses.curriculum.offerings_last_given import CohortPlace, Precedents
from courses.curriculum.owed_and_passed import Standing, curriculum_periods, histories
from courses.db import bulk
from courses.db.term_order import terms_after
from courses.rollover.expected_entrants import even_shares
from courses.rollover.intakes import (
    CourseToday,
    Intake,
    courses_today,
    curricula_for_entrants,
    is_extra_group,
)


@dataclass
class NextCohort:
    row: models.Cohort
    predecessor: models.Cohort | None = None
    """The cohort that last had classes in its place, whose offerings it starts from."""
    origins: Counter[models.Cohort] = field(default_factory=Counter)
    """How many of its students come from each of the earlier term's cohorts."""
    listed: set[int] = field(default_factory=set)
    """The disciplines owed by those of its students who follow no curriculum."""
    takes_entrants: bool = False
    follows_curriculum: bool = True
    """Whether it also gets what its curriculum has and its predecessor lacked."""

    @property
    def size(self) -> int | None:
        """How many students and entrants it has. None in a course that keeps no students."""
        return self.origins.total() + (self.row.expected_entrants or 0) or None

    @property
    def has_moved_up(self) -> bool:
        return any(origin.period < self.row.period for origin in self.origins)


class Promotion:
    """Makes the next cohorts. Each active student who still owes something goes up one period, up
    to the course's last, in the same group. A cohort takes its room, shift and curriculum along."""

    def __init__(
        self,
        source: models.Term,
        term: models.Term,
        shifts: Mapping[int, models.Shift],
        precedents: Precedents,
    ) -> None:
        self.source, self.term, self.shifts, self._precedents = source, term, shifts, precedents
        self.finished = 0
        """How many students owe nothing, and are not enrolled again."""
        self.finished_early: Counter[str] = Counter()
        """By cohort: how many finished before the last period. Their lists may be incomplete."""
        self.never_named = 0
        """How many entrants were expected in the earlier term, and never came by name."""
        self.ended: list[models.Cohort] = []
        """The cohorts that were in the last period of a course that keeps no students."""
        self.extra_groups: list[models.Cohort] = []
        """The cohorts of such a course that only held an extra class or two, and do not go up."""
        self.new_curricula: list[models.Curriculum] = []
        self._courses = courses_today(source)
        self._old = {cohort.pk: cohort for today in self._courses for cohort in today.sizes}
        self._by_place: dict[CohortPlace, NextCohort] = {}
        self.cohorts: list[NextCohort] = []

    def run(self, intakes: Mapping[int, Intake], last_periods: Mapping[int, int]) -> None:
        """Save the cohorts and the enrolments. Both mappings go by the course's row number."""
        enrolments = list(self._move_students())
        taking_in = [pk for pk, intake in intakes.items() if intake.students]
        curricula, self.new_curricula = curricula_for_entrants(self.source, self.term, taking_in)
        for today in self._courses:
            course = today.course.pk
            if today.keeps_no_students:
                self._move_cohorts(today, last_periods.get(course, today.likely_last_period))
                shares = [0] * intakes.get(course, today.likely_intake).cohorts
            elif course in taking_in:
                shares = [share for share in even_shares(*intakes[course]) if share]
            else:
                continue
            self._take_in(today, shares, curricula.get(course))
        self.cohorts = sorted(
            self._by_place.values(),
            key=lambda one: (one.row.course.code, one.row.period, one.row.group),
        )
        self._find_predecessors()
        models.Cohort.objects.bulk_create([one.row for one in self.cohorts], bulk.BATCH)
        models.Enrolment.objects.bulk_create(enrolments, bulk.BATCH)

    def _move_students(self) -> Iterator[models.Enrolment]:
        """The new enrolments, by period, so a last period is set up by those who move into it."""
        last = {today.course.pk: today.last_known_period for today in self._courses}
        owes_something = cache(partial(_owes_something, Coverage()))
        standings = histories(self.source.pk, enrolments__term=self.source)
        active = self.source.enrolments.filter(student__status=models.Student.Status.ACTIVE)
        for enrolment in active.order_by("cohort__period", "pk").annotate(
            weight=F("student__weight"),
            is_placeholder=F("student__placeholder"),
            curriculum=F("student__curriculum"),
        ):
            standing, old = standings[enrolment.student_id], self._old[enrolment.cohort_id]
            if enrolment.is_placeholder:
                self.never_named += enrolment.weight
            elif not owes_something(standing):
                self.finished += enrolment.weight
                if old.period < last[old.course_id]:
                    self.finished_early[str(old)] += enrolment.weight
            else:
                period = old.period + 1 if old.period < last[old.course_id] else old.period
                cohort = self._cohort_at(period, old.group, like=old)
                cohort.origins[old] += enrolment.weight
                if enrolment.curriculum is None:
                    cohort.listed |= standing.owed
                enrolment.pk, enrolment.term, enrolment.cohort = None, self.term, cohort.row
                enrolment.is_entrant = None
                yield enrolment

    def _move_cohorts(self, today: CourseToday, last_period: int) -> None:
        """Move up a course's cohorts without students. Period 0 is no step, so its cohorts stay."""
        for old in today.sizes:
            if old.period == 0:
                self._cohort_at(0, old.group, like=old)
            elif today.is_extra(old):
                self.extra_groups.append(old)
            elif old.period < last_period:
                self._cohort_at(old.period + 1, old.group, like=old).origins[old] = 0
            else:
                self.ended.append(old)

    def _cohort_at(self, period: int, group: str, like: models.Cohort) -> NextCohort:
        place = CohortPlace(like.course_id, period, group)
        if place not in self._by_place:
            row = copy(like)
            row.pk, row.term, row.shift = None, self.term, self.shifts.get(like.shift_id or 0)
            row.period, row.group, row.period_label = period, group, ""
            row.expected_entrants = None
            self._by_place[place] = NextCohort(row)
        return self._by_place[place]

    def _take_in(self, today: CourseToday, shares: list[int], curriculum: int | None) -> None:
        """Make a first-period cohort for each share of the entrants, with the groups and shifts
        that earlier entrants had. A share is 0 in a course that keeps no students."""
        earlier = today.pattern_cohorts or today.cohorts_in(1)
        patterns = {cohort.group: cohort for cohort in earlier}
        youngest = next(iter(today.sizes), models.Cohort(course=today.course))
        further = (g for g in chain(ascii_uppercase, map(str, count(1))) if g not in patterns)
        for share, group in zip(shares, chain(patterns, further), strict=False):
            cohort = self._cohort_at(1, group, like=patterns.get(group, youngest))
            cohort.takes_entrants = True
            cohort.row.expected_entrants, cohort.row.curriculum_id = share or None, curriculum
            if not cohort.origins:
                cohort.row.home_room_id, cohort.row.room_label = None, ""
                self._give_a_room(cohort.row, today)

    def _give_a_room(self, entrants: models.Cohort, today: CourseToday) -> None:
        """Give entrants the room of a cohort of their course that has ended. Failing that, they get
        the room of a last period in which only those who still owe something are left."""
        sharing = [one for one in self._by_place.values() if _share_times(one.row, entrants)]
        in_use = {one.row.home_room_id for one in sharing}
        held = {one.row.home_room_id for one in sharing if one.has_moved_up or one.takes_entrants}
        free = [old.home_room_id for old in today.sizes if old.home_room_id not in {None, *held}]
        if free:
            room = min(free, key=lambda room: room in in_use)
            for one in sharing:
                if one.row.home_room_id == room:
                    one.row.home_room_id = None
            entrants.home_room_id = room

    def _find_predecessors(self) -> None:
        """Have each cohort follow the one that last had classes in its place. One whose group is
        new to its period follows a cohort of the same shift."""
        for one in self.cohorts:
            same_group = (old for old in self._earlier(one) if old.group == one.row.group)
            one.predecessor = next(same_group, None)
        for one in self.cohorts:
            one.predecessor = one.predecessor or self._of_another_group(one)
        periods = curriculum_periods()
        for one in self.cohorts:
            if one.predecessor:
                one.row.period_label = one.predecessor.period_label
            if one.predecessor and one.size is None:
                self._settle_without_students(one, set(periods[one.row.curriculum_id].values()))

    def _settle_without_students(self, cohort: NextCohort, written: set[int]) -> None:
        """Say whether a cohort repeats its predecessor or follows its curriculum, since no
        student's need will choose among their offerings. `written` are its curriculum's periods.

        A curriculum that was gathered from one term's timetable has gaps, and says too little.
        """
        row, predecessor = cohort.row, cohort.predecessor
        assert predecessor is not None
        cohort.follows_curriculum = written.issuperset(range(1, row.period + 1))
        if cohort.follows_curriculum and row.curriculum_id != predecessor.curriculum_id:
            cohort.predecessor = None
        elif predecessor.shift and _share_times(row, predecessor):
            # An imported shift is what the classes needed, such as a Saturday for the internship.
            by_name = {shift.name: shift for shift in self.shifts.values()}
            row.shift = by_name.get(predecessor.shift.name, row.shift)

    def _earlier(self, cohort: NextCohort) -> list[models.Cohort]:
        """The cohorts that had its period, latest first. With no students to say what is needed,
        a group that only held an extra class must not be taken for a whole period."""
        precedents = self._precedents
        earlier = precedents.cohorts_of(cohort.row.course_id, cohort.row.period)
        if cohort.size is not None:
            return earlier
        return [old for old in earlier if not is_extra_group(old, precedents.classes_beside(old))]

    def _of_another_group(self, cohort: NextCohort) -> models.Cohort | None:
        """A predecessor of another group: the fullest unfollowed one when the period last ran. Only
        a cohort with no students may share one. Others are served by curricula and lists."""
        earlier, followed = self._earlier(cohort), {one.predecessor for one in self.cohorts}
        alike = [
            old
            for old in earlier
            if old.term_id == earlier[0].term_id and _share_times(old, cohort.row)
        ]
        choices = [old for old in alike if old not in followed]
        if not choices and cohort.size is None:
            choices = alike
        return max(choices, key=lambda old: len(self._precedents.attended_by(old)), default=None)


class LeftBehind(NamedTuple):
    term: models.Term
    """The next term."""
    students: list[models.Student]


def left_behind(term: models.Term, courses: Collection[int]) -> LeftBehind | None:
    """The students of these courses whom the next term lacks, though they would go up today. None
    while there is no next term with students."""
    later = terms_after(term)
    if not later or not later[-1].enrolments.exists():
        return None
    students = models.Student.objects.filter(
        enrolments__term=term, course__in=courses, status=models.Student.Status.ACTIVE
    )
    absent = students.filter(placeholder=False).exclude(enrolments__term=later[-1])
    standings, coverage = histories(term.pk, pk__in=absent.values("pk")), Coverage()
    owing = [one for one in absent if _owes_something(coverage, standings[one.pk])]
    return LeftBehind(later[-1], owing)


def _owes_something(coverage: Coverage, standing: Standing) -> bool:
    passed = coverage.covered_by(standing.taken - standing.owed)
    return not coverage.classes_of(standing.owed) <= passed


def _share_times(one: models.Cohort, other: models.Cohort) -> bool:
    """Whether two cohorts' shifts overlap. A cohort with no shift may meet at any time."""
    return not (one.shift and other.shift) or bool(one.shift.slots & other.shift.slots)
