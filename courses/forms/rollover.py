"""What the rollover asks, beyond the new term's name and dates."""

from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext_lazy as _

from courses import models
from courses.cycle.intakes import CourseToday, Intake, courses_today
from courses.cycle.rollover import Answers
from courses.models.fields import MAX_COUNT

_MOST_ENTRANTS = 10_000
_MOST_COHORTS = 50


class IntakeRow(NamedTuple):
    today: CourseToday
    students: forms.BoundField
    cohorts: forms.BoundField


class RolloverForm(forms.Form):
    """Every answer may be left out: then nobody enters, and any class that is needed opens."""

    fewest_students = forms.IntegerField(
        label=_("Fewest students to open a class"),
        required=False,
        initial=6,
        min_value=1,
        max_value=MAX_COUNT,
        help_text=_("The preview lists the classes that fewer need, and you can still open each."),
    )
    adds_vacancies = forms.BooleanField(
        label=_("Add a professor “to be hired” where nobody is qualified"),
        required=False,
        initial=True,
        help_text=_("The timetable can then be generated before you hire."),
    )
    opened_anyway = forms.Field(required=False, widget=forms.MultipleHiddenInput)

    def __init__(self, source: models.Term, data: Any) -> None:
        super().__init__(data)
        self.courses = [today for today in courses_today(source) if not today.keeps_no_students]
        for today in self.courses:
            course = today.course
            self.fields[f"entrants-{course.pk}"] = _count_field(
                _("Entrants of %(course)s") % {"course": course},
                initial=today.intake.students,
                min_value=0,
                max_value=_MOST_ENTRANTS,
            )
            self.fields[f"cohorts-{course.pk}"] = _count_field(
                _("Cohorts of entrants of %(course)s") % {"course": course},
                initial=today.intake.cohorts,
                min_value=1,
                max_value=_MOST_COHORTS,
            )

    @property
    def intake_rows(self) -> list[IntakeRow]:
        return [
            IntakeRow(
                today, self[f"entrants-{today.course.pk}"], self[f"cohorts-{today.course.pk}"]
            )
            for today in self.courses
        ]

    @property
    def answers(self) -> Answers:
        given = self.cleaned_data
        return Answers(
            intakes={
                row.today.course.pk: Intake(
                    given[row.students.name] or 0, given[row.cohorts.name] or 1
                )
                for row in self.intake_rows
            },
            fewest_students=given["fewest_students"] or 1,
            opened_anyway=frozenset(given["opened_anyway"] or ()),
            adds_vacancies=given["adds_vacancies"],
        )


def _count_field(label: str, **options: Any) -> forms.IntegerField:
    """It stands in a table, whose headers are its visible label."""
    widget = forms.NumberInput({"aria-label": label})
    return forms.IntegerField(label=label, required=False, widget=widget, **options)
