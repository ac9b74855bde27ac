"""The home page: the term's state, and either the form that generates or a run's progress."""

from typing import Any

from django.db.models import QuerySet, Sum
from django.http import HttpResponse
from django.shortcuts import redirect, render

from courses import models
from courses.accounts.permissions import Request, anyone
from courses.curriculum.owed_and_passed import without_a_pass
from courses.forms.generate import GenerateForm
from courses.jobs import queues
from courses.problem.finding_links import outdated_lessons, pack_finding
from courses.problem.term_data import TermData, term_data, term_outline
from courses.rollover.expected_entrants import still_expected
from courses.runs import starting
from courses.versions.storing import published_version
from courses.views.home.first_term import welcome
from courses.views.search_stage import stage_text
from solver.diagnosis import check_readiness

_MOST_STUDENTS_READ = 5_000


@anyone
def home(request: Request) -> HttpResponse:
    if not request.user.is_planner:
        return redirect("my-week")
    if request.term is None:
        return welcome(request)
    return render_home(request, GenerateForm(request.term, request.access))


def render_home(request: Request, form: GenerateForm) -> HttpResponse:
    term = request.term
    run = term.runs.first()
    students = _active_enrolments(term).aggregate(all=Sum("student__weight", default=0))["all"]
    context: dict[str, Any] = {
        "form": form,
        "run": run,
        "latest": term.versions.first(),
        "published": published_version(term),
        "counts": {
            "cohorts": term.cohorts.count(),
            "offerings": term.offerings.count(),
            "professors": term.contracts.count(),
            "students": students,
        },
    }
    if run and run.is_active:
        return render(request, "home/home.html", context | progress_context(run))
    data = _data_to_check(term, students)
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


def _active_enrolments(term: models.Term) -> QuerySet[models.Enrolment]:
    return term.enrolments.filter(student__status=models.Student.Status.ACTIVE)


def _data_to_check(term: models.Term, students: int) -> TermData:
    """Read the term. Its students are slow to read, and matter only if a room can be too small."""
    outline = term_outline(term)
    has_sizes = any(room.capacity is not None for room in outline.problem.rooms.values())
    return term_data(term) if has_sizes and students <= _MOST_STUDENTS_READ else outline


def progress_context(run: models.Run) -> dict[str, Any]:
    attempt = starting.progress_of(run)
    has_students = _active_enrolments(run.term).exists()
    name = attempt.stage if attempt and attempt.state == models.State.RUNNING else None
    has_choices = name == "" and run.term.offerings.filter(optional=True).exists()
    return {
        "run": run,
        "attempt": attempt,
        "stage": stage_text(name, starting.QUEUE, has_students, has_choices),
        "has_students": has_students,
        "obstacle": queues.obstacle(starting.QUEUE),
    }
