"""Who could stand in for a professor on one date."""

from typing import NamedTuple

from courses.dates.lessons import DatedLesson
from courses.dates.timeline import Timeline
from courses.diary.bookings import Bookings, time_of
from courses.models.timetable import Teacher
from solver.text import fold


class Substitute(NamedTuple):
    teacher: Teacher
    is_qualified: bool
    limit: str
    """What of their availability or limits it would go against; "" if nothing."""


def substitutes_for(timeline: Timeline, lesson: DatedLesson) -> list[Substitute]:
    """All who teach this term and have no other lesson then, the best suited first."""
    bookings, time = Bookings(timeline, ignored=lesson), time_of(lesson)
    problem, found = bookings.data.problem, []
    team = {teacher.pk for teacher in lesson.item.professors}
    for code, professor in problem.professors.items():
        pk = bookings.data.professor_pks[code]
        teacher = Teacher(pk, code, professor.name, code in problem.namesakes)
        if not (professor.placeholder or pk in team or bookings.professors_clash(teacher, time)):
            is_qualified = lesson.item.code in professor.qualified
            found.append(
                Substitute(teacher, is_qualified, bookings.professors_limit(teacher, time))
            )
    return sorted(
        found, key=lambda one: (bool(one.limit), not one.is_qualified, fold(one.teacher.name))
    )
