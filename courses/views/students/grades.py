"""A version's students, and one student's grade."""

from functools import partial

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBadRequest
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from django.views.decorators.http import require_POST

from courses import models
from courses.accounts.permissions import Request, planners, version_for
from courses.display.grids import grade_grid
from courses.editor.draft_edits import editing
from courses.enrolment import approvals
from courses.enrolment.changing_a_grade import GradeChange, UnannouncedDropError, choose
from courses.enrolment.grade_sheet import GradeSheet
from courses.errors import RefusedError
from courses.exporting.sheets import download
from courses.exporting.version_workbooks import student_workbook
from courses.forms.grade_choices import ChoiceForm
from courses.tables.filters import GradeFilter
from courses.tables.listing import queryset_listing
from courses.tables.records import GradeTable


def grade_link(grade: models.Grade) -> str | None:
    """The address of a grade's page. That of an erased student has none."""
    return reverse("grade", args=[grade.version_id, grade.student_id]) if grade.student_id else None


@planners
def grade_list(request: Request, pk: int) -> HttpResponse:
    version = version_for(request, pk)
    return queryset_listing(
        request,
        "students/grades.html",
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
    if "excel" in request.GET:
        return download(student_workbook(version, row), f"{version.term} {row.code}.xlsx")
    sheet = GradeSheet.of(version, row)
    grid = grade_grid(version.clock, row, sheet.classes)
    if "print" in request.GET:
        return render(request, "timetable/print.html", {"version": version, "grids": [grid]})
    context = {
        "version": version,
        "tab": "students",
        "grade": row,
        "grid": grid,
        "sheet": sheet,
        "choices": version.term.choices.filter(student=student).select_related("discipline"),
        "open_request": approvals.unanswered(version.term).filter(student=student).first(),
    }
    return render(request, "students/grade.html", context)


@planners
@require_POST
def change_grade(request: Request, pk: int, student: int) -> HttpResponse:
    """Make one choice in a draft's grade. One that would drop more than its button said is shown
    first, and made only when the user sends it again."""
    version, row = _grade(request, pk, student)
    form = ChoiceForm(request.POST)
    if not form.is_valid() or row.student is None:
        return HttpResponseBadRequest()
    edition = form.cleaned_data["edition"]
    try:
        with editing(version, edition, request.access) as draft:
            change = choose(draft, row.student, form.step, form.announced)
    except UnannouncedDropError as surprise:
        version.refresh_from_db()
        context = {"version": version, "tab": "students", "grade": row, "edition": edition}
        context |= {"step": form.step, "change": surprise.change}
        return render(request, "students/confirm_choice.html", context)
    except RefusedError as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, _outcome(change))
    return redirect("grade", pk, student)


def _outcome(change: GradeChange) -> str:
    lines = [_("In: %(class)s") % {"class": item} for item in change.added]
    lines += [_("Out: %(class)s") % {"class": item} for item in change.dropped]
    if change.unseated:
        text = ngettext(
            "%(count)s other student loses the seat.",
            "%(count)s other students lose their seats.",
            change.unseated,
        )
        lines.append(text % {"count": change.unseated})
    return "\n".join(lines) or _("Saved. The grade has the same classes.")
