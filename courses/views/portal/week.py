"""A student's or a professor's own week, and what a student answers to their grade."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from courses.accounts.invitations import public_address
from courses.accounts.permissions import Request, allow
from courses.dates.timeline import timeline_of
from courses.dates.today_and_this_week import today_in
from courses.dates.week_sheet import WeekSheet, week_around
from courses.enrolment import approvals
from courses.enrolment.grade_sheet import GradeSheet
from courses.enrolment.published_week import Agenda, agenda_of, agenda_on, lessons_in
from courses.forms.request_fields import asked_day
from courses.models import Response, Role
from courses.views.form_pages import showing_refusal

NoteForm = forms.modelform_factory(Response, fields=["note"])


def shown_role(request: Request) -> Role:
    """The role whose week a page shows. Someone who both studies and teaches sees the student's,
    unless they ask for the other."""
    roles = request.user.roles
    if Role.PROFESSOR in roles and request.GET.get("as") == Role.PROFESSOR:
        return Role.PROFESSOR
    return Role.STUDENT if Role.STUDENT in roles else Role.PROFESSOR


def _students_agenda(request: Request) -> Agenda:
    """The student's latest published week, which is the one that they answer."""
    agenda = agenda_of(request.user, request.term, Role.STUDENT)
    if agenda is None:
        raise Http404
    return agenda


def _by_dates(request: Request, role: Role, agenda: Agenda | None) -> dict[str, Any]:
    """The template's context for a week of real dates. It is empty if the person has no lessons.
    One who is not in the latest publication may still have had some, or may be a substitute."""
    timeline = timeline_of(request.term, agenda.version if agenda else None)
    if timeline is None:
        return {}
    if agenda and "usual" in request.GET:
        return {"has_dates": True, "shown_day": agenda.version.first_day}
    week, its_days = week_around(timeline, asked_day(request.GET))
    sheet = WeekSheet(timeline, week, lessons_in(its_days, request.user, role, agenda))
    context = {"has_dates": True, "sheet": sheet, "shown_day": its_days.last}
    if agenda:
        return context
    lessons = lessons_in(timeline, request.user, role)
    if not lessons:
        return {}
    last_day = lessons[-1].day
    shown_day = min(its_days.last, last_day)
    has_usual_week = agenda_on(request.user, request.term, role, shown_day) is not None
    return dict(context, last_day=last_day, shown_day=shown_day, has_usual_week=has_usual_week)


@allow(Role.STUDENT, Role.PROFESSOR, needs_term=False)
def my_week(request: Request) -> HttpResponse:
    role = shown_role(request)
    agenda = agenda_of(request.user, request.term, role) if request.term else None
    context: dict[str, Any] = {"agenda": agenda, "role": role.value, "has_usual_week": bool(agenda)}
    if request.term:
        context |= _by_dates(request, role, agenda)
        later = request.terms[: request.terms.index(request.term)]
        context["next_term"] = next((t for t in later if agenda_of(request.user, t, role)), None)
    if agenda and "has_dates" not in context:
        context["today"] = today_in(request.term)
    if agenda and agenda.version.first_day and agenda.changed_from:
        context["is_coming"] = agenda.changed_from > timezone.localdate()
    if agenda and agenda.grade:
        recent = approvals.recent(request.term, request.user.student)
        context["last_response"] = approvals.current_response(recent)
        context["current_requests"], context["earlier_answers"] = approvals.current_and_past(recent)
    if request.user.feed_secret:
        context["feed"] = public_address(request, reverse("feed", args=[request.user.feed_secret]))
    return render(request, "portal/week.html", context)


@allow(Role.STUDENT)
def my_missing(request: Request) -> HttpResponse:
    """Say why each discipline that is due is not in the grade, when the week's page asks."""
    agenda = _students_agenda(request)
    assert agenda.grade is not None
    sheet = GradeSheet.of(agenda.version, agenda.grade)
    return render(request, "portal/missing.html", {"sheet": sheet})


@allow(Role.STUDENT)
@require_POST
def respond(request: Request) -> HttpResponse:
    _students_agenda(request)
    form, approved = NoteForm(request.POST), "approve" in request.POST
    note = form.cleaned_data["note"] if form.is_valid() else None
    with showing_refusal(request):
        approvals.respond(request.user, request.term, request.POST.get("seen", ""), approved, note)
        done = _("Your grade is approved.") if approved else _("Your request was sent.")
        messages.success(request, done)
    return redirect("my-week")
