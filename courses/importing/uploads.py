"""The job that previews an uploaded file, or applies it."""

from collections.abc import Callable
from contextlib import nullcontext, suppress
from typing import Any

from django.db import transaction
from django.utils import translation
from redis import RedisError

from courses import models
from courses.accounts.permissions import Access
from courses.errors import RefusedError
from courses.importing import left_out
from courses.importing.gc_tuning import rarely_collecting
from courses.importing.preview import has_news
from courses.importing.spreadsheet import Spreadsheet
from courses.jobs import queues
from courses.jobs.runner import Runner

QUEUE = "files"


class UploadRunner(Runner[models.Upload]):
    kind, queue, rows = "upload", QUEUE, models.Upload.objects.all()

    def work(self) -> None:
        with translation.override(self.job.choices.get("language")):
            try:
                work_on(self.job, self._show_progress)
            except RefusedError as refusal:
                self.row.update(state=models.State.FAILED, report={"error": str(refusal)})

    def fail(self, error: Exception) -> None:
        self.row.update(state=models.State.FAILED, report={})

    def salvage(self) -> None:
        """Mark it as failed. Its transaction died with the worker, so there is nothing to undo."""
        self.row.filter(state=models.State.RUNNING).update(state=models.State.FAILED, report={})

    def _show_progress(self, fraction: float) -> None:
        with suppress(RedisError):
            queues.queue(QUEUE).connection.set(_progress_key(self.job), int(100 * fraction), ex=600)


def percent_done(upload: models.Upload) -> int:
    with suppress(RedisError):
        return int(queues.queue(QUEUE).connection.get(_progress_key(upload)) or 0)
    return 0


def _progress_key(upload: models.Upload) -> str:
    """Its key in the queue's server. In the database, nobody would see it before the commit."""
    return f"fagoc:progress:{upload.uid}"


@rarely_collecting()
def work_on(
    upload: models.Upload, on_progress: Callable[[float], None] = lambda fraction: None
) -> None:
    """Preview an upload or apply it, and store the report. That is done in the import's own
    transaction, so the page never says that an import was interrupted after it was written."""
    spreadsheet = Spreadsheet(upload.name, bytes(upload.content), upload.choices, upload.author)
    access = Access(upload.author)
    with transaction.atomic() if upload.applying else nullcontext():
        report = spreadsheet.take_in(upload.term, access, upload.applying, on_progress)
        fields: dict[str, Any] = {"state": models.State.DONE, "report": report, "applying": False}
        fields["left_out"] = left_out.pack(spreadsheet.left_out)
        if report.get("applied") and has_news(report):
            models.LastImport.objects.update(upload=upload)
        if report.get("applied"):  # the file, its samples and its questions hold personal data
            fields["content"], report["sheets"], report["questions"] = b"", [], []
            for table in report["tables"]:
                table["samples"] = []
        models.Upload.objects.filter(pk=upload.pk).update(**fields)
