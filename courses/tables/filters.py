"""The filters above the lists."""

from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _
from django_filters import ChoiceFilter, FilterSet, ModelChoiceFilter, NumberFilter

from courses import models
from courses.accounts.one_per_person import RECORDS
from courses.curriculum.owed_and_passed import without_a_pass
from courses.enrolment.approvals import still_to_approve
from courses.review.student_filters import (
    GRADE_SITUATIONS,
    Situation,
    enrolments_in_situation,
    grades_in_situation,
)
from courses.tables.records import ANSWERS


def _course(field: str = "course", **options: Any) -> ModelChoiceFilter:
    rows = models.Course.objects.all()
    return ModelChoiceFilter(
        field, queryset=rows, label=_("Course"), empty_label=_("All"), **options
    )


def _choice(label: Any, choices: Any, **options: Any) -> ChoiceFilter:
    return ChoiceFilter(label=label, choices=choices, empty_label=_("All"), **options)


def _period(field: str = "period") -> NumberFilter:
    return NumberFilter(field, label=_("Period"), min_value=0, max_value=9999, decimal_places=0)


class ByCourse(FilterSet):
    course = _course()


class ByPeriod(ByCourse):
    period = _period()


class OfferingFilter(FilterSet):
    course = _course("cohort__course")
    period = _period("cohort__period")


class StudentFilter(ByPeriod):
    status = _choice(_("Status"), models.Student.Status.choices)
    history = _choice(_("History"), [("no-pass", _("No pass recorded"))], method="has_no_pass")
    situation = _choice(_("Show only"), Situation.choices, method="in_situation")

    def in_situation(self, rows: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return rows.filter(
            pk__in=enrolments_in_situation(value, self.request.term).values("student")
        )

    def has_no_pass(self, rows: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return rows.filter(pk__in=without_a_pass(self.request.term).values("student"))


class ProfessorFilter(FilterSet):
    course = _course(method="of_course")
    sent = _choice(
        _("Availability"), [("yes", _("Sent")), ("no", _("Not sent yet"))], method="has_sent"
    )

    def of_course(self, rows: QuerySet[Any], name: str, course: models.Course) -> QuerySet[Any]:
        return rows.filter(pk__in=course.disciplines.values("professors"))

    def has_sent(self, rows: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return rows.filter(teaches=True, placeholder=False, answered_at__isnull=value == "no")


class AccountFilter(FilterSet):
    role = _choice(_("Role"), models.Role.choices, method="with_role")

    def with_role(self, rows: QuerySet[Any], name: str, role: str) -> QuerySet[Any]:
        by_record = Q(**{f"{role}__isnull": False}) if role in RECORDS else Q()
        return rows.filter(Q(role=role) | by_record)


class GradeFilter(ByCourse):
    situation = _choice(_("Show only"), GRADE_SITUATIONS, method="in_situation")

    def __init__(self, data: Any, *args: Any, version: models.Version, **options: Any) -> None:
        if data.get("hours") == "0":  # as an earlier release's addresses say it
            data = data.copy()
            data["situation"] = Situation.NO_GRADE
        super().__init__(data, *args, **options)
        self.version = version

    def in_situation(self, rows: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return grades_in_situation(value, self.version, rows)


class ApprovalFilter(ByCourse):
    answer = _choice(
        _("Answer"), [*ANSWERS.items(), ("to-remind", _("Still to approve"))], method="with_answer"
    )

    def with_answer(self, rows: QuerySet[Any], name: str, value: str) -> QuerySet[Any]:
        return still_to_approve(rows) if value == "to-remind" else rows.filter(answer=value)
