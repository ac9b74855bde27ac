"""Before a plan: the demand, the candidates and the button."""

from collections.abc import Collection
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRedirect
from django_tables2 import RequestConfig

from courses import models
from courses.accounts.access import Request, planners
from courses.errors import RefusedError
from courses.exporting.sheets import download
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
from courses.tables.listing import PAGE_SIZE, table_workbook
from solver.text import fold


def tabs(request: Request, tab: str) -> dict[str, Any]:
    """What the heading of every page of planning needs."""
    latest = starting.plans_for(request.access).filter(term=request.term).first()
    return {"tab": tab, "latest_plan": latest}


def _wait(
    request: Request, tab: str, courses: Collection[int], sizes: ClassSizes
) -> HttpResponse | None:
    """A large college takes seconds to survey. A page says so at once, asks for the survey, and is
    then sent to where it was going."""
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
    if not is_sent and (waiting := _wait(request, "candidates", form.course_ids, form.sizes)):
        return waiting
    survey = survey_of(request.term, form.course_ids, form.sizes)
    listed = usual_candidates(request.term, survey, form.sizes.smallest, form.marked)
    survey = survey._replace(candidates=listed)
    form.check_marks(survey.candidates)
    if is_sent and form.is_valid():
        try:
            plan = starting.start_plan(request.term, request.access, form.options, form.course_ids)
        except OptionsError as error:
            form.add_error(error.field if error.field in form.fields else None, str(error))
        except RefusedError as refusal:
            form.add_error(None, str(refusal))
        else:
            return redirect("plan", plan.pk)
    return render(request, "offerings/candidates.html", _candidates_page(request, form, survey))


def _candidates_page(request: Request, form: PlanForm, survey: Survey) -> dict[str, Any]:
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
    if "export" not in request.GET and (waiting := _wait(request, "demand", courses, sizes)):
        return waiting
    every, words = survey_of(request.term, courses, sizes).demand, request.GET.get("q", "")
    rows = [row for row in every if row.unseated or "unseated" not in request.GET]
    for word in fold(words).split():
        rows = [row for row in rows if word in fold(f"{row.name} {row.code} {row.course}")]
    table = DemandTable(rows, students_link)
    if "export" in request.GET:
        RequestConfig(request, paginate=False).configure(table)
        return download(table_workbook(table, _("Demand")), f"{request.term} - {_('Demand')}.xlsx")
    RequestConfig(request, paginate={"per_page": PAGE_SIZE}).configure(table)
    context = {"table": table, "words": words, "total": len(every)}
    return render(request, "offerings/demand.html", tabs(request, "demand") | context)


@planners
def demand_students(request: Request, pk: int) -> HttpResponse:
    """All who need a discipline are counted, but only the user's own are named."""
    discipline = get_object_or_404(models.Discipline, pk=pk)
    needing = students_needing(request.term, discipline)
    own = request.access.own(request.term.enrolments.all(), "student__course")
    ordered = own.order_by("student__name", "student").values_list("student", flat=True)
    named = sorted((one for one in ordered if one in needing), key=lambda one: not needing[one])
    page = Paginator(named, PAGE_SIZE).get_page(request.GET.get("page"))
    enrolments = own.filter(student__in=list(page)).select_related("student", "cohort__course")
    by_student = {row.student_id: row for row in enrolments}
    context = {
        "discipline": discipline,
        "page": page,
        "rows": [(by_student[student], needing[student]) for student in page],
        "has_others": len(needing) > len(named),
    }
    return render(request, "offerings/demand_students.html", tabs(request, "demand") | context)
