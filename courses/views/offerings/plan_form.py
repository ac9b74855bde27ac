"""The pages that come before a plan: the demand, and the form with the candidates."""

from collections.abc import Collection
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRedirect

from courses import models
from courses.accounts.permissions import Request, planners
from courses.errors import RefusedError
from courses.forms.plan import PlanForm
from courses.jobs import queues
from courses.planning import starting
from courses.planning.baseline import usual_budget, usual_candidates
from courses.planning.candidates.candidate import Kind
from courses.planning.candidates.demand import students_needing
from courses.planning.candidates.survey import Survey, is_quick_to_survey, survey_of
from courses.planning.options import ClassSizes
from courses.planning.summary import uncounted_note
from courses.planning.validation import OptionsError
from courses.runs.starting import QUEUE
from courses.tables.demand import DemandTable, students_link
from courses.tables.listing import listing
from solver.text import fold


def tabs(request: Request, tab: str) -> dict[str, Any]:
    """What the heading of every page of planning needs."""
    latest = starting.plans_for(request.access).filter(term=request.term).first()
    return {"tab": tab, "latest_plan": latest}


def _waiting_page(
    request: Request, tab: str, courses: Collection[int], sizes: ClassSizes
) -> HttpResponse | None:
    """A page to show while a large college is surveyed, or None if there is no need to wait.

    That page asks for the same address by htmx, which makes the survey and then loads the real one.
    """
    if request.htmx:
        survey_of(request.term, courses, sizes)
        query = request.GET.copy()
        query["surveyed"] = "1"
        return HttpResponseClientRedirect(f"{request.path}?{query.urlencode()}")
    if "surveyed" in request.GET or is_quick_to_survey(request.term, courses, sizes):
        return None
    return render(request, "offerings/waiting.html", tabs(request, tab))


@planners
def plan_offerings(request: Request) -> HttpResponse:
    if not request.access.course_ids:
        return render(request, "offerings/no_course.html", tabs(request, "candidates"))
    is_sent = request.method == "POST"
    form = PlanForm(request.term, request.access, request.POST if is_sent else request.GET)
    if is_sent and "start" not in request.POST:
        more = request.POST.get("more", "")
        place = more if more in Kind.values else "candidates"
        return redirect(f"{reverse('plan-offerings')}?{form.query(more)}#{place}")
    courses = form.course_ids
    if not is_sent and (waiting := _waiting_page(request, "candidates", courses, form.sizes)):
        return waiting
    survey = survey_of(request.term, courses, form.sizes)
    listed = usual_candidates(request.term, survey, form.sizes.smallest, form.marked)
    survey = survey._replace(candidates=listed)
    form.check_marks(survey.candidates)
    if is_sent and form.is_valid():
        try:
            plan = starting.start_plan(request.term, request.access, form.options, courses)
        except OptionsError as error:
            form.add_error(error.field if error.field in form.fields else None, str(error))
        except RefusedError as refusal:
            form.add_error(None, str(refusal))
        else:
            return redirect("plan", plan.pk)
    return render(request, "offerings/candidates.html", _form_context(request, form, survey))


def _form_context(request: Request, form: PlanForm, survey: Survey) -> dict[str, Any]:
    today = usual_budget(request.term, form.course_ids)
    budget = form.fields["budget"]
    budget.widget.attrs["placeholder"] = today
    budget.help_text = _("Empty keeps today's %(hours)s h.") % {"hours": today}
    unseated = [row.unseated for row in survey.demand if row.unseated]
    return tabs(request, "candidates") | {
        "form": form,
        "groups": form.groups(survey.candidates),
        "today": today,
        "overdue": sum(row.overdue for row in survey.demand),
        "short_disciplines": len(unseated),
        "unseated": sum(unseated),
        "namesakes": sum(candidate.has_namesake for candidate in survey.candidates),
        "active": starting.active_plan(request.term, request.user),
        "obstacle": queues.obstacle(QUEUE),
        "no_students": survey.obstacle,
        "uncounted": uncounted_note(survey.uncounted),
    }


@planners
def demand(request: Request) -> HttpResponse:
    courses, sizes = request.access.course_ids, ClassSizes()
    is_export = "export" in request.GET
    if not is_export and (waiting := _waiting_page(request, "demand", courses, sizes)):
        return waiting
    every = survey_of(request.term, courses, sizes).demand
    rows = [row for row in every if row.unseated or "unseated" not in request.GET]
    for word in fold(request.GET.get("q", "")).split():
        rows = [row for row in rows if word in fold(f"{row.name} {row.code} {row.course}")]
    table, name = DemandTable(rows, students_link), f"{request.term} - {_('Demand')}"
    context = tabs(request, "demand") | {"title": _("Demand"), "total": len(every)}
    return listing(request, "offerings/demand.html", table, file_name=name, **context)


@planners
def demand_students(request: Request, pk: int) -> HttpResponse:
    """List who needs a discipline, the overdue first. Only the user's own students are named."""
    discipline = get_object_or_404(models.Discipline, pk=pk)
    needing = students_needing(request.term, discipline)
    own = request.access.own(request.term.enrolments.all(), "student__course")
    ordered = own.order_by("student__name", "student").values_list("student", flat=True)
    named = sorted((one for one in ordered if one in needing), key=lambda one: not needing[one])

    def details(students: list[int]) -> list[tuple[models.Enrolment, bool]]:
        enrolments = own.filter(student__in=students).select_related("student", "cohort__course")
        by_student = {row.student_id: row for row in enrolments}
        return [(by_student[student], needing[student]) for student in students]

    has_others = len(needing) > len(named)
    context = tabs(request, "demand") | {"discipline": discipline, "has_others": has_others}
    return listing(request, "offerings/demand_students.html", named, details=details, **context)
