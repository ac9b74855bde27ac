"""Weeks and dated lessons, as the API gives them."""

import datetime
from typing import Any, Literal

from django.shortcuts import get_object_or_404
from ninja import Field, Schema

from courses import models
from courses.accounts.permissions import Access
from courses.api.schemas import TeacherOut
from courses.dates.dated_lessons import DatedLesson
from courses.dates.timeline import Timeline

_NO_NULL = r"^[^\x00]*$"


class WeekOut(Schema):
    number: int
    monday: datetime.date
    is_even: bool
    is_in_second_half: bool


class Asked(Schema):
    first: datetime.date | None = Field(None, description="By default the term's first day.")
    last: datetime.date | None = Field(None, description="By default its last.")
    student: str | None = Field(
        None, pattern=_NO_NULL, description="A code, in a course of the token's owner."
    )
    professor: str | None = Field(None, description="The code of one who gives the lesson.")


class LessonOut(Schema):
    id: str = Field(description="The class's.")
    discipline: str
    date: datetime.date
    start: str
    end: str
    hours: int
    room: str
    professors: list[TeacherOut] = Field(description="A substitute stands in the other's place.")
    state: Literal["held", "holiday", "cancelled"]
    is_make_up: bool
    replaced: str | None = Field(description="The code of a professor who has a substitute.")


class LessonPage(Schema):
    count: int
    items: list[LessonOut]


def lessons_asked(timeline: Timeline, asked: Asked, access: Access) -> list[DatedLesson]:
    timeline = timeline.between(asked.first or timeline.first, asked.last or timeline.last)
    if asked.student is None:
        lessons = timeline.everything()
    else:
        students = access.own(models.Student.objects.all())
        lessons = timeline.of_student(get_object_or_404(students, code=asked.student))
    if asked.professor is None:
        return lessons
    return [one for one in lessons if any(t.code == asked.professor for t in one.professors)]


def describe(lesson: DatedLesson) -> dict[str, Any]:
    not_held = "cancelled" if lesson.holiday is None else "holiday"
    return {
        "id": lesson.item.uid,
        "discipline": lesson.item.code,
        "date": lesson.day,
        "start": lesson.start,
        "end": lesson.end,
        "hours": lesson.hours,
        "room": lesson.room,
        "professors": lesson.professors,
        "state": "held" if lesson.is_held else not_held,
        "is_make_up": lesson.make_up is not None,
        "replaced": lesson.substitution and lesson.substitution.replaced_code,
    }
