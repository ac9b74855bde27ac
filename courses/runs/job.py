"""The job that a worker runs: one attempt at a term's timetable."""

from collections.abc import Mapping, Set
from dataclasses import replace
from typing import Any

from django.db import transaction
from django.dispatch import Signal

from courses import models
from courses.display.stored_messages import pack
from courses.enrolment import repair_for_locks
from courses.jobs.progress import Reporter
from courses.jobs.runner import Runner
from courses.jobs.stopping_searches import ending
from courses.models.runs import ACTIVE
from courses.problem.finding_links import pack_finding, plain_reason
from courses.problem.fixed_courses import as_others_published, with_others_fixed
from courses.problem.stored_placements import pack_placements, unpack_placements
from courses.problem.term_data import TermData, term_data
from courses.versions import storing
from courses.versions.costliest_clashes import costliest_clashes
from solver import InputError, PaperParameters, Problem, Progress, Result, Settings, solve
from solver.diagnosis import Finding
from solver.model import Comfort, Grades, Merit, Timetable, merit, teaching_hours
from solver.rules import check_timetable, require_legal, too_small
from solver.text import gettext_noop

_CRASHED = gettext_noop("An internal error ended the run. The server's log has the details.")
_INTERRUPTED = gettext_noop("The process that was generating the timetable was interrupted.")

version_made = Signal()
"""Sent in the worker once a run is over, with its `version`, so that pages can be prepared."""


class AttemptRunner(Runner[models.Attempt]):
    kind, queue, rows = "attempt", "solve", models.Attempt.objects.all()

    def work(self) -> None:
        term = self.job.run.term
        try:
            _solve(self.job)
        except repair_for_locks.NoWayError as error:
            _fail(self.job, [pack_finding(term_data(term), error.finding)])
        except InputError as error:  # the data has gained a rule that the chosen engine declines
            _fail(self.job, [pack_finding(term_data(term), Finding(error.message))])

    def fail(self, error: Exception) -> None:
        _fail(self.job, [plain_reason(_CRASHED)])

    def salvage(self) -> None:
        """Make a version of the last saved timetable, unless the data has since made it illegal."""
        run, grades = self.job.run, None
        data = term_data(run.term)
        timetable: Timetable = unpack_placements(data, self.job.checkpoint or {})
        if timetable and not check_timetable(data.problem, timetable):
            graded = data.grader.grade(timetable)
            timetable, graded = data.grader.without_unfilled(timetable, graded)
            grades = graded.grades
            require_legal(data.problem, timetable, grades)
        with transaction.atomic():
            if _fail(self.job, [plain_reason(_INTERRUPTED)]) and grades is not None:
                keep_if_best(run, data, timetable, grades, bound=data.bound)


def settings_of(attempt: models.Attempt) -> Settings:
    """The run's settings, with this attempt's seed."""
    stored = attempt.run.settings
    return Settings(**stored | {"seed": attempt.seed, "paper": PaperParameters(**stored["paper"])})


def _solve(attempt: models.Attempt) -> None:
    run, settings = attempt.run, settings_of(attempt)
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
            graduation = repair_for_locks.find_graduation(run, data, problem, search)
        else:
            searched = repair_for_locks.with_locks_apart(problem, base) if run.repair else problem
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
    """End an attempt with what its search found. The search's own bound is kept only if it was
    given the term's whole problem and no further rules."""
    if not result.found:
        _fail(attempt, [pack_finding(data, reason) for reason in result.reasons])
        return
    run, grades = attempt.run, _keeping_old_grades(attempt.run, data, result)
    is_legal = _check_result(data, searched, result.timetable, grades)
    bound = (result.bound if searched is data.problem else data.bound) if is_legal else None
    with ending(attempt, models.State.DONE, checkpoint=None) as was_active:
        if was_active:
            keep_if_best(run, data, result.timetable, grades, bound=bound, notes=pack(result.notes))


def _keep_graduation(
    attempt: models.Attempt, data: TermData, found: repair_for_locks.Graduation, courses: Set[int]
) -> None:
    """End an attempt with the student's locks and the timetable that holds them: both, or none."""
    bound = data.bound  # locks can only lower it
    with ending(attempt, models.State.DONE, checkpoint=None) as was_active:
        if was_active:
            locked = repair_for_locks.lock_grade(attempt.run, data, found)
            searched = with_others_fixed(locked, found.timetable, courses)
            is_legal = _check_result(locked, searched, found.timetable, found.grades)
            kept_bound = bound if is_legal else None
            keep_if_best(attempt.run, locked, found.timetable, found.grades, bound=kept_bound)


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
    """The result's grades, with those of the run's base version kept where that costs nothing."""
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


def _fail(attempt: models.Attempt, reasons: list[Any]) -> bool:
    """End an attempt as failed, and tell its run why. False if it had already been ended."""
    with ending(attempt, models.State.FAILED, checkpoint=None) as was_active:
        if was_active and reasons:
            models.Run.objects.filter(pk=attempt.run_id).update(reasons=reasons)
    return was_active


def keep_if_best(
    run: models.Run, data: TermData, timetable: Timetable, grades: Grades, **fields: Any
) -> None:
    """Make this the run's one version, unless another attempt left one that is as good. Call this
    with the term locked."""
    run.refresh_from_db()
    rival, totals = run.version, storing.totals(data, timetable, grades)

    def merit_of(figures: Mapping[str, Any], paid_hours: int) -> Merit:
        discomfort = Comfort(**figures["comfort"]).cost(data.problem.weights)
        return merit(figures["hours"], paid_hours, figures["own_cohort"], discomfort)

    ours = merit_of(totals, teaching_hours(data.problem, timetable))
    if rival and merit_of(vars(rival), rival.teaching_hours) >= ours:
        return
    if rival and not rival.edition and not rival.name:
        rival.delete()
    origin = models.Version.Origin.REPAIRED if run.repair else models.Version.Origin.GENERATED
    run.version = storing.save_version(
        data, timetable, grades, origin=origin, author=run.author, parent=run.base, **fields
    )
    run.save(update_fields=["version"])


class _Reporter(Reporter):
    data: TermData
    """The term's data, which must be set before the search begins."""

    def fields(self, progress: Progress) -> dict[str, Any]:
        more = {"bound": progress.bound, "fingerprint": self.data.revision}
        return super().fields(progress) | more

    def checkpoint(self, timetable: Timetable) -> dict[str, Any]:
        return {"checkpoint": pack_placements(self.data, timetable, timetable.keys())}
