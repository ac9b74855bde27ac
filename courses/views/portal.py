"""What students and professors see: only what is published, and only their own."""

import secrets
from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.db.models import QuerySet
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from courses import models
from courses.accounts.access import Request, allow
from courses.accounts.invitations import public_address
from courses.db.prepared import prepared
from courses.exporting.calendar import calendar_file
from courses.exporting.sheets import download
from courses.exporting.timetable import part_workbook
from courses.forms.people import AvailabilityForm
from courses.scheduling.agenda import Agenda, agenda_of
from courses.scheduling.choices import owed_and_missing
from courses.scheduling.versions import lock_term
from courses.views.records import saving
from courses.views.students import personal_data_file

people = allow(models.Role.STUDENT, models.Role.PROFESSOR)
students = allow(models.Role.STUDENT)
professors = allow(models.Role.PROFESSOR)
NoteForm = forms.modelform_factory(models.Response, fields=["note"])
_CALENDAR = "text/calendar; charset=utf-8"


@prepared
def _responses(term: int, student: int) -> QuerySet[models.Response]:
    return models.Response.objects.filter(term=term, student=student)[:5]


def _role(request: Request) -> models.Role:
    """Whose week a page shows. Someone who both studies and teaches asks for the second."""
    roles = request.user.roles
    asked = request.GET.get("as") == models.Role.PROFESSOR and models.Role.PROFESSOR in roles
    return (
        models.Role.STUDENT if models.Role.STUDENT in roles and not asked else models.Role.PROFESSOR
    )


def _agenda(request: Request, role: models.Role) -> Agenda:
    agenda = agenda_of(request.user, request.term, role)
    if agenda is None:
        raise Http404
    return agenda


@allow(models.Role.STUDENT, models.Role.PROFESSOR, needs_term=False)
def my_week(request: Request) -> HttpResponse:
    role = _role(request)
    agenda = request.term and agenda_of(request.user, request.term, role)
    context: dict[str, Any] = {"agenda": agenda, "role": role.value}
    if agenda and agenda.grade:
        responses = _responses(request.term.pk, agenda.grade.student_id)
        context |= {
            "responses": responses,
            "word": next((r for r in responses if not r.outdated), None),
        }
    if agenda and request.user.feed_secret:
        context["feed"] = public_address(request, reverse("feed", args=[request.user.feed_secret]))
    return render(request, "portal/week.html", context)


@students
def my_missing(request: Request) -> HttpResponse:
    agenda = _agenda(request, models.Role.STUDENT)
    assert agenda.grade is not None
    owed = owed_and_missing(agenda.version, agenda.grade, list(agenda.version.classes.all()))
    return render(request, "portal/missing.html", {"owed": owed})


@students
@require_POST
def respond(request: Request) -> HttpResponse:
    form, approved = NoteForm(request.POST), "approve" in request.POST
    with transaction.atomic():
        lock_term(request.term.pk)
        agenda = _agenda(request, models.Role.STUDENT)
        assert agenda.grade is not None
        if request.POST.get("seen") != agenda.digest:
            messages.error(
                request, _("Your grade has just changed. Look at it again before you answer.")
            )
        elif not form.is_valid() or not (approved or form.cleaned_data["note"]):
            messages.error(
                request, _("Say what you would like changed, in up to 2,000 characters.")
            )
        else:
            request.term.responses.create(
                student=request.user.student,
                approved=approved,
                note=form.cleaned_data["note"],
            )
            messages.success(
                request, _("Your grade is approved.") if approved else _("Your request was sent.")
            )
    return redirect("my-week")


@students
def my_data(request: Request) -> HttpResponse:
    return personal_data_file(get_object_or_404(models.Student, user=request.user))


@professors
def my_classes(request: Request) -> HttpResponse:
    agenda = _agenda(request, models.Role.PROFESSOR)
    lists: dict[str, list[tuple[str, ...]]] = {item.uid: [] for item in agenda.classes}
    for uids, *student in agenda.version.grades.exclude(code="").values_list(
        "classes", "name", "code", "cohort"
    ):
        for uid in lists.keys() & uids.keys():
            lists[uid].append(tuple(student))
    return render(
        request,
        "portal/classes.html",
        {"classes": [(item, lists[item.uid]) for item in agenda.classes]},
    )


@professors
def my_availability(request: Request) -> HttpResponse:
    """For the newest term in which the professor teaches, which is usually not yet published."""
    contract = (
        models.Contract.objects.filter(professor__user=request.user).order_by("-term").first()
    )
    if contract is None:
        return render(request, "portal/availability.html")
    request.term, deadline = contract.term, contract.term.availability_deadline
    is_open = deadline is not None and timezone.localdate() <= deadline
    with saving(request):
        form = AvailabilityForm(request, contract.professor)
        if request.method == "POST" and not is_open:
            messages.error(
                request, _("The deadline has passed. Ask the coordinator to make the change.")
            )
        elif form.commit():
            messages.success(request, _("Saved."))
            return redirect(request.path)
    return render(
        request,
        "portal/availability.html",
        {"form": form, "is_open": is_open, "contract": contract},
    )


@people
def my_file(request: Request, kind: str) -> HttpResponse:
    agenda = _agenda(request, _role(request))
    if kind == "print":
        return render(
            request, "versions/print.html", {"version": agenda.version, "grids": [agenda.grid]}
        )
    if kind == "excel":
        return download(part_workbook(agenda.version, [agenda.grid]), f"{request.term}.xlsx")
    return download(calendar_file([agenda]), f"{request.term}.ics", _CALENDAR)


@people
@require_POST
def renew_feed(request: Request) -> HttpResponse:
    """Either way, the old address stops working."""
    request.user.feed_secret = "" if "revoke" in request.POST else secrets.token_urlsafe(24)
    request.user.save(update_fields=["feed_secret"])
    return redirect(reverse("my-week", query=request.GET, fragment="take"))


@never_cache
def feed(request: HttpRequest, secret: str) -> HttpResponse:
    """Calendar programs cannot log in, so the secret in the address is what identifies the
    person."""
    user = get_object_or_404(models.User, feed_secret=secret, is_active=True)
    agendas = [
        agenda
        for term in models.Term.objects.all()[:4]
        for role in (models.Role.STUDENT, models.Role.PROFESSOR)
        if role in user.roles and (agenda := agenda_of(user, term, role))
    ]
    return HttpResponse(calendar_file(agendas), content_type=_CALENDAR)
