"""Accepting some of a point's decisions: the term's offerings change, and a draft is left."""

from collections.abc import Collection
from dataclasses import asdict

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.translation import gettext as _

from courses import models
from courses.accounts.permissions import Access
from courses.db.revisions_and_locks import take_turn
from courses.errors import RefusedError
from courses.jobs.stopping_searches import request_stop
from courses.planning.acceptance.writing import Writer
from courses.planning.search.decisions_and_gains import PlanChange, changes_in
from courses.planning.search.outcomes import PlanOutcome, outcome_of
from courses.planning.search.plan_problem import PlanProblem
from courses.planning.search.within_budget import repaired
from courses.planning.starting import plans_for
from courses.problem.term_data import term_data
from courses.runs.starting import active_run
from courses.versions import storing
from solver import solve
from solver.model import Grades, teaching_hours, title_of
from solver.rules import check, check_grades

_REPAIR_SECONDS = 5
_IMPROVING_SECONDS = 3


def accept_obstacle(plan: models.Plan) -> str | None:
    """Why none of the plan's points can be accepted now, in the user's language."""
    if models.Acceptance.objects.filter(plan=plan).exists():
        return _("This plan has been accepted already. Undo that to choose otherwise.")
    if not models.Term.objects.filter(pk=plan.term_id, revision=plan.revision).exists():
        return _("The data has changed since this plan was made. Plan again.")
    if active_run(plan.term):
        return _("A timetable is being generated from today's offerings. Wait for it, or stop it.")
    return None


def accept(
    point: models.PlanPoint, access: Access, decisions: Collection[int] | None = None
) -> models.Acceptance:
    """Accept the decisions with these row numbers, or all, or raise `RefusedError`. The draft is
    the answer's `version`. A plan that is still running is stopped.

    With only some, the timetable is repaired first, which takes a few seconds and holds no lock.
    """
    plan = point.plan
    if not plans_for(access).contains(plan):
        raise PermissionDenied
    data = term_data(plan.term)
    _require_acceptable(plan)
    rows = _ticked(point, decisions)
    problem, planned = PlanProblem(plan, data), outcome_of(data, point)
    keys = {row.candidate for row in rows}
    changes = [one for one in changes_in(problem, planned.timetable) if one.candidate.key in keys]
    if len(changes) < len(rows):  # the program has been upgraded, and proposes others
        raise RefusedError(_("The data has changed since this plan was made. Plan again."))
    choice = set(problem.today.timetable).union(*(one.opened for one in changes))
    choice.difference_update(*(one.closed for one in changes))
    _require_whole_disciplines(problem, choice)
    budget = _budget_needed(problem, choice, access)
    if choice != planned.timetable.keys():
        promised = problem.today.hours + sum(row.hours for row in rows)
        planned = _with_only_some(problem, choice, planned, promised)
    with transaction.atomic():
        take_turn()
        _require_acceptable(plan)
        request_stop(plan)
        point.decisions.filter(candidate__in=keys).update(accepted=True)
        return _write(point, problem, planned, changes, budget, access.user)


def _require_acceptable(plan: models.Plan) -> None:
    if obstacle := accept_obstacle(plan):
        raise RefusedError(obstacle)


def _ticked(point: models.PlanPoint, decisions: Collection[int] | None) -> list[models.Decision]:
    rows = [row for row in point.decisions.all() if decisions is None or row.pk in decisions]
    if decisions is not None and len(rows) < len(set(decisions)):
        raise RefusedError(_("One of those decisions is not of this plan and budget."))
    if not rows:
        raise RefusedError(_("Tick at least one decision."))
    return rows


def _require_whole_disciplines(plan: PlanProblem, choice: set[str]) -> None:
    """Refuse to close a part's last class while its discipline stays: nobody could then take it."""
    problem = plan.full_problem
    offered = {problem.equivalence_class(problem.offerings[key].discipline) for key in choice}
    staying = {problem.offerings[key].discipline for key in choice}
    for key in sorted(plan.today.timetable.keys() - choice):
        part = problem.discipline_of(key)
        if part.part_of in staying and problem.equivalence_class(part.id) not in offered:
            text = _(
                "%(part)s cannot close while its discipline stays open. Accept both, or neither."
            )
            raise RefusedError(text % {"part": title_of(problem, part.id)})


def _budget_needed(plan: PlanProblem, choice: set[str], access: Access) -> int | None:
    """What the term's own budget must rise to, if it has one that these classes exceed."""
    most, needed = plan.data.problem.most_teaching_hours, teaching_hours(plan.full_problem, choice)
    if most is None or needed <= most:
        return None
    if not access.has_all_courses:
        text = _(
            "With these decisions the college takes %(needed)s teaching hours, and the term's "
            "budget is %(most)s. Accept fewer new classes, or ask an administrator to raise it."
        )
        raise RefusedError(text % {"needed": needed, "most": most})
    return needed


def _with_only_some(
    plan: PlanProblem, choice: set[str], planned: PlanOutcome, promised: int
) -> PlanOutcome:
    """The plan's timetable, repaired. If that gives fewer hours than the accepted decisions
    promised, a short search moves what it must."""
    outcome = repaired(plan, choice, planned, _REPAIR_SECONDS)
    if outcome is None:
        raise RefusedError(
            _(
                "No timetable was found with only these decisions. A new class may need the "
                "professor or the room that a merge or a closing frees: accept that one too."
            )
        )
    if outcome.hours < promised:
        problem = plan.with_exactly(choice)
        settings = plan.options.settings_for(problem, _IMPROVING_SECONDS)
        result = solve(problem, settings, start=outcome.timetable)
        if result.hours > outcome.hours:
            return plan.graded(result.timetable, result.grades, problem)
    return outcome


def _write(
    point: models.PlanPoint,
    plan: PlanProblem,
    outcome: PlanOutcome,
    changes: list[PlanChange],
    budget: int | None,
    author: models.User,
) -> models.Acceptance:
    term, writer = point.plan.term, Writer(plan, outcome.timetable, author)
    if budget is not None:
        models.Term.objects.filter(pk=term.pk).update(most_teaching_hours=budget)
    journal = writer.write(changes)
    if budget is not None:
        journal.budget = [plan.data.problem.most_teaching_hours or 0, budget]
    draft = _save_draft(term, outcome, writer, author)
    return models.Acceptance.objects.create(
        plan=point.plan,
        point=point,
        author=author,
        version=draft,
        revision=draft.revision,
        journal=asdict(journal),
    )


def _save_draft(
    term: models.Term, outcome: PlanOutcome, writer: Writer, author: models.User
) -> models.Version:
    """Store the outcome as a draft, under the ids and the rules that the changed term has."""
    data = term_data(term)
    problem = data.problem
    keys = {key: data.key_of_uid[writer.uids[key]] for key in outcome.timetable}
    timetable = {
        keys[key]: problem.place(
            keys[key],
            placed.lessons,
            [writer.professors[code] for code in placed.professors],
            placed.room if problem.chooses_room(keys[key]) else None,
            placed.half,
        )
        for key, placed in outcome.timetable.items()
    }
    grades: Grades = {
        code: tuple(sorted(keys[key] for key in grade)) for code, grade in outcome.grades.items()
    }
    if check_grades(problem, timetable, grades):  # a class that was held open had no minimum
        grades = data.grader.grade(timetable, held=data.grader.held(grades)).grades
    bound = None if check(problem, timetable, grades) else data.bound
    origin = models.Version.Origin.PLANNED
    return storing.save_version(data, timetable, grades, bound=bound, origin=origin, author=author)
