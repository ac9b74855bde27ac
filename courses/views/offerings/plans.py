"""A plan: its progress, its chart, one point's decisions, and accepting those."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh, reswap, retarget

from courses import models
from courses.accounts.permissions import Request, follow_term, planners
from courses.display.line_chart import LineChart
from courses.errors import RefusedError
from courses.exporting.plan import plan_workbook
from courses.exporting.sheets import download
from courses.forms.plan import query_for
from courses.forms.request_fields import RowNumberField, RowNumbersField, valid_values
from courses.jobs import queues
from courses.jobs.stopping_searches import request_stop
from courses.operations.recovery import recover
from courses.planning import starting, summary
from courses.planning.acceptance import accepting, undoing
from courses.planning.curve import Curve, Role, affected_students
from courses.planning.options import options_of
from courses.runs.starting import QUEUE
from courses.tables.listing import listing
from courses.views.offerings.plan_form import tabs
from courses.views.search_stage import stage_text

_EARLIER_SHOWN = 10


class PollForm(forms.Form):
    """What the page that polls already shows: a point's decisions, and so many finished budgets."""

    point = RowNumberField()
    finished = RowNumberField()


class AcceptForm(forms.Form):
    decision = RowNumbersField()


def _plan_for(request: Request, pk: int) -> models.Plan:
    plan = get_object_or_404(starting.plans_for(request.access).select_related("term__week"), pk=pk)
    follow_term(request, plan.term)
    return plan


def _point_of(plan: models.Plan, pk: int) -> models.PlanPoint:
    found = plan.points.filter(state=models.State.DONE).exclude(role=Role.TODAY)
    return get_object_or_404(found.defer("timetable", "grades"), pk=pk)


@planners
def plan(request: Request, pk: int, point: int | None = None) -> HttpResponse:
    """Show a plan at one point: by default the accepted one, or else that of the budget asked."""
    plan = _plan_for(request, pk)
    acceptance = models.Acceptance.objects.filter(plan=plan).select_related("version").first()
    curve, named = Curve(plan), point or (acceptance and acceptance.point_id)
    shown = _point_of(plan, named) if named else curve.chosen
    options, courses = options_of(plan), plan.course_ids
    others = starting.plans_for(request.access).filter(term=plan.term).exclude(pk=pk)
    context = tabs(request, "plan") | _overview(curve, shown)
    context |= {
        "options": options,
        "again": query_for(options, () if courses == request.access.course_ids else courses),
        "uncounted": summary.uncounted_note(plan.uncounted),
        "acceptance": acceptance,
        "undo_obstacle": acceptance and undoing.undo_obstacle(acceptance),
        "drafts_kept": acceptance and undoing.drafts_kept(acceptance),
        "accept_obstacle": accepting.accept_obstacle(plan),
        "others": others.select_related("author", "acceptance")[:_EARLIER_SHOWN],
    }
    if shown:
        has_its_week = plan.term.revision in (plan.revision, acceptance and acceptance.revision)
        context |= _decisions(curve, shown, with_times=has_its_week)
    return render(request, "offerings/plan.html", context)


def _decisions(curve: Curve, point: models.PlanPoint, with_times: bool) -> dict[str, Any]:
    describe = curve.plan.term.clock.describe
    return {
        "decisions": [
            (one, summary.professors_of(one), describe(one.slots) if with_times else "")
            for one in point.decisions.all()
        ],
        "gain": curve.gain(point),
        "cost": curve.cost(point),
        "who_changes": summary.who_changes(point),
        "hours_to_hire": summary.hours_to_hire(point),
    }


def _overview(curve: Curve, shown: models.PlanPoint | None) -> dict[str, Any]:
    """The part of the page that changes as budgets finish."""
    context = _progress(curve) | {"point": shown}
    if not curve.points:
        return context
    rows = summary.point_rows(curve, shown)
    chart = LineChart([(row.teaching_hours, row.hours) for row in rows])
    dots = [(row, *chart.place(row.teaching_hours, row.hours)) for row in rows]
    line = " ".join(f"{x},{y}" for row, x, y in dots if row.point in curve.points)
    return context | {"answers": summary.answers(curve), "chart": chart, "dots": dots, "line": line}


def _progress(curve: Curve) -> dict[str, Any]:
    context = {"plan": curve.plan, "curve": curve}
    if not curve.plan.is_active:
        return context
    running = curve.progress.running
    share = min(running.seconds / options_of(curve.plan).seconds, 0.95) if running else 0
    done = curve.progress.finished + share
    name = running.stage if running else None
    stage = stage_text(name, QUEUE, has_students=True, has_choices=True)
    return context | {"stage": stage, "done": done, "obstacle": queues.obstacle(QUEUE)}


@planners
def progress(request: Request, pk: int) -> HttpResponse:
    """Update a plan's page, which asks every second. Once the page shows decisions it is not
    reloaded, since the user may be ticking them: only its chart is replaced."""
    recover()
    plan, showing = _plan_for(request, pk), valid_values(PollForm(request.GET))
    curve = Curve(plan)
    if "point" not in showing and (curve.chosen or not plan.is_active):
        return HttpResponseClientRefresh()
    if plan.is_active and showing.get("finished") == curve.progress.finished:
        return render(request, "offerings/overview.html#progress", _progress(curve))
    shown = _point_of(plan, showing["point"]) if "point" in showing else None
    response = render(request, "offerings/overview.html", _overview(curve, shown))
    return reswap(retarget(response, "#overview"), "outerHTML")


@planners
@require_POST
def stop(request: Request, pk: int) -> HttpResponse:
    request_stop(_plan_for(request, pk))
    return redirect("plan", pk)


@planners
@require_POST
def accept(request: Request, pk: int, point: int) -> HttpResponse:
    chosen = _point_of(_plan_for(request, pk), point)
    ticked = None if "all" in request.POST else valid_values(AcceptForm(request.POST))["decision"]
    try:
        accepting.accept(chosen, request.access, ticked)
    except RefusedError as refusal:
        messages.error(request, str(refusal))
    return redirect("plan-point", pk, point)


@planners
@require_POST
def undo(request: Request, pk: int) -> HttpResponse:
    try:
        kept = undoing.undo(_plan_for(request, pk), request.access)
    except RefusedError as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, _("Undone. The offerings are as they were before the plan."))
        if kept:
            text = _(
                "These drafts were made with the plan, and are kept but out of date: %(names)s."
            )
            messages.warning(request, text % {"names": ", ".join(map(str, kept))})
    return redirect("plan", pk)


@planners
def excel(request: Request, pk: int, point: int) -> HttpResponse:
    plan = _plan_for(request, pk)
    shown = _point_of(plan, point)
    name = _("Plan of offerings for %(term)s") % {"term": plan.term}
    return download(plan_workbook(Curve(plan), shown), f"{name}.xlsx")


@planners
def decision_students(request: Request, pk: int, decision: int) -> HttpResponse:
    plan = _plan_for(request, pk)
    chosen = get_object_or_404(models.Decision, point__plan=plan, pk=decision)
    students = affected_students(chosen, request.access)
    has_others = chosen.affected.count() > students.count()
    context = tabs(request, "plan") | {"plan": plan, "decision": chosen, "has_others": has_others}
    return listing(request, "offerings/decision.html", students, **context)
