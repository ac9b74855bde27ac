"""Who could stand in for a professor on one date."""

from typing import NamedTuple

from courses.dates.dated_lessons import DatedLesson
from courses.dates.timeline import Timeline
from courses.diary.rule_checks import Bookings
from courses.diary.week_as_problem import Booking
from courses.models.timetable import Teacher
from solver.model import ResourceKind
from solver.text import fold


class Substitute(NamedTuple):
    teacher: Teacher
    is_qualified: bool
    limit: str
    """Which of their limits it would go against, in words. Availability is among them."""


def substitutes_for(timeline: Timeline, lesson: DatedLesson) -> list[Substitute]:
    """All who teach this term and have no other lesson then, the best suited first."""
    bookings, found = Bookings(timeline), []
    problem, team = bookings.data.problem, {teacher.pk for teacher in lesson.item.professors}
    for code, professor in problem.professors.items():
        pk = bookings.data.professor_pks[code]
        if professor.placeholder or pk in team:
            continue
        teacher = Teacher(pk, code, professor.name, code in problem.namesakes)
        theirs = Booking.of(lesson)._replace(professors=[teacher])
        breaches = bookings.breaches(theirs, [ResourceKind.PROFESSOR], instead_of=lesson)
        if not any(breach.is_a_clash for breach in breaches):
            limits = (str(breach) for breach in breaches if not breach.is_outside_shift)
            limit = next(limits, "") or bookings.absence([teacher], lesson.day)
            found.append(Substitute(teacher, lesson.item.code in professor.qualified, limit))
    return sorted(
        found, key=lambda one: (bool(one.limit), not one.is_qualified, fold(one.teacher.name))
    )
