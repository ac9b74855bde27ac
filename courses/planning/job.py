"""The job that a worker runs: one point of a plan."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from django.db.models import Q, QuerySet

from courses import models
from courses.jobs.progress import Reporter
from courses.jobs.runner import Runner
from courses.jobs.stopping_searches import ending
from courses.models.runs import ACTIVE, State
from courses.planning.baseline import baseline_outcome
from courses.planning.curve import Curve
from courses.planning.options import options_of
from courses.planning.search.cheapest import SavingSearch
from courses.planning.search.curve_budgets import other_budgets
from courses.planning.search.decisions_and_gains import GainAttribution, save_decisions
from courses.planning.search.outcomes import (
    PlanOutcome,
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
    def checkpoint(self, timetable: Timetable) -> dict[str, Any]:
        return {"timetable": pack_timetable(timetable)}


class PointRunner(Runner[models.PlanPoint]):
    kind, queue, rows = "point", "solve", models.PlanPoint.objects.all()

    @classmethod
    def waiting(cls) -> QuerySet[models.PlanPoint]:
        """The budgets stay out of the queue until they have today's timetable to start from."""
        unready = cls.rows.filter(role=Role.TODAY, state__in=ACTIVE).values("plan")
        return super().waiting().filter(Q(role=Role.TODAY) | ~Q(plan__in=unready))

    def work(self) -> None:
        point = self.job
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

    def fail(self, error: Exception) -> None:
        _fail(self.job, [plain_reason(_CRASHED)])

    def salvage(self) -> None:
        """Keep the last timetable that a budget saved, if that is legal. Half a search for today's
        would flatter the plan, so that one fails."""
        point = self.job
        data, timetable = term_data(point.plan.term), unpack_timetable(point.timetable)
        is_current = data.revision == point.plan.revision
        if timetable and is_current and point.role in (Role.CHOSEN, Role.OTHER):
            plan = PlanProblem(point.plan, data)
            if plan.is_answer(timetable, point.budget or 0):
                outcome = plan.graded(timetable, plan.today.grades)
                if plan.is_sound(outcome):
                    _finish(point, plan, outcome)
                    return
        _fail(point, [plain_reason(_INTERRUPTED)])


def _search(point: models.PlanPoint, plan: PlanProblem, solver: PointSolver) -> PlanOutcome | None:
    """Search for a point. A budget starts from the best yet found within it, or from today."""
    if point.role == Role.SAVING:
        return SavingSearch(plan, solver).cheapest()
    budget, start = point.budget or 0, plan.today
    if earlier := Curve(point.plan).best_within(budget):
        found = outcome_of(plan.data, earlier)
        if found.merit > start.merit or not plan.is_answer(start.timetable, budget):
            start = found
    return BudgetSearch(plan, solver).best_within(budget, start)


def _reasons(data: TermData, findings: Iterable[Finding]) -> list[Any]:
    """The findings as they are stored. A class or a professor that the plan only proposes has no
    page, and so gets no link."""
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


def _fail(point: models.PlanPoint, reasons: list[Any]) -> None:
    """End a point as failed. If it is today's, the budgets fail too: they have nothing to be
    compared with."""
    with ending(point, State.FAILED, reasons=reasons, hours=None, timetable={}) as was_active:
        if was_active and point.role == Role.TODAY:
            point.plan.points.filter(state=State.QUEUED).update(state=State.FAILED)


def _finish_today(point: models.PlanPoint, data: TermData, outcome: PlanOutcome) -> None:
    """Store today's timetable, and queue the budgets, the coordinator's first."""
    plan, paid = point.plan, outcome.teaching_hours
    options, courses = options_of(plan), plan.course_ids
    candidates = candidates_of(plan, data, outcome)
    least = least_budget(data, courses, candidates, options)
    budgets = other_budgets(paid, least, [one for one in candidates if is_allowed(one, options)])
    with ending(point, State.DONE, budget=paid, **point_fields(data, outcome)) as was_active:
        if not was_active:
            return
        plan.points.filter(budget=None).update(budget=max(paid, least))
        plan.refresh_from_db(fields=["stop_requested"])
        if not plan.stop_requested:
            chosen = plan.points.get(role=Role.CHOSEN).budget
            plan.points.create(role=Role.SAVING)
            for budget in budgets:
                if budget != chosen:
                    plan.points.create(role=Role.OTHER, budget=budget)
    for waiting in PointRunner.waiting().filter(plan=plan):
        PointRunner(waiting).enqueue()


def _finish(point: models.PlanPoint, plan: PlanProblem, outcome: PlanOutcome) -> None:
    require_legal(plan.problem, outcome.timetable, outcome.grades)
    gains = GainAttribution(plan, outcome)
    figures = {
        "students_gaining": gains.students_gaining,
        "students_losing": gains.students_losing,
        "other_hours": gains.other_hours,
        "empty_classes": [one.label for one in plan.empty_but_due(outcome)],
    }
    with ending(point, State.DONE, **point_fields(plan.data, outcome), **figures) as was_active:
        if was_active:
            save_decisions(point, plan, outcome.timetable, gains.changes)
