"""A timetable with its grades, as a plan works with it and as a point stores it."""

from typing import Any, NamedTuple

from courses import models
from courses.problem.term_data import TermData
from solver.model import Grades, Lesson, Merit, Placement, Timetable, merit


class PlanOutcome(NamedTuple):
    """A timetable and grades in the plan's ids, which hold only while the term's revision does."""

    timetable: Timetable
    grades: Grades
    hours: int
    teaching_hours: int
    """The teaching hours of the plan's courses alone."""

    @property
    def merit(self) -> Merit:
        return merit(self.hours, self.teaching_hours)


def pack_timetable(timetable: Timetable) -> dict[str, Any]:
    """A timetable as JSON, by id. `stored_placements` goes by uid, which candidates lack."""
    return {
        key: [one.lessons, one.professors, one.room, one.regime, one.half]
        for key, one in timetable.items()
    }


def unpack_timetable(packed: dict[str, Any]) -> dict[str, Placement]:
    return {
        key: Placement.of(map(Lesson._make, lessons), *others)
        for key, (lessons, *others) in packed.items()
    }


def point_fields(data: TermData, outcome: PlanOutcome) -> dict[str, Any]:
    return {
        "timetable": pack_timetable(outcome.timetable),
        "grades": {data.students[code].pk: grade for code, grade in outcome.grades.items()},
        "hours": outcome.hours,
        "teaching_hours": outcome.teaching_hours,
    }


def outcome_of(data: TermData, point: models.PlanPoint) -> PlanOutcome:
    grades = {code: tuple(point.grades.get(str(row.pk), ())) for code, row in data.students.items()}
    timetable = unpack_timetable(point.timetable)
    return PlanOutcome(timetable, grades, point.hours or 0, point.teaching_hours or 0)
