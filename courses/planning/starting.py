"""Asking for a plan: whose it is, and putting its first point in the queue."""

from collections.abc import Collection
from dataclasses import asdict

from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction
from django.db.models import QuerySet

from courses import models
from courses.accounts.permissions import Access
from courses.errors import RefusedError
from courses.jobs import queues
from courses.planning.baseline import usual_candidates
from courses.planning.candidates.survey import survey_of
from courses.planning.job import PointRunner
from courses.planning.options import PlanOptions
from courses.planning.validation import validate_options
from courses.problem.term_data import term_outline

Role = models.PlanPoint.Role
_PLANS_KEPT = 10
"""How many plans are kept for each author and term, besides those that were accepted."""


def plan_courses(access: Access, ticked: Collection[int] = ()) -> frozenset[int]:
    """The row numbers of the courses that a plan may change: the ticked ones, or with none ticked
    all the user's. Another's course is refused with a 403."""
    courses = frozenset(ticked) or access.course_ids
    if not courses or not courses <= access.course_ids:
        raise PermissionDenied
    return courses


def plans_for(access: Access) -> QuerySet[models.Plan]:
    """The plans that the user may read, stop, accept and undo: those of only the user's courses."""
    if access.user.is_administrator:
        return models.Plan.objects.all()
    others = models.Course.objects.exclude(pk__in=access.course_ids)
    return models.Plan.objects.filter(courses__isnull=False).exclude(courses__in=others).distinct()


def active_plan(term: models.Term, author: models.User) -> models.Plan | None:
    return term.plans.filter(state=models.State.RUNNING, author=author).first()


def start_plan(
    term: models.Term, access: Access, options: PlanOptions, courses: Collection[int] = ()
) -> models.Plan:
    """Queue a plan for some of the user's courses, or all of them. A user has one at a time in a
    term: while one is under way, that one is returned.

    Raises `OptionsError` for options that cannot be met, and `RefusedError` if no student is
    recorded or no worker is there.
    """
    courses = plan_courses(access, courses)
    if plan := active_plan(term, access.user):
        return plan
    survey = survey_of(term, courses, options.sizes)
    if obstacle := survey.obstacle:
        raise RefusedError(obstacle)
    candidates = usual_candidates(term, survey, options.sizes.smallest, options.marks)
    validate_options(term_outline(term), courses, candidates, options)
    if obstacle := queues.obstacle(PointRunner.queue):
        raise RefusedError(obstacle)
    try:
        with transaction.atomic():
            plan = term.plans.create(
                author=access.user,
                options=asdict(options),
                revision=survey.revision,
                uncounted=survey.uncounted,
            )
            plan.courses.set(courses)
            today = plan.points.create(role=Role.TODAY)
            plan.points.create(role=Role.CHOSEN, budget=options.budget)
            _delete_old_plans(plan)
    except IntegrityError:  # the other click won
        return term.plans.filter(author=access.user).latest("pk")
    PointRunner(today).enqueue()
    return plan


def _delete_old_plans(latest: models.Plan) -> None:
    theirs = latest.term.plans.filter(author=latest.author, acceptance=None)
    theirs.filter(pk__in=list(theirs.values_list("pk", flat=True)[_PLANS_KEPT:])).delete()
