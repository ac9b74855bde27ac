"""A version's students, and one student's grade."""

from functools import partial

from django import forms
from django.contrib import messages
from django.http import HttpResponse, HttpResponseBadRequest
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from courses import models
from courses.accounts.access import Request, planners, version_for
from courses.display.grids import grade_grid
from courses.errors import RefusedError
from courses.exporting.sheets import download
from courses.exporting.timetable import student_workbook
from courses.models.fields import plain_text
from courses.scheduling.choices import choose, other_sections, owed_and_missing
from courses.scheduling.drafts import editing
from courses.tables.filters import GradeFilter
from courses.tables.listing import listing
from courses.tables.records import GradeTable
from solver.diagnosis import Obstacle


class ChoiceForm(forms.Form):
    edition = forms.IntegerField(min_value=0, max_value=2**31 - 1)
    action = forms.CharField()
    target = forms.CharField(max_length=100, strip=False)
    reason = forms.CharField(required=False, max_length=300, validators=[plain_text])


def grade_link(grade: models.Grade) -> str | None:
    """The address of a grade's page. That of an erased student has none."""
    return reverse("grade", args=[grade.version_id, grade.student_id]) if grade.student_id else None


@planners
def grade_list(request: Request, pk: int) -> HttpResponse:
    version = version_for(request, pk)
    return listing(
        request,
        "versions/grades.html",
        request.access.grades(version),
        table=GradeTable,
        searched=("name", "code", "cohort"),
        cohort_field="cohort",
        filters=partial(GradeFilter, version=version),
        link=grade_link,
        title=str(version),
        version=version,
        tab="students",
    )


def _grade(request: Request, pk: int, student: int) -> tuple[models.Version, models.Grade]:
    version = version_for(request, pk)
    return version, get_object_or_404(request.access.grades(version), student=student)


@planners
def grade(request: Request, pk: int, student: int) -> HttpResponse:
    version, row = _grade(request, pk, student)
    classes = list(version.classes.all())
    grid = grade_grid(version.clock, row, classes)
    if "print" in request.GET:
        return render(request, "versions/print.html", {"version": version, "grids": [grid]})
    if "excel" in request.GET:
        return download(student_workbook(version, row), f"{version.term} {row.code}.xlsx")
    choices = list(
        version.term.choices.filter(student=student).select_related("discipline", "offering")
    )
    locked = {choice.offering.uid for choice in choices if choice.offering}
    owed = owed_and_missing(version, row, classes)
    context = {
        "version": version,
        "tab": "students",
        "grade": row,
        "grid": grid,
        "taken": [
            (item, row.code_labels[item.uid], item.uid in locked, other_sections(item, classes))
            for item in sorted(classes, key=lambda item: (item.enrolment_code, item.whole_code))
            if item.uid in row.classes
        ],
        "missing": [item for item in owed if item.obstacle is not Obstacle.NOT_OFFERED],
        "not_offered": [item for item in owed if item.obstacle is Obstacle.NOT_OFFERED],
        "choices": choices,
    }
    return render(request, "versions/grade.html", context)


@planners
@require_POST
def change_grade(request: Request, pk: int, student: int) -> HttpResponse:
    version, row = _grade(request, pk, student)
    form = ChoiceForm(request.POST)
    if not form.is_valid() or row.student is None:
        return HttpResponseBadRequest()
    try:
        with editing(version, form.cleaned_data.pop("edition"), request.access) as draft:
            choose(draft, row.student, **form.cleaned_data)
    except RefusedError as refusal:
        messages.error(request, str(refusal))
    return redirect("grade", pk, student)
