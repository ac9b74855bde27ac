"""The hours that each professor gives, date by date, for the payroll."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date

from courses.dates.lessons import DatedLesson
from courses.dates.timeline import Timeline
from courses.models import ScheduledClass
from courses.models.timetable import Teacher
from solver.text import fold


@dataclass
class HoursGiven:
    """One professor's hours in one class. What was planned, less the next three, plus the two
    after those, is the total."""

    teacher: Teacher
    item: ScheduledClass
    planned: int = 0
    holidays: int = 0
    cancelled: int = 0
    given_by_another: int = 0
    as_substitute: int = 0
    made_up: int = 0
    by_month: Counter[date] = field(default_factory=Counter)
    """The hours given, under each month's first day."""

    @property
    def total(self) -> int:
        return self.by_month.total()


def hours_given(timeline: Timeline) -> list[HoursGiven]:
    """By professor, and then by class. Dates still to come count as they are now planned. Someone
    whose name or code was corrected in mid-term has the last one in all their rows."""
    lessons = timeline.everything()
    last_named = {one.pk or one.code: one for lesson in lessons for one in lesson.professors}
    rows: dict[tuple[object, str], HoursGiven] = {}

    def row_of(teacher: Teacher, lesson: DatedLesson) -> HoursGiven:
        person = teacher.pk or teacher.code
        if (key := (person, lesson.item.uid)) not in rows:
            rows[key] = HoursGiven(last_named.get(person, teacher), lesson.item)
        return rows[key]

    for lesson in lessons:
        for own, giving in zip(lesson.item.professors, lesson.professors, strict=True):
            if not lesson.make_up:
                _count_as_planned(row_of(own, lesson), lesson, is_replaced=own != giving)
            if lesson.is_held:
                _count_as_given(row_of(giving, lesson), lesson, is_substitute=own != giving)
    return sorted(rows.values(), key=lambda r: (fold(r.teacher.name), r.teacher.code, str(r.item)))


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
