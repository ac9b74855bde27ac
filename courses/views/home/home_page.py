"""The home page: the term's state, the button, and a run's progress."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Sum
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from courses import models
from courses.accounts.access import Request, anyone, planners, version_for
from courses.curriculum.histories import without_a_pass
from courses.display import labels
from courses.errors import RefusedError
from courses.forms.generate import GenerateForm
from courses.forms.request_fields import RowNumbersField, valid_values
from courses.jobs import queues
from courses.jobs.searches import request_stop
from courses.operations.recovery import recover
from courses.problem.finding_links import outdated_lessons, pack_finding
from courses.problem.term_data import TermData, term_data, term_outline
from courses.rollover.entrants import still_expected
from courses.runs import starting
from courses.versions.storing import published_version
from courses.views.home.first_term import welcome
from solver import Settings
from solver.diagnosis import check_readiness

_MOST_STUDENTS_READ = 5_000


class RepairForm(forms.Form):
    course = RowNumbersField()


@anyone
def home(request: Request) -> HttpResponse:
    if not request.user.is_planner:
        return redirect("my-week")
    if request.term is None:
        return welcome(request)
    return _home(request, GenerateForm(request.term, request.access))


def _home(request: Request, form: GenerateForm) -> HttpResponse:
    term = request.term
    run = term.runs.first()
    context: dict[str, Any] = {
        "form": form,
        "run": run,
        "latest": term.versions.first(),
        "published": published_version(term),
        "counts": {
            "cohorts": term.cohorts.count(),
            "offerings": term.offerings.count(),
            "professors": term.contracts.count(),
            "students": term.enrolments.filter(
                student__status=models.Student.Status.ACTIVE
            ).aggregate(all=Sum("student__weight", default=0))["all"],
        },
    }
    if run and run.is_active:
        return render(request, "home/home.html", context | _progress(run))
    data = _data_to_check(term, context["counts"]["students"])
    found = [*check_readiness(data.problem), *outdated_lessons(data)]
    findings = [pack_finding(data, finding) for finding in found]
    waiting = still_expected(term, request.access.course_ids)
    context |= {
        "blocked": [finding for finding in findings if finding["blocking"]],
        "warnings": [finding for finding in findings if not finding["blocking"]],
        "without_a_pass": 0 if term.earlier_periods_passed else without_a_pass(term).count(),
        "expected_entrants": list(waiting.items()),
        "entrants_awaited": waiting.total(),
        "obstacle": queues.obstacle(starting.QUEUE),
    }
    return render(request, "home/home.html", context)


def _data_to_check(term: models.Term, students: int) -> TermData:
    """Students are slow to read, and are needed only to tell that a class outgrows its room."""
    outline = term_outline(term)
    has_sizes = any(room.capacity is not None for room in outline.problem.rooms.values())
    return term_data(term) if has_sizes and students <= _MOST_STUDENTS_READ else outline


def _progress(run: models.Run) -> dict[str, Any]:
    attempt = starting.progress_of(run)
    has_students = run.term.enrolments.filter(student__status=models.Student.Status.ACTIVE).exists()
    stage = _("Waiting for a worker")
    if attempt and attempt.state == models.State.RUNNING:
        stage = labels.stage(attempt.stage, has_students)
        if not attempt.stage and run.term.offerings.filter(optional=True).exists():
            stage = str(labels.PREPARING_CHOICES)
    elif queues.is_preparing(starting.QUEUE):
        stage = _("Preparing the search. After an installation this takes about a minute")
    return {
        "run": run,
        "attempt": attempt,
        "stage": stage,
        "has_students": has_students,
        "obstacle": queues.obstacle(starting.QUEUE),
    }


def _start(request: Request, settings: Settings, **options: Any) -> HttpResponse:
    if not request.access.course_ids:
        raise PermissionDenied
    try:
        starting.start_run(request.term, request.user, settings, **options)
    except RefusedError as refusal:
        messages.error(request, str(refusal))
    return redirect("home")


@planners
@require_POST
def generate(request: Request) -> HttpResponse:
    form = GenerateForm(request.term, request.access, request.POST)
    if not form.is_valid():
        return _home(request, form)
    base, courses = starting.scope(
        request.term,
        request.access,
        form.cleaned_data.get("base"),
        form.cleaned_data.get("courses", ()),
    )
    attempts = form.cleaned_data.get("attempts", 1)
    return _start(request, form.settings, attempts=attempts, base=base, courses=courses)


@planners
@require_POST
def repair(request: Request, pk: int) -> HttpResponse:
    version = version_for(request, pk)
    ticked = valid_values(RepairForm(request.POST))["course"]
    courses = starting.repair_scope(request.access, ticked)
    return _start(
        request,
        Settings(seconds=starting.REPAIR_SECONDS),
        base=version,
        repair=True,
        courses=courses,
    )


@planners
def progress(request: Request, pk: int) -> HttpResponse:
    """The home page asks for this twice a second, and is loaded again when the run is over."""
    recover()
    run = get_object_or_404(models.Run, pk=pk)
    if not run.is_active:
        return HttpResponseClientRefresh()
    return render(request, "home/progress.html", _progress(run))


@planners
@require_POST
def stop(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(models.Run, pk=pk)
    if not request.access.may_stop(run):
        raise PermissionDenied
    request_stop(run)
    return redirect("home")
