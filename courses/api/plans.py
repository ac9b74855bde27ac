"""Plans of offerings, as the API takes and gives them."""

from typing import Any, Literal

from ninja import Field, Schema
from ninja.errors import ValidationError

from courses import models
from courses.accounts.permissions import Access
from courses.api.fields import Code, Count
from courses.api.schemas import Strict, reason_texts
from courses.models.fields import MAX_COUNT
from courses.planning.curve import Curve
from courses.planning.options import MAX_SECONDS, ClassSizes, Mark, PlanOptions
from courses.planning.starting import start_plan
from courses.planning.validation import OptionsError

_USUAL = PlanOptions()
Kind = Literal["special", "section", "open", "merge", "close"]


class PlanScope(Schema):
    """What the list of candidates depends on."""

    courses: list[Code] = Field([], description="Codes. With none, all of the token's owner's.")
    smallest_class: int = Field(
        _USUAL.sizes.smallest,
        ge=1,
        le=MAX_COUNT,
        description="A new class needs so many students. One with fewer is proposed for closing.",
    )
    largest_class: int = Field(
        _USUAL.sizes.largest, ge=1, le=MAX_COUNT, description="The most that a merge may gather."
    )

    @property
    def sizes(self) -> ClassSizes:
        return ClassSizes(self.smallest_class, self.largest_class)


class PlanIn(PlanScope, Strict):
    budget: Count | None = Field(
        None, description="Teaching hours of those courses. Null is today's."
    )
    may_withdraw: bool = Field(
        _USUAL.may_withdraw, description="Whether a class may close though students have it due."
    )
    may_hire: bool = Field(
        _USUAL.may_hire, description="Whether a class may open with a professor still to be hired."
    )
    marks: dict[str, Literal["must", "never"]] = Field(
        {}, description="By candidate's key: changes that must be made, and that must not."
    )
    professors: dict[str, Code] = Field(
        {}, description="By candidate's key: the code of the professor of a new class."
    )
    seconds: int = Field(int(_USUAL.seconds), ge=1, le=MAX_SECONDS, description="For each budget.")


class DemandOut(Schema):
    discipline: str = Field(validation_alias="code")
    name: str
    due: int
    overdue: int
    classes: int = Field(description="Its own and its equivalents'.")
    seats: int | None = Field(description="In those classes. Null is no limit.")


class CandidateOut(Schema):
    key: str
    kind: Kind
    discipline: str
    name: str
    cohorts: list[str]
    students: int = Field(description="An estimate. For a section, those who lack a seat.")
    teaching_hours: int = Field(description="Negative for a saving.")
    needs_professor: bool = Field(description="No hired professor is qualified for it.")
    withdraws: int = Field(description="For a closing: how many have the discipline due.")
    is_uncounted: bool = Field(
        description="For a closing: a cohort has no recorded student, so it needs the mark `must`."
    )


class SurveyOut(Schema):
    demand: list[DemandOut]
    candidates: list[CandidateOut]


class DecisionOut(Schema):
    candidate: str
    kind: Kind
    discipline: str
    name: str
    cohorts: list[str]
    students: int
    hours: int = Field(description="Student-hours gained. Negative for a loss.")
    teaching_hours: int
    professors: list[str] = Field(description="The names of the hired ones.")
    to_hire: bool
    accepted: bool


class Figures(Schema):
    hours: int = Field(description="Student-hours, of the whole college.")
    teaching_hours: int = Field(description="Of the plan's courses.")


class PointOut(Figures):
    students_gaining: int
    students_losing: int
    other_hours: int = Field(
        description="With the decisions' hours, it adds up to the difference from today's."
    )
    decisions: list[DecisionOut]


class PlanOut(Schema):
    id: int
    state: Literal["running", "done", "failed"]
    out_of_date: bool = Field(description="The term's data has changed since it was made.")
    courses: list[str]
    uncounted: int = Field(description="Offerings with a cohort that has no recorded student.")
    budget: int | None
    today: Figures | None = Field(description="Today's offerings, with their best timetable.")
    chosen: PointOut | None = Field(description="The best within `budget`.")
    saving: PointOut | None = Field(description="The cheapest that costs no student an hour.")
    curve: list[PointOut] = Field(description="Cheapest first. Each gives more than the last.")
    reasons: list[str] = Field(description="Why `chosen` is null.")


def course_pks(scope: PlanScope, place: str) -> list[int]:
    return list(_pks(models.Course, scope.courses, [place, "courses"]).values())


def _pks(model: Any, codes: list[str], place: list[str]) -> dict[str, int]:
    known = dict(model.objects.values_list("code", "pk"))
    if unknown := [code for code in codes if code not in known]:
        raise ValidationError([{"loc": place, "msg": f"No record has the code {unknown[0]}."}])
    return {code: known[code] for code in codes}


def options_in(asked: PlanIn) -> PlanOptions:
    pks = _pks(models.Professor, list(asked.professors.values()), ["body", "professors"])
    return PlanOptions(
        budget=asked.budget,
        sizes=asked.sizes,
        may_withdraw=asked.may_withdraw,
        may_hire=asked.may_hire,
        marks={key: Mark(mark) for key, mark in asked.marks.items()},
        professors={key: pks[code] for key, code in asked.professors.items()},
        seconds=asked.seconds,
    )


def start(
    term: models.Term, access: Access, options: PlanOptions, courses: list[int]
) -> models.Plan:
    """Start a plan. An option that is at fault is reported as a field of the request."""
    try:
        return start_plan(term, access, options, courses)
    except OptionsError as fault:
        raise ValidationError([{"loc": ["body", fault.field], "msg": str(fault)}]) from None


def describe(plan: models.Plan) -> dict[str, Any]:
    curve = Curve(plan)
    return {
        "id": plan.pk,
        "state": plan.state,
        "out_of_date": plan.is_out_of_date,
        "courses": [course.code for course in plan.courses.all()],
        "uncounted": plan.uncounted,
        "budget": curve.budget,
        "today": curve.today,
        "chosen": curve.chosen and _point(curve.chosen),
        "saving": curve.saving and _point(curve.saving),
        "curve": list(map(_point, curve.points)),
        "reasons": reason_texts(curve.reasons),
    }


def _point(point: models.PlanPoint) -> dict[str, Any]:
    decisions = [vars(row) | {"discipline": row.code} for row in point.decisions.all()]
    return vars(point) | {"decisions": decisions}
