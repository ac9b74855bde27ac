"""The job that a worker runs: one point of a plan."""

import logging
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from django.db import transaction

from courses import models
from courses.jobs import queues
from courses.jobs.progress import Reporter
from courses.models.runs import ACTIVE
from courses.planning import starting
from courses.planning.baseline import baseline_outcome
from courses.planning.curve import Curve
from courses.planning.options import options_of
from courses.planning.search.budgets import other_budgets
from courses.planning.search.cheapest import SavingSearch
from courses.planning.search.decisions import GainAttribution, save_decisions
from courses.planning.search.outcomes import (
    Outcome,
    outcome_of,
    pack_timetable,
    point_fields,
    unpack_timetable,
)
from courses.planning.search.plan_problem import PlanProblem, candidates_of
from courses.planning.search.within_budget import BudgetSearch, PointSolver
from courses.planning.validation import is_allowed, least_budget
from courses.problem.finding_links import pack_finding, plain_reason
from courses.problem.term_data import TermData, term_data
from courses.runs.starting import QUEUE
from courses.versions.storing import lock_term
from solver import Progress
from solver.diagnosis import Finding
from solver.model import Timetable
from solver.rules import require_legal
from solver.text import gettext_noop

Role = models.PlanPoint.Role
_CRASHED = gettext_noop("An internal error ended the plan. The server's log has the details.")
_CHANGED = gettext_noop("The data was changed while the plan was being made. Plan again.")
_TOO_LARGE = gettext_noop(
    "The merges that this budget needs would be too large. Raise the budget, or the largest class."
)
_INTERRUPTED = gettext_noop("The process that was making the plan was interrupted.")


class _PointReporter(Reporter):
    stop_flag = "plan__stop_requested"

    def fields(self, progress: Progress) -> dict[str, Any]:
        return {"stage": progress.stage, "seconds": progress.seconds, "hours": progress.hours}

    def checkpoint(self, timetable: Timetable) -> dict[str, Any]:
        return {"timetable": pack_timetable(timetable)}


def solve_point(pk: int) -> None:
    point = models.PlanPoint.objects.select_related("plan__term").filter(pk=pk).first()
    if point is None:
        return
    with queues.claimed(QUEUE, point) as mine:
        try:
            if mine:
                _solve(point)
        except Exception:
            logging.getLogger(__name__).exception("Point %s of a plan failed", pk)
            _fail(point, [plain_reason(_CRASHED)])


def _solve(point: models.PlanPoint) -> None:
    data = term_data(point.plan.term)
    if data.revision != point.plan.revision:
        _fail(point, [plain_reason(_CHANGED)])
        return
    plan = None
    with _PointReporter(point) as reporter:
        solver = PointSolver(options_of(point.plan), reporter.should_stop, reporter.note)
        if point.role == Role.TODAY:
            outcome = baseline_outcome(point.plan, data, solver)
        else:
            plan = PlanProblem(point.plan, data)
            outcome = _search(point, plan, solver)
    if outcome is None:
        _fail(point, _reasons(data, solver.reasons) or [plain_reason(_TOO_LARGE)])
    elif plan is None:
        _finish_today(point, data, outcome)
    else:
        _finish(point, plan, outcome)


def _search(point: models.PlanPoint, plan: PlanProblem, solver: PointSolver) -> Outcome | None:
    """A budget starts from the best that has been found within it, or else from today."""
    if point.role == Role.SAVING:
        return SavingSearch(plan, solver).cheapest()
    budget, start = point.budget or 0, plan.today
    if earlier := Curve(point.plan).best_within(budget):
        found = outcome_of(plan.data, earlier)
        if found.merit > start.merit or not plan.is_answer(start.timetable, budget):
            start = found
    return BudgetSearch(plan, solver).best_within(budget, start)


def _reasons(data: TermData, findings: Iterable[Finding]) -> list[Any]:
    """A class or a professor that the plan only proposes has no page to link to."""
    known = {
        *data.offerings,
        *data.cohorts,
        *data.professor_pks,
        *data.discipline_pks,
        *data.room_pks,
    }
    return [
        pack_finding(data, replace(one, subjects=tuple(s for s in one.subjects if s.id in known)))
        for one in findings
    ]


def _end(point: models.PlanPoint, state: str, **fields: Any) -> bool:
    """False if it had already been ended, as one that was taken for dead is."""
    lock_term(point.plan.term_id)
    row = models.PlanPoint.objects.filter(pk=point.pk, state__in=ACTIVE)
    return bool(row.update(state=state, **fields))


@transaction.atomic
def _fail(point: models.PlanPoint, reasons: list[Any]) -> None:
    """Without today's timetable, no budget can be compared with anything."""
    if _end(point, models.State.FAILED, reasons=reasons, hours=None, timetable={}):
        if point.role == Role.TODAY:
            point.plan.points.filter(state=models.State.QUEUED).update(state=models.State.FAILED)
        starting.close_if_over(point.plan)


def _finish_today(point: models.PlanPoint, data: TermData, outcome: Outcome) -> None:
    """Queue the budgets, the coordinator's first."""
    plan, paid = point.plan, outcome.teaching_hours
    options, courses = options_of(plan), plan.course_ids
    candidates = candidates_of(plan, data, outcome)
    least = least_budget(data, courses, candidates, options)
    budgets = other_budgets(paid, least, [one for one in candidates if is_allowed(one, options)])
    with transaction.atomic():
        if not _end(point, models.State.DONE, budget=paid, **point_fields(data, outcome)):
            return
        plan.points.filter(budget=None).update(budget=max(paid, least))
        plan.refresh_from_db(fields=["stop_requested"])
        if not plan.stop_requested:
            chosen = plan.points.get(role=Role.CHOSEN).budget
            plan.points.create(role=Role.SAVING)
            for budget in budgets:
                if budget != chosen:
                    plan.points.create(role=Role.OTHER, budget=budget)
        starting.close_if_over(plan)
    for waiting in starting.waiting_points().filter(plan=plan):
        starting.enqueue(waiting)


def _finish(point: models.PlanPoint, plan: PlanProblem, outcome: Outcome) -> None:
    require_legal(plan.problem, outcome.timetable, outcome.grades)
    account = GainAttribution(plan, outcome)
    figures = {
        "students_gaining": account.students_gaining,
        "students_losing": account.students_losing,
        "other_hours": account.other_hours,
        "empty_classes": [one.label for one in plan.empty_but_due(outcome)],
    }
    with transaction.atomic():
        if _end(point, models.State.DONE, **point_fields(plan.data, outcome), **figures):
            save_decisions(point, plan, outcome.timetable, account.changes)
            starting.close_if_over(point.plan)


def salvage(point: models.PlanPoint) -> None:
    """End a point whose worker died. A budget keeps the last timetable that it saved, if that is
    legal. Half a search for today's would flatter the plan, so that one fails."""
    data, timetable = term_data(point.plan.term), unpack_timetable(point.timetable)
    if (
        timetable
        and point.role in (Role.CHOSEN, Role.OTHER)
        and data.revision == point.plan.revision
    ):
        plan = PlanProblem(point.plan, data)
        if plan.is_answer(timetable, point.budget or 0):
            outcome = plan.graded(timetable, plan.today.grades)
            if plan.is_sound(outcome):
                _finish(point, plan, outcome)
                return
    _fail(point, [plain_reason(_INTERRUPTED)])
