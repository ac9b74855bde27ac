"""Starting a run that generates or repairs a timetable, following it, and stopping it."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from courses import models
from courses.accounts.permissions import Request, planners, version_for
from courses.forms.generate import GenerateForm
from courses.forms.request_fields import whole_numbers
from courses.jobs.stopping_searches import request_stop
from courses.operations.recovery import recover
from courses.runs import starting
from courses.views.form_pages import showing_refusal
from courses.views.home.home_page import progress_context, render_home
from solver import Settings


def _start(request: Request, settings: Settings, **options: Any) -> HttpResponse:
    if not request.access.course_ids:
        raise PermissionDenied
    with showing_refusal(request):
        starting.start_run(request.term, request.user, settings, **options)
    return redirect("home")


@planners
@require_POST
def generate(request: Request) -> HttpResponse:
    form = GenerateForm(request.term, request.access, request.POST)
    if not form.is_valid():
        return render_home(request, form)
    base, ticked = form.cleaned_data.get("base"), form.cleaned_data.get("courses", ())
    base, courses = starting.scope(request.term, request.access, base, ticked)
    attempts = form.cleaned_data.get("attempts", 1)
    return _start(request, form.settings, attempts=attempts, base=base, courses=courses)


@planners
@require_POST
def repair(request: Request, pk: int) -> HttpResponse:
    version = version_for(request, pk)
    courses = starting.repair_scope(request.access, whole_numbers(request.POST.getlist("course")))
    settings = Settings(seconds=starting.REPAIR_SECONDS)
    return _start(request, settings, base=version, repair=True, courses=courses)


@planners
def progress(request: Request, pk: int) -> HttpResponse:
    """Send the home page a run's progress, twice a second. Once the run is over, reload it."""
    recover()
    run = get_object_or_404(models.Run, pk=pk)
    if not run.is_active:
        return HttpResponseClientRefresh()
    return render(request, "home/progress.html", progress_context(run))


@planners
@require_POST
def stop(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(models.Run, pk=pk)
    if not request.access.may_stop(run):
        raise PermissionDenied
    request_stop(run)
    return redirect("home")
