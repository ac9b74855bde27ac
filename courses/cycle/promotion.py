"""The next term's cohorts. They follow the students, so none is made that nobody is in."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from copy import copy
from dataclasses import dataclass, field
from functools import cache
from itertools import chain, count
from string import ascii_uppercase

from django.db.models import F, Max

from courses import models
from courses.curriculum.histories import Standing, histories
from courses.curriculum.requisites import Coverage
from courses.cycle.entrants import even_shares
from courses.cycle.intakes import CourseToday, Intake, courses_today, curricula_for_entrants
from courses.db import bulk


@dataclass
class NextCohort:
    row: models.Cohort
    predecessor: models.Cohort | None
    """The cohort that had the same course, period and group, whose offerings it starts from."""
    origins: Counter[models.Cohort] = field(default_factory=Counter)
    """How many of its students come from each of the earlier term's cohorts."""
    listed: set[int] = field(default_factory=set)
    """What its students owe who follow no curriculum."""
    is_copy: bool = False
    """Its course keeps no students, so it goes on as it was."""

    @property
    def size(self) -> int:
        return self.origins.total() + (self.row.expected_entrants or 0)

    @property
    def has_moved_up(self) -> bool:
        return any(origin.period < self.row.period for origin in self.origins)


class Promotion:
    """Each active student who still owes something goes up one period, in the same group, as far
    as the course's last. A cohort takes its room, shift and curriculum along."""

    def __init__(
        self, source: models.Term, term: models.Term, shifts: Mapping[int, models.Shift]
    ) -> None:
        self.source, self.term, self.shifts = source, term, shifts
        self.finished = 0
        """Students who owe nothing, and are not enrolled again."""
        self.finished_early: Counter[str] = Counter()
        """By cohort, those of them short of the last period: their lists may be incomplete."""
        self.never_named = 0
        """Entrants who were expected in the earlier term, and whose names never came."""
        self.new_curricula: list[models.Curriculum] = []
        self._courses = courses_today(source)
        self._old = {cohort.pk: cohort for today in self._courses for cohort in today.sizes}
        self._old_places = {_place(cohort): cohort for cohort in self._old.values()}
        self._places: dict[tuple[int, int, str], NextCohort] = {}
        self.cohorts: list[NextCohort] = []

    def run(self, intakes: Mapping[int, Intake]) -> None:
        enrolments = list(self._move_students())
        taking_in = [pk for pk, intake in intakes.items() if intake.students]
        curricula, self.new_curricula = curricula_for_entrants(self.source, self.term, taking_in)
        for today in self._courses:
            if today.keeps_no_students:
                self.cohorts += (
                    NextCohort(self._like(old, old), old, is_copy=True) for old in today.sizes
                )
            elif today.course.pk in taking_in:
                self._take_in(today, intakes[today.course.pk], curricula.get(today.course.pk))
        self.cohorts += self._places.values()
        self.cohorts.sort(key=lambda one: (one.row.course.code, one.row.period, one.row.group))
        models.Cohort.objects.bulk_create([one.row for one in self.cohorts], bulk.BATCH)
        models.Enrolment.objects.bulk_create(enrolments, bulk.BATCH)

    def _move_students(self) -> Iterator[models.Enrolment]:
        """Earlier periods come first, so a last period is set up by those who move up into it."""
        last, coverage = _last_periods(), Coverage()

        @cache
        def owes_something(standing: Standing) -> bool:
            passed = coverage.covered_by(standing.taken - standing.owed)
            return not coverage.classes_of(standing.owed) <= passed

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

    def _cohort_at(self, period: int, group: str, like: models.Cohort) -> NextCohort:
        place = like.course_id, period, group
        if place not in self._places:
            predecessor = self._old_places.get(place)
            row = self._like(like, predecessor)
            row.period, row.group = period, group
            self._places[place] = NextCohort(row, predecessor)
        return self._places[place]

    def _like(self, old: models.Cohort, predecessor: models.Cohort | None) -> models.Cohort:
        row = copy(old)
        row.pk, row.term, row.shift = None, self.term, self.shifts.get(old.shift_id or 0)
        row.period_label = predecessor.period_label if predecessor else ""
        row.expected_entrants = None
        return row

    def _take_in(self, today: CourseToday, intake: Intake, curriculum: int | None) -> None:
        """Entrants get the groups and shifts that the first period has today."""
        patterns = {cohort.group: cohort for cohort in today.first_period}
        youngest = next(iter(today.sizes), models.Cohort(course=today.course))
        further = (g for g in chain(ascii_uppercase, map(str, count(1))) if g not in patterns)
        shares = filter(None, even_shares(intake.students, intake.cohorts))
        for share, group in zip(shares, chain(patterns, further), strict=False):
            cohort = self._cohort_at(1, group, like=patterns.get(group, youngest))
            cohort.row.expected_entrants, cohort.row.curriculum_id = share, curriculum
            if not cohort.origins:
                cohort.row.home_room_id, cohort.row.room_label = None, ""
                self._give_a_room(cohort.row, today)

    def _give_a_room(self, entrants: models.Cohort, today: CourseToday) -> None:
        """The room of one of the course's cohorts that has ended. Failing that, the room of a last
        period in which only those who still owe something are left."""
        sharing = [one for one in self._places.values() if _share_times(one.row, entrants)]
        in_use = {one.row.home_room_id for one in sharing}
        held = {
            one.row.home_room_id for one in sharing if one.has_moved_up or one.row.expected_entrants
        }
        free = [old.home_room_id for old in today.sizes if old.home_room_id not in {None, *held}]
        if free:
            room = min(free, key=lambda room: room in in_use)
            for one in sharing:
                if one.row.home_room_id == room:
                    one.row.home_room_id = None
            entrants.home_room_id = room


def _place(cohort: models.Cohort) -> tuple[int, int, str]:
    return cohort.course_id, cohort.period, cohort.group


def _share_times(one: models.Cohort, other: models.Cohort) -> bool:
    """A cohort with no shift may meet at any time."""
    return not (one.shift and other.shift) or bool(one.shift.slots & other.shift.slots)


def _last_periods() -> dict[int, int]:
    """By course: the latest that any of its disciplines or curricula has."""
    last: dict[int, int] = defaultdict(int)
    for course, period in (
        *models.Discipline.objects.order_by().values_list("course").annotate(Max("period")),
        *models.Period.objects.order_by().values_list("curriculum__course").annotate(Max("number")),
    ):
        last[course] = max(last[course], period)
    return last
