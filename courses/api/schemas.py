"""What the API takes and gives. Within v1, fields are only ever added."""

from datetime import date, datetime
from typing import Any, Literal

from ninja import Field, Schema

from courses import models
from courses.api.fields import (
    Code,
    Codes,
    Count,
    Email,
    Lessons,
    Name,
    PeriodNumber,
    Short,
    Slots,
    with_plain_fields,
)
from courses.display.stored_messages import say
from courses.models.curriculum import MAX_LOAD
from courses.models.runs import MAX_ATTEMPTS, MAX_SECONDS


class Strict(Schema):
    """A misspelt field is refused. One that is left out stays as it is; null clears it."""

    model_config = {"extra": "forbid"}


@with_plain_fields(models.Student, models.Enrolment)
class StudentIn(Strict):
    code: Code
    name: Name | None = None
    email: Email | None = None
    course: Code | None = Field(None, description="Needed for a new student.")
    curriculum: Code | None = None
    period: PeriodNumber | None = Field(None, description="With `group`, the cohort in this term.")
    group: Code | None = None
    status: Literal["active", "suspended", "left", "graduated"] | None = None
    closed_slots: Slots | None = None


class HistoryIn(Strict):
    student: Code
    discipline: Code
    outcome: Literal["passed", "failed", "exempted"]


@with_plain_fields(models.Offering)
class OfferingIn(Strict):
    course: Code
    period: PeriodNumber
    group: Code
    discipline: Code
    room: Code | None = None
    closed_slots: Slots | None = None
    pinned_slots: Slots | None = None
    pinned_professor: Code | None = None
    pinned_team: Codes | None = Field(None, description="Further pinned professors.")
    lessons: Lessons | None = Field(
        None, description="The length of each day's lesson. Null is the discipline's; [] is pairs."
    )
    room_type: Code | None = Field(
        None, description="Null is the discipline's; \"the cohort's room\" is none."
    )


@with_plain_fields(models.Professor, models.Contract)
class ProfessorIn(Strict):
    code: Code
    name: Name | None = Field(None, description="Needed for a new professor.")
    email: Email | None = None
    teaches: bool | None = Field(
        None,
        description="Whether the professor has a contract in this term, as a new one does. Limits "
        "and slots belong to the contract, and are not kept without it.",
    )
    closed_slots: Slots | None = None
    preferred_slots: Slots | None = None
    disliked_slots: Slots | None = None


@with_plain_fields(models.Discipline)
class DisciplineIn(Strict):
    code: Code
    name: Name | None = Field(None, description="Needed for a new discipline.")
    course: Code | None = Field(None, description="Needed for a new discipline.")
    period: PeriodNumber | None = Field(None, description="Needed for a new discipline.")
    load: int | None = Field(
        None, ge=0, le=MAX_LOAD, description="Lessons a week. Needed for a new discipline."
    )
    lessons: Lessons | None = Field(
        None, description="The length of each day's lesson, such as [2, 1]. Null is pairs."
    )
    room_type: Code | None = Field(None, description="The type of room that its classes need.")
    part_of: Code | None = Field(None, description="The discipline whose practice, say, this is.")
    prerequisites: Codes | None = None
    alternative_prerequisites: tuple[Codes, ...] | None = Field(
        None, max_length=50, description="One of each of these lists must be passed."
    )
    corequisites: Codes | None = None
    equivalents: Codes | None = None
    replaces: Codes | None = Field(None, description="It counts for these, but not the reverse.")


@with_plain_fields(models.Room)
class RoomIn(Strict):
    name: Code
    closed_slots: Slots | None = Field(None, description="In this term.")
    withdrawn: bool | None = Field(None, description="Whether this term may not choose it.")


class ElectivesIn(Strict):
    """A curriculum's group of electives."""

    course: Code
    curriculum: Code
    name: Code
    required: Count | None = Field(None, description="How many to pass. Needed for a new group.")
    disciplines: Codes | None = Field(None, description="Needed for a new group.")


class TimeIn(Strict):
    """One slot of a day."""

    start: Short = Field(examples=["19:00"])
    end: Short = Field(examples=["19:50"])
    break_after: bool | None = None
    starts_shift: bool | None = None
    days: Short | None = Field(None, examples=["Mon-Fri"], description="Null is every day.")


@with_plain_fields(models.Term)
class RulesIn(Strict):
    """The rules that hold for the whole term."""

    last_day: Short | None = Field(None, examples=["Sat"], description="The week's last day.")
    rest_hours: int | None = Field(
        None, ge=0, le=24, description="A professor's rest between days. With 0 it is not checked."
    )


class Upserted(Schema):
    added: int
    changed: int
    unchanged: int
    notes: list[str]


class Fault(Schema):
    loc: list[str | int]
    msg: str


class Invalid(Schema):
    detail: list[Fault]


class Refusal(Schema):
    detail: str


class TermOut(Schema):
    id: int
    name: str
    starts: date | None
    ends: date | None


class RunIn(Strict):
    seconds: int = Field(30, ge=1, le=MAX_SECONDS)
    seed: int = Field(0, ge=0, le=2**31 - 1)
    attempts: int = Field(1, ge=1, le=MAX_ATTEMPTS)
    allowance: Count = 0
    engine: Literal["default", "paper"] = Field(
        "default", description="The paper's engine declines rules that it does not know, with 422."
    )


class RunOut(Schema):
    id: int
    state: Literal["running", "done", "failed"]
    hours: int | None
    bound: int | None
    version: int | None = Field(description="The number of the draft that it made.")
    reasons: list[str]


def reason_texts(reasons: list[dict[str, Any]]) -> list[str]:
    """The stored reasons why a run or a plan failed, each as its cause and then its remedy."""
    return [f"{say(reason['cause'])} {say(reason['remedy'])}".strip() for reason in reasons]


class PublishedOut(Schema):
    number: int = Field(
        description="Rises with each publication. Compare it before and after paging."
    )
    created_at: datetime
    hours: int
    first_day: date | None = Field(None, description="From when it holds. Null is the whole term.")


class Meeting(Schema):
    day: int = Field(description="0 is Monday.")
    start: str
    end: str


class TeacherOut(Schema):
    code: str
    name: str


class ClassOut(Schema):
    id: str
    discipline: str
    name: str
    cohorts: list[str]
    professor: str = Field(description="The first of `professors`.")
    professor_name: str
    room: str
    meetings: list[Meeting] = Field(description="Empty for a class that takes no slot.")
    professors: list[TeacherOut] = []
    subgroup: str = Field("", description="Empty when the whole cohort attends.")
    part_of: str = Field("", description="For a part, the code of its whole. Otherwise empty.")
    hours: int = Field(0, description="The weekly load, with `unscheduled_hours`.")
    unscheduled_hours: int = 0
    seats: int | None = Field(None, description="The lesser of the offering's and the room's.")
    regime: Literal["quinzenal", "bimestral"] | None = Field(None, description="Null is weekly.")
    half: int | None = Field(
        None, description="1 is the odd weeks or the term's first half, and 2 is the others."
    )


class Taken(Schema):
    id: str = Field(description="The class's.")
    discipline: str = Field(description="The code that the student owes. A part has its whole's.")
    disciplines: list[str] = Field([], description="All the owed codes that the class counts for.")


class GradeOut(Schema):
    student: str
    hours: int
    classes: list[Taken]


class ClassPage(Schema):
    count: int
    items: list[ClassOut]


class GradePage(Schema):
    count: int
    items: list[GradeOut]


class Paging(Schema):
    limit: int = Field(500, ge=1, le=5000)
    offset: int = Field(0, ge=0, le=10**9)
