"""What people take with them: their week, calendar feed, class lists and personal data."""

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from courses.accounts import calendar_secrets
from courses.accounts.permissions import Request, allow
from courses.dates.timeline import timeline_of
from courses.enrolment.published_week import Agenda, agenda_of, agenda_on, lessons_in
from courses.exporting.calendar import calendar_file, feed_file
from courses.exporting.diary import dates_workbook
from courses.exporting.sheets import download
from courses.exporting.version_workbooks import part_workbook, rosters_workbook
from courses.forms.request_fields import asked_day
from courses.models import Role, Student
from courses.views.portal.week import shown_role
from courses.views.students.histories import personal_data_file

_CALENDAR = "text/calendar; charset=utf-8"


def _agenda_on_the_day(request: Request, role: Role) -> Agenda:
    agenda = agenda_on(request.user, request.term, role, asked_day(request.GET))
    if agenda is None:
        raise Http404
    return agenda


@allow(Role.STUDENT)
def my_data(request: Request) -> HttpResponse:
    return personal_data_file(get_object_or_404(Student, user=request.user))


@allow(Role.PROFESSOR)
def my_classes(request: Request) -> HttpResponse:
    """Show the class lists. `export` asks for Excel: of the class with that uid, or else of all."""
    agenda = _agenda_on_the_day(request, Role.PROFESSOR)
    lists = agenda.class_lists()
    if uid := request.GET.get("export"):
        lists = [(item, grades) for item, grades in lists if item.uid == uid]
        if not lists:
            raise Http404
    if "export" in request.GET:
        name = lists[0][0] if uid else _("Class lists")
        return download(rosters_workbook(lists), f"{request.term} {name}.xlsx")
    classes = [(item, grades, sum(one.weight for one in grades)) for item, grades in lists]
    return render(request, "portal/classes.html", {"version": agenda.version, "classes": classes})


@allow(Role.STUDENT, Role.PROFESSOR)
def my_file(request: Request, kind: str) -> HttpResponse:
    """Send the person's week as a page to print, an Excel file or a calendar file."""
    role, timeline = shown_role(request), timeline_of(request.term)
    lessons = lessons_in(timeline, request.user, role) if timeline else []
    if kind == "calendar":
        if not lessons:
            _agenda_on_the_day(request, role)  # a 404, unless they have at least a usual week
        content = calendar_file(request.user, [request.term], [role])
        return download(content, f"{request.term}.ics", _CALENDAR)
    if kind == "excel" and lessons and not agenda_of(request.user, request.term, role):
        return download(dates_workbook(lessons), f"{request.term}.xlsx")
    agenda = _agenda_on_the_day(request, role)
    if kind == "excel":
        content = part_workbook(agenda.version, [agenda.grid], lessons)
        return download(content, f"{request.term}.xlsx")
    context = {"version": agenda.version, "grids": [agenda.grid]}
    return render(request, "timetable/print.html", context)


@allow(Role.STUDENT, Role.PROFESSOR)
@require_POST
def renew_feed(request: Request) -> HttpResponse:
    if "revoke" in request.POST:
        calendar_secrets.revoke(request.user)
    else:
        calendar_secrets.renew(request.user)
    return redirect(reverse("my-week", query=request.GET, fragment="take"))


@never_cache
def feed(request: HttpRequest, secret: str) -> HttpResponse:
    """Send a calendar feed. Nobody is logged in: the secret in the address says whose it is."""
    user = calendar_secrets.owner(secret)
    if user is None:
        raise Http404
    return HttpResponse(feed_file(user), content_type=_CALENDAR)
