"""Notice jobs whose worker or queue died, and deal with what they left."""

from datetime import timedelta

from django.utils import timezone

from courses.importing.uploads import UploadRunner
from courses.models import LastImport, Upload
from courses.notifications.sending import MailingRunner
from courses.planning.job import PointRunner
from courses.runs.job import AttemptRunner

_KEPT_FOR = {Upload: timedelta(days=1), LastImport: timedelta(days=7)}
"""Uploads, and what would undo the last import, hold personal data and are not kept for long."""


def recover() -> None:
    """Put every job's row right, and delete old uploads. It is safe to call at any time, from any
    process."""
    for runner in (AttemptRunner, PointRunner, UploadRunner, MailingRunner):
        runner.recover()
    for model, kept in _KEPT_FOR.items():
        expired = model._default_manager.filter(created_at__lt=timezone.now() - kept).only("pk")
        if expired.exists():  # even a delete that finds nothing would wait for the database's lock
            expired.delete()
