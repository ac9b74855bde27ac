"""Asking for a run: which courses it may change, and putting its attempts in the queue."""

from collections.abc import Collection, Iterable
from dataclasses import asdict

from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction

from courses import models
from courses.accounts.permissions import Access
from courses.display.stored_messages import say
from courses.errors import RefusedError
from courses.jobs import queues
from courses.problem.term_data import term_data
from courses.runs.job import AttemptRunner
from courses.versions.storing import published_version
from solver import InputError, Settings
from solver.api import MAX_SEED, Engine, require_the_papers_rules

QUEUE = AttemptRunner.queue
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
        AttemptRunner(attempt).enqueue()
    return run


def progress_of(run: models.Run) -> models.Attempt | None:
    """The attempt that is furthest ahead."""
    attempts = run.attempts.defer("checkpoint")
    return max(
        attempts, key=lambda a: (a.hours or 0, a.state == models.State.RUNNING), default=None
    )
