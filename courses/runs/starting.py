"""Asking for a run, and ending it."""

from collections.abc import Collection, Iterable
from dataclasses import asdict

from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction

from courses import models
from courses.accounts.access import Access
from courses.display.stored_messages import say
from courses.errors import RefusedError
from courses.jobs import queues
from courses.models.runs import ACTIVE
from courses.problem.term_data import term_data
from courses.versions.storing import lock_term, published_version
from solver import InputError, PaperParameters, Settings
from solver.api import MAX_SEED, Engine, require_the_papers_rules

QUEUE = "solve"
REPAIR_SECONDS = 30


def active_run(term: models.Term) -> models.Run | None:
    return term.runs.filter(state=models.State.RUNNING).first()


def usual_base(term: models.Term) -> models.Version | None:
    """The version that holds the other courses fixed, unless the user picks another."""
    return published_version(term) or term.versions.first()


def scope(
    term: models.Term,
    access: Access,
    base: models.Version | None = None,
    courses: Iterable[models.Course] = (),
) -> tuple[models.Version | None, list[models.Course]]:
    """The version that holds the other courses fixed, and the courses that may change. A
    coordinator changes only their own, except in the term's first draft."""
    base, courses = base or usual_base(term), list(courses)
    if not courses and not access.has_all_courses:
        courses = list(access.courses)
    return (base, courses) if base and courses else (None, [])


def repair_scope(access: Access, ticked: Collection[int]) -> list[models.Course]:
    """The courses that a repair may change: the user's ticked ones, or with none ticked all the
    user's. As in a run, an empty list stands for the whole college."""
    courses = list(access.courses.filter(pk__in=ticked) if ticked else access.courses)
    if len(courses) == models.Course.objects.count():
        return []
    if not courses:
        raise PermissionDenied
    return courses


def why_declined(term: models.Term, engine: str) -> str:
    """Which of the term's rules an engine does not know, as a sentence; "" if it knows them all."""
    if engine == Engine.PAPER:
        try:
            require_the_papers_rules(term_data(term).problem)
        except InputError as error:
            return say(error.message)
    return ""


def start_run(
    term: models.Term,
    author: models.User | None,
    settings: Settings,
    *,
    attempts: int = 1,
    base: models.Version | None = None,
    repair: bool = False,
    courses: Iterable[models.Course] = (),
    graduate: models.Student | None = None,
) -> models.Run:
    """Queue one attempt for each seed. A term has one run at a time: while one is under way, that
    one is returned."""
    if run := active_run(term):
        return run
    if obstacle := queues.obstacle(QUEUE):
        raise RefusedError(obstacle)
    stored = asdict(settings)
    del stored["threads"]  # each worker uses the cores that it has
    try:
        with transaction.atomic():
            run = term.runs.create(
                author=author, settings=stored, base=base, repair=repair, graduate=graduate
            )
            run.courses.set(courses)
            queued = [
                run.attempts.create(seed=(settings.seed + n) % MAX_SEED) for n in range(attempts)
            ]
    except IntegrityError:  # the other click won
        return term.runs.latest("pk")
    for attempt in queued:
        enqueue(attempt)
    return run


def enqueue(attempt: models.Attempt) -> None:
    queues.enqueue(QUEUE, "courses.runs.job.solve_attempt", attempt)


def settings_of(attempt: models.Attempt) -> Settings:
    """The run's settings, with this attempt's seed."""
    stored = attempt.run.settings
    return Settings(**stored | {"seed": attempt.seed, "paper": PaperParameters(**stored["paper"])})


@transaction.atomic
def request_stop(run: models.Run) -> None:
    """Attempts that wait are dropped. Those under way notice, and keep their best timetable."""
    lock_term(run.term_id)
    models.Run.objects.filter(pk=run.pk).update(stop_requested=True)
    run.attempts.filter(state=models.State.QUEUED).update(state=models.State.FAILED)
    close_if_over(run)


def close_if_over(run: models.Run) -> None:
    """End a run that has no attempt left to wait for. It has finished if any attempt has;
    otherwise it failed, though it may have saved something.

    Call this with the term locked, or two callers may each leave it to the other.
    """
    states = set(run.attempts.values_list("state", flat=True))
    if states.intersection(ACTIVE):
        return
    row = models.Run.objects.filter(pk=run.pk)
    if models.State.DONE in states:
        row.update(state=models.State.DONE, reasons=[])
    else:
        row.update(state=models.State.FAILED)


def progress_of(run: models.Run) -> models.Attempt | None:
    """The attempt that is furthest ahead."""
    attempts = run.attempts.defer("checkpoint")
    return max(
        attempts, key=lambda a: (a.hours or 0, a.state == models.State.RUNNING), default=None
    )
