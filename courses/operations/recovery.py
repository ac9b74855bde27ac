"""Notice jobs whose worker or queue died, and deal with what they left."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import timedelta
from typing import TypeVar

from django.utils import timezone
from redis import RedisError

from courses.importing import uploads
from courses.jobs import queues
from courses.models import Attempt, LastImport, Mailing, PlanPoint, State, Upload
from courses.models.runs import Job
from courses.notifications import mailing
from courses.planning import job as plan_solving
from courses.planning import starting as plans
from courses.runs import starting
from courses.runs.salvaging import salvage

AnyJob = TypeVar("AnyJob", bound=Job)

_UPLOADS_KEPT = timedelta(days=1)
"""Uploads hold personal data, so they are not kept for long."""
_UNDOING_KEPT = timedelta(days=7)
"""So does what would undo the last import."""


def recover() -> None:
    """Put every job's row right. It is safe to call at any time, from any process."""
    _salvage_dead_attempts()
    _salvage_dead_points()
    _fail_dead_uploads()
    _delete_old_uploads()
    _resume_dead_mailings()
    with suppress(RedisError):
        waiting_uploads = Upload.objects.filter(state=State.QUEUED).only("uid")
        _requeue_lost(mailing.QUEUE, Mailing.objects.filter(state=State.QUEUED), mailing.enqueue)
        _requeue_lost(uploads.QUEUE, waiting_uploads, uploads.enqueue)
        _requeue_lost(starting.QUEUE, Attempt.objects.filter(state=State.QUEUED), starting.enqueue)
        _requeue_lost(starting.QUEUE, plans.waiting_points(), plans.enqueue)


def _salvage_dead_attempts() -> None:
    for attempt in Attempt.objects.filter(state=State.RUNNING).defer("checkpoint"):
        if queues.is_dead(starting.QUEUE, attempt):
            salvage(attempt)


def _salvage_dead_points() -> None:
    for point in PlanPoint.objects.filter(state=State.RUNNING).defer("timetable", "grades"):
        if queues.is_dead(starting.QUEUE, point):
            plan_solving.salvage(point)


def _fail_dead_uploads() -> None:
    """An import's transaction dies with its worker, so there is nothing to undo."""
    running = Upload.objects.filter(state=State.RUNNING)
    for upload in running.only("uid", "heartbeat"):
        if queues.is_dead(uploads.QUEUE, upload):
            running.filter(pk=upload.pk).update(state=State.FAILED, report={})


def _delete_old_uploads() -> None:
    for model, kept in ((Upload, _UPLOADS_KEPT), (LastImport, _UNDOING_KEPT)):
        expired = model.objects.filter(created_at__lt=timezone.now() - kept).only("pk")
        if expired.exists():  # even a delete that finds nothing would wait for the database's lock
            expired.delete()


def _resume_dead_mailings() -> None:
    """Queued again, a mailing goes on with the deliveries that are left."""
    running = Mailing.objects.filter(state=State.RUNNING)
    for row in running:
        if queues.is_dead(mailing.QUEUE, row):
            running.filter(pk=row.pk).update(state=State.QUEUED)


def _requeue_lost(queue: str, jobs: Iterable[AnyJob], enqueue: Callable[[AnyJob], None]) -> None:
    for job in jobs:
        if not queues.is_waiting(queue, job):
            enqueue(job)
