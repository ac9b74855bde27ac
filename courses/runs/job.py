"""The job that a worker runs: one attempt at a term's timetable."""

import logging
from collections.abc import Mapping, Set
from dataclasses import replace
from typing import Any

from django.db import transaction
from django.dispatch import Signal

from courses import models
from courses.display.stored_messages import pack
from courses.enrolment import graduating
from courses.jobs import queues
from courses.jobs.progress import Reporter
from courses.models.runs import ACTIVE
from courses.problem.finding_links import pack_finding, plain_reason
from courses.problem.fixed_courses import as_others_published, with_others_fixed
from courses.problem.stored_placements import pack_placements
from courses.problem.term_data import TermData, term_data
from courses.runs import starting
from courses.versions import storing
from courses.versions.costliest_clashes import costliest_clashes
from solver import InputError, Problem, Progress, Result, solve
from solver.diagnosis import Finding
from solver.model import (
    Comfort,
    Grades,
    Timetable,
    teaching_hours,
)
from solver.rules import check_timetable, require_legal, too_small
from solver.text import gettext_noop

_CRASHED = gettext_noop("An internal error ended the run. The server's log has the details.")

version_made = Signal()
"""Sent in the worker once a run is over, with its `version`, so that pages can be prepared."""


def solve_attempt(pk: int) -> None:
    attempt = models.Attempt.objects.select_related("run__term").filter(pk=pk).first()
    if attempt is None:
        return
    with queues.claimed(starting.QUEUE, attempt) as mine:
        try:
            if mine:
                _solve(attempt)
        except graduating.NoWayError as error:
            reason = pack_finding(term_data(attempt.run.term), error.finding)
            end_attempt(attempt, models.State.FAILED, [reason])
        except InputError as error:  # the data has gained a rule that the chosen engine declines
            reason = pack_finding(term_data(attempt.run.term), Finding(error.message))
            end_attempt(attempt, models.State.FAILED, [reason])
        except Exception:
            logging.getLogger(__name__).exception("Attempt %s failed", pk)
            end_attempt(attempt, models.State.FAILED, [plain_reason(_CRASHED)])


def _solve(attempt: models.Attempt) -> None:
    run, settings = attempt.run, starting.settings_of(attempt)
    with _Reporter(attempt) as reporter:
        data = reporter.data = term_data(run.term)
        base = storing.timetable_of(run.base, data) if run.base else {}
        courses = set(run.courses.values_list("pk", flat=True))
        if run.repair and courses and (published := storing.published_version(run.term)):
            standing = storing.timetable_of(published, data)
            base = as_others_published(data, base, standing, courses)
        problem = with_others_fixed(data, base, courses)

        def search(problem: Problem, share: float = 1) -> Result:
            return solve(
                problem,
                replace(settings, seconds=share * settings.seconds),
                repair=base if run.repair else None,
                stop=reporter.should_stop,
                on_progress=reporter.note,
            )

        graduation = None
        if run.graduate_id:
            graduation = graduating.find_graduation(run, data, problem, search)
        else:
            searched = graduating.with_locks_apart(problem, base) if run.repair else problem
            result = search(searched)
            if not result.found and searched is not problem:  # some locks can never fit together
                searched, result = problem, search(problem)
    if graduation:
        _keep_graduation(attempt, data, graduation, courses)
    else:
        _keep_result(attempt, data, result, searched)
    if run.version and not run.attempts.filter(state__in=ACTIVE).exists():
        run.version.term.refresh_from_db()
        version_made.send(models.Version, version=run.version)
        costliest_clashes(run.version)  # so that the page finds them ready


def _keep_result(
    attempt: models.Attempt, data: TermData, result: Result, searched: Problem
) -> None:
    """Unless the search had the whole problem and no more rules, its bound says nothing of it."""
    if not result.found:
        end_attempt(attempt, models.State.FAILED, [pack_finding(data, r) for r in result.reasons])
        return
    run, grades = attempt.run, _keeping_old_grades(attempt.run, data, result)
    is_legal = _check_result(data, searched, result.timetable, grades)
    bound = (result.bound if searched is data.problem else data.bound) if is_legal else None
    with transaction.atomic():
        if end_attempt(attempt, models.State.DONE):
            keep_if_best(run, data, result.timetable, grades, bound=bound, notes=pack(result.notes))


def _keep_graduation(
    attempt: models.Attempt, data: TermData, found: graduating.Graduation, courses: Set[int]
) -> None:
    """The locks are written only with a timetable that holds them."""
    bound = data.bound  # locks can only lower it
    with transaction.atomic():
        if end_attempt(attempt, models.State.DONE):
            locked = graduating.lock_grade(attempt.run, data, found)
            searched = with_others_fixed(locked, found.timetable, courses)
            is_legal = _check_result(locked, searched, found.timetable, found.grades)
            fields = {"bound": bound if is_legal else None}
            keep_if_best(attempt.run, locked, found.timetable, found.grades, **fields)


def _check_result(data: TermData, searched: Problem, timetable: Timetable, grades: Grades) -> bool:
    """Raise if a result breaks a rule that its search was given; say whether it keeps the term's.

    The two differ for another course's class, which is held as it stood. It may have been pinned
    elsewhere since, or have too few students. The draft shows that, for its course to mend.
    """
    problem = data.problem
    is_legal = not check_timetable(problem, timetable) and not too_small(problem, timetable, grades)
    require_legal(problem if is_legal else searched, timetable, grades)
    return is_legal


def _keeping_old_grades(run: models.Run, data: TermData, result: Result) -> Grades:
    """Students keep the grades and seats of the run's base version, where that costs nothing."""
    if run.base is None:
        return result.grades
    grader, timetable, grades = data.grader, result.timetable, result.grades
    previous = storing.grades_of(run.base, data)
    if too_small(data.problem, timetable, grades):  # a class that was held open had no minimum
        grades = grader.filled(timetable, grades).grades
    if grader.scarce:
        kept = grader.grade(timetable, held=grader.held(previous))
        is_as_good = (kept.hours, kept.own) >= (result.hours, result.own_cohort)
        if is_as_good and not too_small(data.problem, timetable, kept.grades):
            grades = kept.grades
    return grader.steady(timetable, grades, previous)


@transaction.atomic
def end_attempt(attempt: models.Attempt, state: str, reasons: list[Any] | None = None) -> bool:
    """False if it had already been ended, as one that was taken for dead is."""
    storing.lock_term(attempt.run.term_id)
    rows = models.Attempt.objects.filter(pk=attempt.pk, state__in=ACTIVE)
    if not rows.update(state=state, checkpoint=None):
        return False
    if reasons:
        models.Run.objects.filter(pk=attempt.run_id).update(reasons=reasons)
    starting.close_if_over(attempt.run)
    return True


def keep_if_best(
    run: models.Run, data: TermData, timetable: Timetable, grades: Grades, **fields: Any
) -> None:
    """A run leaves one version: that of its best attempt. Call this with the term locked."""
    run.refresh_from_db()
    rival, totals = run.version, storing.totals(data, timetable, grades)

    def merit(figures: Mapping[str, Any], paid_hours: int) -> tuple[int, int, int, int]:
        discomfort = Comfort(**figures["comfort"]).cost(data.problem.weights)
        return figures["hours"], -paid_hours, figures["own_cohort"], -discomfort

    ours = merit(totals, teaching_hours(data.problem, timetable))
    if rival and merit(vars(rival), rival.teaching_hours) >= ours:
        return
    if rival and not rival.edition and not rival.name:
        rival.delete()
    origin = models.Version.Origin.REPAIRED if run.repair else models.Version.Origin.GENERATED
    run.version = storing.save_version(
        data, timetable, grades, origin=origin, author=run.author, parent=run.base, **fields
    )
    run.save(update_fields=["version"])


class _Reporter(Reporter):
    stop_flag = "run__stop_requested"
    data: TermData
    """Given before the search begins."""

    def fields(self, progress: Progress) -> dict[str, Any]:
        shown = {name: getattr(progress, name) for name in ("stage", "seconds", "hours", "bound")}
        return shown | {"fingerprint": self.data.revision}

    def checkpoint(self, timetable: Timetable) -> dict[str, Any]:
        return {"checkpoint": pack_placements(self.data, timetable, timetable.keys())}
