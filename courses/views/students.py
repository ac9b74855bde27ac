"""A student's history, and the student's rights over their data."""

import json

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from courses import models
from courses.accounts import privacy
from courses.accounts.access import Request, administrators, planners
from courses.curriculum.histories import histories
from courses.db.revisions import data_changed, take_turn
from courses.display.stored_messages import say
from courses.exporting.sheets import download
from courses.forms.people import HistoryForm
from courses.scheduling.loading import term_outline, with_students
from solver.diagnosis import missing_disciplines
from solver.model import Placement


def _student(request: Request, pk: int) -> models.Student:
    return get_object_or_404(request.access.own(models.Student.objects.all()), pk=pk)


@planners
def history(request: Request, pk: int) -> HttpResponse:
    student = _student(request, pk)
    form = HistoryForm(request.POST or None)
    if form.is_valid():
        _record_outcomes(request, student, form)
        return redirect(request.path)
    standing = histories(request.term.pk, pk=pk)[pk]
    disciplines = models.Discipline.objects.order_by("period", "name")
    reasons = _reasons(request.term, pk)
    context = {
        "student": student,
        "form": form,
        "entries": student.history.select_related("discipline").order_by(
            "discipline__period", "discipline__name"
        ),
        "presumed": disciplines.filter(pk__in=standing.presumed),
        "enrolled": reasons is not None,
        "owed": [
            (d, (reasons or {}).get(d.code, _("Covered by an equivalent") if d.described else "—"))
            for d in disciplines.filter(pk__in=standing.owed)
        ],
    }
    return render(request, "records/history.html", context)


def _reasons(term: models.Term, pk: int) -> dict[str, str] | None:
    """By owed code: why it is closed to the student whatever the timetable, or "" if it is open."""
    problem = with_students(term_outline(term), pk=pk).problem
    timeless = dict.fromkeys(problem.offerings, Placement("", 0))
    for student in problem.students.values():
        missing = missing_disciplines(problem, timeless, student, (), {})
        return {m.discipline: "" if m.offerings else say(m.why) for m in missing}
    return None


@transaction.atomic
def _record_outcomes(request: Request, student: models.Student, form: HistoryForm) -> None:
    take_turn()
    disciplines, outcome = form.cleaned_data["disciplines"], form.cleaned_data["outcome"]
    student.history.filter(discipline__in=disciplines).delete()
    if outcome != "none":
        models.HistoryEntry.objects.bulk_create(
            models.HistoryEntry(student=student, discipline=d, outcome=outcome) for d in disciplines
        )
    label = dict(form.fields["outcome"].choices)[outcome]  # type: ignore[attr-defined]
    change = [[_("History"), "", f"{label}: {', '.join(map(str, disciplines))}"]]
    models.Change.objects.create(
        model="student", record=student.pk, author=str(request.user), fields=change
    )
    data_changed()
    messages.success(request, _("Saved."))


def personal_data_file(student: models.Student) -> HttpResponse:
    content = json.dumps(privacy.personal_data(student), ensure_ascii=False, indent=1, default=str)
    return download(content.encode(), f"{student.code}.json", "application/json")


@planners
def export_data(request: Request, pk: int) -> HttpResponse:
    return personal_data_file(_student(request, pk))


@administrators
def erase(request: Request, pk: int) -> HttpResponse:
    student = _student(request, pk)
    if request.method == "POST":
        privacy.erase(student)
        messages.success(request, _("The student's data was erased."))
        return redirect("student-list")
    return render(request, "records/erase.html", {"student": student})
