"""What students say of their grades, and the page on which a request is handled."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from courses import models
from courses.accounts.invitations import public_address
from courses.accounts.permissions import Request, follow_term, planners
from courses.dates.publication_in_force import is_waiting
from courses.display.grids import grade_grid
from courses.enrolment import approvals
from courses.enrolment.amending_a_published_grade import Amendment
from courses.enrolment.answering_requests import answer_request, published_grade
from courses.enrolment.changing_a_grade import Step
from courses.errors import RefusedError
from courses.forms.grade_choices import as_query, steps_in
from courses.models.times_and_breaks import day_name
from courses.notifications import timetable_news
from courses.tables.filters import ApprovalFilter
from courses.tables.listing import queryset_listing
from courses.tables.records import ApprovalTable
from courses.versions.storing import published_version
from courses.views.students.grades import grade_link

AnswerForm = forms.modelform_factory(models.Response, fields=["answer"])
_REQUESTS_SHOWN = 20


@planners
def approval_list(request: Request) -> HttpResponse:
    version = published_version(request.term)
    if version is None:
        return render(request, "students/approvals.html")
    rows = approvals.with_approval_status(request.access.grades(version), request.term)
    waiting = request.access.own(approvals.unanswered(request.term), "student__course")
    return queryset_listing(
        request,
        "students/approvals.html",
        rows,
        table=ApprovalTable,
        searched=("name", "code", "cohort"),
        cohort_field="cohort",
        filters=ApprovalFilter,
        link=lambda row: reverse("request", args=[row.request]) if row.request else grade_link(row),
        title=_("Approvals"),
        published=version,
        counts=dict(rows.order_by().values_list("answer").annotate(Count("pk"))),
        requests=waiting.count(),
        waiting=waiting.select_related("student")[:_REQUESTS_SHOWN],
    )


def _students_request(request: Request, pk: int) -> models.Response:
    rows = request.access.own(models.Response.objects.filter(approved=False), "student__course")
    response = get_object_or_404(rows.select_related("student", "term"), pk=pk)
    follow_term(request, response.term)
    return response


@planners
def handle_request(request: Request, pk: int) -> HttpResponse:
    """Show a request, with the changes that the address tries out. None is stored yet."""
    return _page(request, _students_request(request, pk), steps_in(request.GET))


def _page(
    request: Request, response: models.Response, steps: list[Step], typed: str = ""
) -> HttpResponse:
    context = {
        "response": response,
        "earlier": response.student.responses.filter(term=response.term).exclude(pk=response.pk),
        "typed": typed,
        "sends_mail": settings.SENDS_MAIL,
        "is_told": timetable_news.is_told(response.student),
    }
    if grade := published_grade(response):
        context |= _trial(request, response, grade, [] if response.answer else steps)
    return render(request, "students/request.html", context)


def _trial(
    request: Request, response: models.Response, grade: models.Grade, steps: list[Step]
) -> dict[str, Any]:
    """Try the steps on the grade, for the page. While they are refused, the last is dropped."""
    try:
        amendment = Amendment(grade, steps, request.user)
    except RefusedError as refusal:
        return _trial(request, response, grade, steps[:-1]) | {"refusal": str(refusal)}
    sheet, week = amendment.sheet, grade.version.clock.week
    without_each = (as_query(steps[:n] + steps[n + 1 :]) for n in range(len(steps)))
    undoing = (reverse("request", args=[response.pk], query=query) for query in without_each)
    choices = response.student.choices.filter(term=response.term).select_related("discipline")
    if steps:
        choices = choices.filter(pk__in=[row.pk for row in amendment.choices.rows if row.pk])
    return {
        "version": grade.version,
        "is_waiting": is_waiting(grade.version),
        "grade": sheet.grade,
        "sheet": sheet,
        "grid": grade_grid(grade.version.clock, sheet.grade, sheet.classes),
        "amendment": amendment,
        "steps": steps,
        "tried": list(zip(amendment.labels, undoing, strict=True)),
        "choices": choices,
        "days": [(day, day_name(day)) for day in week.by_day(grade.version.clock.open_slots)],
    }


@planners
@require_POST
def answer(request: Request, pk: int) -> HttpResponse:
    """Publish the changes, if there are any, and answer."""
    response, steps = _students_request(request, pk), steps_in(request.POST)
    form = AnswerForm(request.POST)
    form.fields["answer"].required = True
    try:
        if not form.is_valid():
            raise RefusedError(_("Write the answer, in up to 2,000 characters."))
        text, seen = form.cleaned_data["answer"], request.POST.get("seen", "")
        site = public_address(request)
        amended = answer_request(response, request.user, text, site, steps, seen)
    except RefusedError as refusal:
        messages.error(request, str(refusal))
        response = _students_request(request, pk)  # as it is stored
        return _page(request, response, steps, typed=request.POST.get("answer", ""))
    done = _("The request of %(who)s is answered.")
    if amended:
        done = _("The new grade of %(who)s is published, and the request is answered.")
    messages.success(request, done % {"who": response.student})
    return redirect("approvals")
