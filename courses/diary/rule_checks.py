"""What one more lesson on a real date would break. The solver's catalogue of rules is asked, about
that date's week as it is really taught."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import date
from functools import cache, partial
from itertools import groupby
from typing import NamedTuple

from django.utils.translation import gettext as _

from courses.dates.dated_lessons import DatedLesson
from courses.dates.timeline import Timeline
from courses.dates.weeks_and_holidays import DAY, SUNDAY, days_between, monday_of
from courses.diary.week_as_problem import Booking, RealWeek, Time, hours_of
from courses.display import wording
from courses.models.timetable import Teacher
from courses.problem.term_data import term_outline
from solver.model import Problem, ResourceKind
from solver.rules import SHIFT, Clash, Violation, check_dated_lessons

_ASKED = "asked"
"""The id of the lesson in question."""

_Resource = tuple[ResourceKind, object]


class Breach(NamedTuple):
    """A rule that a lesson would break."""

    violation: Violation
    problem: Problem
    time: Time

    def __str__(self) -> str:
        when = f"{wording.short_date(self.time.day)} {self.time.start}–{self.time.end}"
        return wording.violation_text(self.problem, self.violation, when)

    def is_about(self, kind: ResourceKind) -> bool:
        return self.violation.who is not None and self.violation.who.kind is kind

    @property
    def is_a_clash(self) -> bool:
        """Whether it puts a professor, cohort or room in two places, which nobody can overrule."""
        return isinstance(self.violation.rule, Clash)

    @property
    def is_outside_shift(self) -> bool:
        return self.violation.rule is SHIFT


class Bookings:
    """The lessons that are really held. Each week is read when it is first asked for."""

    def __init__(self, timeline: Timeline) -> None:
        self.timeline, self.data = timeline, term_outline(timeline.term)
        self._week_from = cache(self._read_week)
        self._by_resource = cache(self._sort_by_resource)
        self._absent_on = cache(self._find_absent)
        self._real_week = cache(partial(RealWeek, self.data))

    def at(self, time: Time) -> list[DatedLesson]:
        return [one for one in self._lessons_on(time.day) if one.is_held and time.overlaps(one)]

    def absence(self, teachers: Iterable[Teacher], day: date) -> str:
        """A warning if one of these professors has a lesson that day which is cancelled, or is
        given by another; "" if not."""
        for teacher in teachers:
            if teacher.pk in self._absent_on(day):
                text = _("%(who)s misses another lesson that day, and may be away.")
                return text % {"who": teacher.label}
        return ""

    def breaches(
        self,
        booking: Booking,
        kinds: Iterable[ResourceKind] = ResourceKind,
        instead_of: DatedLesson | None = None,
    ) -> list[Breach]:
        """What the lesson would break, in the catalogue's order. It is set only beside the lessons
        with which it shares a resource of those `kinds`, and only those are judged."""
        kinds, day = set(kinds), booking.time.day
        beside = partial(self._neighbours, booking, kinds, instead_of)
        week = tuple(days_between(monday_of(day), monday_of(day) + SUNDAY * DAY))
        found = list(self._judge(booking, beside(week), week))
        if day.weekday() in (0, SUNDAY):
            night = (day, day + DAY) if day.weekday() == SUNDAY else (day - DAY, day)
            found += filter(_spans_two_days, self._judge(booking, beside(night), night))
        return [one for one in found if not one.violation.who or one.violation.who.kind in kinds]

    def _neighbours(
        self,
        booking: Booking,
        kinds: set[ResourceKind],
        instead_of: DatedLesson | None,
        days: Iterable[date],
    ) -> list[Booking]:
        resources = [(kind, key) for kind, key in _resources_of(booking) if kind in kinds]
        lessons = {
            (day, lesson.start, lesson.item.uid): lesson
            for day in days
            for resource in resources
            for lesson in self._by_resource(day).get(resource, ())
        }
        return [Booking.of(lesson) for lesson in lessons.values() if lesson != instead_of]

    def _judge(
        self, booking: Booking, others: list[Booking], days: tuple[date, ...]
    ) -> Iterator[Breach]:
        """The breaches that a lesson adds to these days. A lesson that overlaps it is put in its
        slots, since hours at odd times may overlap and yet be different slots."""
        bookings = {str(n): other for n, other in enumerate(others)} | {_ASKED: booking}
        times = {
            key: booking.time if one.time.overlaps(booking.time) else one.time
            for key, one in bookings.items()
        }
        clock = self.data.clock
        hours = frozenset(hour for time in times.values() for hour in hours_of(clock, time))
        real = self._real_week(days, hours.difference(clock.week.clock))
        problem = real.problem(bookings)
        timetable = {key: real.placement(bookings[key], time) for key, time in times.items()}
        violations = check_dated_lessons(problem, timetable)
        del timetable[_ASKED]
        known = check_dated_lessons(problem, timetable) if violations else []
        for violation in violations:
            if not _was_known(violation, known):
                yield Breach(violation, problem, booking.time)

    def _lessons_on(self, day: date) -> list[DatedLesson]:
        return self._week_from(monday_of(day)).get(day, [])

    def _read_week(self, monday: date) -> dict[date, list[DatedLesson]]:
        lessons = self.timeline.between(monday, monday + SUNDAY * DAY).everything()
        return {day: list(its) for day, its in groupby(lessons, lambda lesson: lesson.day)}

    def _sort_by_resource(self, day: date) -> dict[_Resource, list[DatedLesson]]:
        found = defaultdict(list)
        for lesson in self._lessons_on(day):
            if lesson.is_held:
                for resource in _resources_of(Booking.of(lesson)):
                    found[resource].append(lesson)
        return found

    def _find_absent(self, day: date) -> set[int | None]:
        return {
            teacher.pk
            for lesson in self._lessons_on(day)
            if lesson.changes
            for teacher in lesson.item.professors
            if lesson.cancellation or teacher not in lesson.professors
        }


def _resources_of(booking: Booking) -> list[_Resource]:
    return [
        *((ResourceKind.PROFESSOR, teacher.pk or teacher.code) for teacher in booking.professors),
        *((ResourceKind.COHORT, cohort["name"]) for cohort in booking.item.cohorts),
        *([(ResourceKind.ROOM, booking.room)] if booking.room else []),
    ]


def _was_known(violation: Violation, known: list[Violation]) -> bool:
    """Whether the week breaks that rule as badly without the lesson. A professor who already
    teaches on too many days may still have one more lesson on one of those."""
    if _ASKED in violation.offerings and not violation.excess:
        return False
    return any(
        (old.rule, old.who, old.slots) == (violation.rule, violation.who, violation.slots)
        and old.excess >= violation.excess
        for old in known
    )


def _spans_two_days(breach: Breach) -> bool:
    """Whether a breach joins two days, as too short a night's rest does. Only such a breach counts
    where Sunday and Monday, which lie in different weeks, are judged as a pair."""
    return len(breach.problem.week.by_day(breach.violation.slots)) > 1
