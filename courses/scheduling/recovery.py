"""Notice jobs whose worker or queue died. Safe to call at any time, from any process."""

from contextlib import suppress
from datetime import timedelta

from django.db import transaction
from django.utils import timezone
from redis import RedisError

from courses import models
from courses.accounts import mailing
from courses.importing import uploads as importing
from courses.jobs import queues
from courses.scheduling import runs
from courses.scheduling.findings import plain_reason
from courses.scheduling.loading import term_data
from courses.scheduling.solving import end_attempt, keep_if_best
from solver.model import Placement
from solver.rules import check_timetable, require_legal
from solver.text import gettext_noop

_UPLOADS_KEPT = timedelta(days=1)
"""They hold personal data."""
_INTERRUPTED = gettext_noop("The process that was generating the timetable was interrupted.")


def recover() -> None:
    for attempt in models.Attempt.objects.filter(state=models.State.RUNNING).defer("checkpoint"):
        if queues.is_dead(runs.QUEUE, attempt):
            _salvage(attempt)
    uploads = models.Upload.objects.only("uid", "heartbeat")
    for upload in uploads.filter(state=models.State.RUNNING):
        if queues.is_dead(importing.QUEUE, upload):  # its transaction died with it
            uploads.filter(pk=upload.pk, state=models.State.RUNNING).update(
                state=models.State.FAILED, report={}
            )
    if (expired := uploads.filter(created_at__lt=timezone.now() - _UPLOADS_KEPT)).exists():
        expired.delete()
    mailings = models.Mailing.objects.all()
    for row in mailings.filter(state=models.State.RUNNING):
        if queues.is_dead(mailing.QUEUE, row):  # it goes on with the deliveries that are left
            mailings.filter(pk=row.pk, state=models.State.RUNNING).update(state=models.State.QUEUED)
    with suppress(RedisError):
        for row in mailings.filter(state=models.State.QUEUED):
            if not queues.is_waiting(mailing.QUEUE, row):
                mailing.enqueue(row)
        for upload in uploads.filter(state=models.State.QUEUED):
            if not queues.is_waiting(importing.QUEUE, upload):
                importing.enqueue(upload)
        for attempt in models.Attempt.objects.filter(state=models.State.QUEUED):
            if not queues.is_waiting(runs.QUEUE, attempt):
                runs.enqueue(attempt)


def _salvage(attempt: models.Attempt) -> None:
    """Its last saved timetable becomes a version, unless the data has since made it illegal."""
    data = term_data(attempt.run.term)
    timetable = {
        data.key_of_uid[uid]: Placement(professor, int(slots))
        for uid, (professor, slots) in (attempt.checkpoint or {}).items()
        if uid in data.key_of_uid
    }
    grades = None
    if timetable and not check_timetable(data.problem, timetable):
        grades = data.grader.grade(timetable).grades
        require_legal(data.problem, timetable, grades)
    with transaction.atomic():
        if (
            end_attempt(attempt, models.State.FAILED, [plain_reason(_INTERRUPTED)])
            and grades is not None
        ):
            keep_if_best(attempt.run, data, timetable, grades, bound=data.bound)
