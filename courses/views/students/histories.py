"""A student's history, and exporting or erasing their personal data."""

import json

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from courses import models
from courses.accounts import personal_data
from courses.accounts.permissions import Request, administrators, planners
from courses.curriculum.owed_and_passed import histories
from courses.curriculum.recording_results import record_outcomes
from courses.enrolment.grade_sheet import reasons_closed
from courses.exporting.sheets import download
from courses.forms.people import HistoryForm


def _student(request: Request, pk: int) -> models.Student:
    return get_object_or_404(request.access.own(models.Student.objects.all()), pk=pk)


@planners
def history(request: Request, pk: int) -> HttpResponse:
    student = _student(request, pk)
    form = HistoryForm(request.POST or None)
    if form.is_valid():
        outcome = form.cleaned_data["outcome"]
        labels = dict(form.fields["outcome"].choices)  # type: ignore[attr-defined]
        record_outcomes(
            student,
            form.cleaned_data["disciplines"],
            outcome=None if outcome == "none" else outcome,
            label=labels[outcome],
            author=request.user,
            term=request.term,
        )
        messages.success(request, _("Saved."))
        return redirect(request.path)
    standing = histories(request.term.pk, pk=pk)[pk]
    disciplines = models.Discipline.objects.order_by("period", "name")
    entries = student.history.select_related("discipline")
    owed, reasons = disciplines.filter(pk__in=standing.owed), reasons_closed(request.term, student)
    context = {
        "student": student,
        "form": form,
        "entries": entries.order_by("discipline__period", "discipline__name"),
        "presumed": disciplines.filter(pk__in=standing.presumed),
        "quotas": [
            (quota, disciplines.filter(pk__in=quota.group.disciplines)) for quota in standing.quotas
        ],
        "enrolled": reasons is not None,
        "owed": [(one, _why_closed(one, reasons or {})) for one in owed],
    }
    return render(request, "students/history.html", context)


def _why_closed(discipline: models.Discipline, reasons: dict[str, str]) -> str:
    """Why the student cannot take an owed discipline. It is empty if they can."""
    otherwise = _("Covered by an equivalent") if discipline.described else "—"
    return reasons.get(discipline.code, otherwise)


def personal_data_file(student: models.Student) -> HttpResponse:
    content = json.dumps(
        personal_data.personal_data(student), ensure_ascii=False, indent=1, default=str
    )
    return download(content.encode(), f"{student.code}.json", "application/json")


@planners
def export_data(request: Request, pk: int) -> HttpResponse:
    return personal_data_file(_student(request, pk))


@administrators
def erase(request: Request, pk: int) -> HttpResponse:
    student = _student(request, pk)
    if request.method == "POST":
        personal_data.erase(student)
        messages.success(request, _("The student's data was erased."))
        return redirect("student-list")
    return render(request, "students/erase.html", {"student": student})
