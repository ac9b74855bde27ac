"""What students and professors see: only what is published, and only their own."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from courses import models
from courses.accounts import feeds
from courses.accounts.access import Request, allow
from courses.accounts.invitations import public_address
from courses.dates.timeline import timeline_of
from courses.dates.week_sheet import WeekSheet, week_around
from courses.display.today import today_in
from courses.enrolment import approvals
from courses.enrolment.grade_sheet import GradeSheet
from courses.enrolment.published_week import Agenda, agenda_of, agenda_on, lessons_in
from courses.errors import RefusedError
from courses.exporting.calendar import calendar_file, feed_file
from courses.exporting.diary import dates_workbook
from courses.exporting.sheets import download
from courses.exporting.version_workbooks import part_workbook, rosters_workbook
from courses.forms.people import AvailabilityForm
from courses.forms.request_fields import asked_day
from courses.records import availability_window
from courses.views.form_pages import saving
from courses.views.students.histories import personal_data_file

people = allow(models.Role.STUDENT, models.Role.PROFESSOR)
students = allow(models.Role.STUDENT)
professors = allow(models.Role.PROFESSOR)
NoteForm = forms.modelform_factory(models.Response, fields=["note"])
_CALENDAR = "text/calendar; charset=utf-8"


def _role(request: Request) -> models.Role:
    """Whose week a page shows. Someone who both studies and teaches sees the student's, unless
    they ask for the other."""
    roles = request.user.roles
    if models.Role.PROFESSOR in roles and request.GET.get("as") == models.Role.PROFESSOR:
        return models.Role.PROFESSOR
    return models.Role.STUDENT if models.Role.STUDENT in roles else models.Role.PROFESSOR


def _agenda(request: Request, role: models.Role) -> Agenda:
    """The latest, which is the one that a student answers."""
    return _or_404(agenda_of(request.user, request.term, role))


def _agenda_on_the_day(request: Request, role: models.Role) -> Agenda:
    return _or_404(agenda_on(request.user, request.term, role, asked_day(request.GET)))


def _or_404(agenda: Agenda | None) -> Agenda:
    if agenda is None:
        raise Http404
    return agenda


def _by_dates(request: Request, role: models.Role, agenda: Agenda | None) -> dict[str, Any]:
    """What the page says of real dates: nothing, unless the person has lessons on some. Someone
    who is not in the latest publication may still have had them, or may stand in for another."""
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
    return context | {
        "last_day": last_day,
        "shown_day": shown_day,
        "has_usual_week": has_usual_week,
    }


@allow(models.Role.STUDENT, models.Role.PROFESSOR, needs_term=False)
def my_week(request: Request) -> HttpResponse:
    role = _role(request)
    agenda = agenda_of(request.user, request.term, role) if request.term else None
    context: dict[str, Any] = {"agenda": agenda, "role": role.value, "has_usual_week": bool(agenda)}
    if request.term:
        context |= _by_dates(request, role, agenda)
    if agenda and "has_dates" not in context:
        context["today"] = today_in(request.term)
    if agenda and agenda.version.first_day and agenda.changed_from:
        context["is_coming"] = agenda.changed_from > timezone.localdate()
    if agenda and agenda.grade:
        recent = approvals.recent(request.term, request.user.student)
        context["word"] = approvals.current_response(recent)
        context["current_requests"], context["earlier_answers"] = approvals.current_and_past(recent)
    if request.term:
        later = request.terms[: request.terms.index(request.term)]
        context["next_term"] = next((t for t in later if agenda_of(request.user, t, role)), None)
    if request.user.feed_secret:
        context["feed"] = public_address(request, reverse("feed", args=[request.user.feed_secret]))
    return render(request, "portal/week.html", context)


@students
def my_missing(request: Request) -> HttpResponse:
    """Why each discipline that is due is not in the grade. The week's page loads it when asked."""
    agenda = _agenda(request, models.Role.STUDENT)
    assert agenda.grade is not None
    sheet = GradeSheet.of(agenda.version, agenda.grade)
    return render(request, "portal/missing.html", {"sheet": sheet})


@students
@require_POST
def respond(request: Request) -> HttpResponse:
    _agenda(request, models.Role.STUDENT)
    form, approved = NoteForm(request.POST), "approve" in request.POST
    note = form.cleaned_data["note"] if form.is_valid() else None
    try:
        approvals.respond(request.user, request.term, request.POST.get("seen", ""), approved, note)
    except RefusedError as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(
            request, _("Your grade is approved.") if approved else _("Your request was sent.")
        )
    return redirect("my-week")


@students
def my_data(request: Request) -> HttpResponse:
    return personal_data_file(get_object_or_404(models.Student, user=request.user))


@professors
def my_classes(request: Request) -> HttpResponse:
    """`export` asks for Excel: of the class with that uid, or if it is empty, of all."""
    agenda = _agenda_on_the_day(request, models.Role.PROFESSOR)
    lists = agenda.class_lists()
    if uid := request.GET.get("export"):
        lists = [(item, grades) for item, grades in lists if item.uid == uid]
        if not lists:
            raise Http404
    if "export" in request.GET:
        name = lists[0][0] if uid else _("Class lists")
        return download(rosters_workbook(lists), f"{request.term} {name}.xlsx")
    context = {
        "version": agenda.version,
        "classes": [(item, grades, sum(one.weight for one in grades)) for item, grades in lists],
    }
    return render(request, "portal/classes.html", context)


@professors
def my_availability(request: Request) -> HttpResponse:
    """`term` asks for one term's. The form names it, since a later term may open meanwhile."""
    contracts = availability_window.contracts_of(request.user)
    if asked := request.GET.get("term"):
        shown = [contract for contract in contracts if str(contract.term_id) == asked]
    else:
        shown = contracts
    if not shown:
        return render(request, "portal/availability.html", {"is_asked": bool(asked)})
    contract = shown[0]
    request.term = contract.term
    is_open = availability_window.is_open(contract.term)
    with saving(request):
        form = AvailabilityForm(request, contract.professor)
        if request.method == "POST" and not is_open:
            messages.error(
                request, _("The deadline has passed. Ask the coordinator to make the change.")
            )
        elif form.commit():
            messages.success(request, _("Saved."))
            return redirect(request.get_full_path())
    others = [
        one.term for one in contracts if one != contract and availability_window.is_open(one.term)
    ]
    context = {"form": form, "is_open": is_open, "contract": contract, "other_terms": others}
    return render(request, "portal/availability.html", context)


@people
def my_file(request: Request, kind: str) -> HttpResponse:
    """The person's week to print, or as an Excel or a calendar file."""
    role, timeline = _role(request), timeline_of(request.term)
    lessons = lessons_in(timeline, request.user, role) if timeline else []
    if kind == "calendar" and lessons:
        return _calendar_download(request, role)
    if kind == "excel" and lessons and not agenda_of(request.user, request.term, role):
        return download(dates_workbook(lessons), f"{request.term}.xlsx")
    agenda = _agenda_on_the_day(request, role)
    if kind == "print":
        return render(
            request, "timetable/print.html", {"version": agenda.version, "grids": [agenda.grid]}
        )
    if kind == "excel":
        return download(
            part_workbook(agenda.version, [agenda.grid], lessons), f"{request.term}.xlsx"
        )
    return _calendar_download(request, role)


def _calendar_download(request: Request, role: models.Role) -> HttpResponse:
    content = calendar_file(request.user, [request.term], [role])
    return download(content, f"{request.term}.ics", _CALENDAR)


@people
@require_POST
def renew_feed(request: Request) -> HttpResponse:
    if "revoke" in request.POST:
        feeds.revoke(request.user)
    else:
        feeds.renew(request.user)
    return redirect(reverse("my-week", query=request.GET, fragment="take"))


@never_cache
def feed(request: HttpRequest, secret: str) -> HttpResponse:
    """Nobody is logged in here: the secret in the address says who is asking."""
    user = feeds.owner(secret)
    if user is None:
        raise Http404
    return HttpResponse(feed_file(user), content_type=_CALENDAR)
