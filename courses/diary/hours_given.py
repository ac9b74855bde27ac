"""The hours that each professor gives, date by date, for the payroll."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date
from functools import cache

from courses.dates.dated_lessons import DatedLesson
from courses.dates.timeline import Timeline
from courses.dates.weeks_and_holidays import days_between
from courses.models import ScheduledClass
from courses.models.timetable import Teacher
from solver.model import meets_in
from solver.text import fold


@dataclass
class HoursGiven:
    """One professor's hours in one class, over the term.

    The total is `planned`, less `holidays`, `cancelled` and `given_by_another`, plus
    `as_substitute`, `made_up` and `unscheduled`.
    """

    teacher: Teacher
    item: ScheduledClass
    planned: int = 0
    holidays: int = 0
    cancelled: int = 0
    given_by_another: int = 0
    as_substitute: int = 0
    made_up: int = 0
    unscheduled: int = 0
    """The part of the load that takes no slot, such as online work."""
    by_month: Counter[date] = field(default_factory=Counter)
    """The hours given, under each month's first day."""

    @property
    def total(self) -> int:
        return self.by_month.total()


def hours_given(timeline: Timeline) -> list[HoursGiven]:
    """A row for each professor and class, in that order. Future dates count as now planned. Someone
    whose name or code was corrected in mid-term has the last one in all their rows."""
    lessons = timeline.everything()
    named = [one for lesson in lessons for one in lesson.professors]
    for period in timeline.periods:
        named += (one for item in period.classes.values() for one in item.professors)
    last_named = {one.pk or one.code: one for one in named}
    rows: dict[tuple[object, str], HoursGiven] = {}

    def row_of(teacher: Teacher, item: ScheduledClass) -> HoursGiven:
        person = teacher.pk or teacher.code
        if (key := (person, item.uid)) not in rows:
            rows[key] = HoursGiven(last_named[person], item)
        return rows[key]

    for lesson in lessons:
        for own, giving in zip(lesson.item.professors, lesson.professors, strict=True):
            if not lesson.make_up:
                _count_as_planned(row_of(own, lesson.item), lesson, is_replaced=own != giving)
            if lesson.is_held:
                _count_as_given(row_of(giving, lesson.item), lesson, is_substitute=own != giving)
    for item, day, hours in _unscheduled_hours(timeline):
        for teacher in item.professors:
            row = row_of(teacher, item)
            row.unscheduled += hours
            row.by_month[day.replace(day=1)] += hours
    return sorted(rows.values(), key=lambda r: (fold(r.teacher.name), r.teacher.code, str(r.item)))


def _unscheduled_hours(timeline: Timeline) -> Iterator[tuple[ScheduledClass, date, int]]:
    """The hours with no slot, each on the day on which it is earned, under the publication that
    holds then. They have no lessons that a holiday could take, so the term gives all that the load
    requires. That is spread evenly, in whole hours, over the weeks in which the class meets."""
    calendar = timeline.calendar

    @cache
    def spread(total: int, weeks: int) -> Counter[date]:
        term = days_between(calendar.starts, calendar.ends)
        days = [day for day in term if meets_in(weeks, calendar.week_of(day).kind)]
        middles = ((2 * hour + 1) * len(days) // (2 * total) for hour in range(total))
        return Counter(days[place] for place in middles) if days else Counter()

    for period in timeline.periods:
        for item in period.classes.values():
            required = item.unscheduled_hours * calendar.teaching_weeks
            for day, hours in spread(required, item.weeks).items():
                if period.first <= day <= period.last:
                    yield item, day, hours


def _count_as_planned(row: HoursGiven, lesson: DatedLesson, is_replaced: bool) -> None:
    row.planned += lesson.hours
    if lesson.holiday is not None:
        row.holidays += lesson.hours
    elif lesson.cancellation:
        row.cancelled += lesson.hours
    elif is_replaced:
        row.given_by_another += lesson.hours


def _count_as_given(row: HoursGiven, lesson: DatedLesson, is_substitute: bool) -> None:
    row.by_month[lesson.day.replace(day=1)] += lesson.hours
    if is_substitute:
        row.as_substitute += lesson.hours
    elif lesson.make_up:
        row.made_up += lesson.hours
