"""The job that previews an uploaded file, or applies it."""

import logging
from collections.abc import Callable
from contextlib import nullcontext, suppress
from typing import Any

from django.db import transaction
from django.utils import translation
from redis import RedisError

from courses import models
from courses.accounts.access import Access
from courses.errors import RefusedError
from courses.importing import left_out
from courses.importing.gc_tuning import rarely_collecting
from courses.importing.preview import has_news
from courses.importing.spreadsheet import Spreadsheet
from courses.jobs import queues

QUEUE = "files"


def enqueue(upload: models.Upload) -> None:
    queues.enqueue(QUEUE, "courses.importing.uploads.process", upload)


def percent_done(upload: models.Upload) -> int:
    """Kept in the queue's server, since nobody else sees what an import writes until it commits."""
    with suppress(RedisError):
        return int(queues.queue(QUEUE).connection.get(f"fagoc:progress:{upload.uid}") or 0)
    return 0


def process(pk: int) -> None:
    """The job itself. Queues name it by its path, so it must keep its name and its module."""
    upload = models.Upload.objects.select_related("term__week", "author").filter(pk=pk).first()
    if upload is None:
        return

    def publish(fraction: float) -> None:
        with suppress(RedisError):
            queues.queue(QUEUE).connection.set(
                f"fagoc:progress:{upload.uid}", int(100 * fraction), ex=600
            )

    row = models.Upload.objects.filter(pk=pk)
    with (
        queues.claimed(QUEUE, upload) as mine,
        translation.override(upload.choices.get("language")),
    ):
        try:
            if mine:
                work_on(upload, publish)
        except RefusedError as refusal:
            row.update(state=models.State.FAILED, report={"error": str(refusal)})
        except Exception:
            logging.getLogger(__name__).exception("Upload %s failed", pk)
            row.update(state=models.State.FAILED, report={})


@rarely_collecting()
def work_on(
    upload: models.Upload, publish: Callable[[float], None] = lambda fraction: None
) -> None:
    """The outcome is stored in the import's own transaction, so the page never says that an
    import was interrupted after it was written."""
    spreadsheet = Spreadsheet(upload.name, bytes(upload.content), upload.choices, upload.author)
    with transaction.atomic() if upload.applying else nullcontext():
        report = spreadsheet.take_in(upload.term, Access(upload.author), upload.applying, publish)
        fields: dict[str, Any] = {"state": models.State.DONE, "report": report, "applying": False}
        fields["left_out"] = left_out.pack(spreadsheet.left_out)
        if report.get("applied") and has_news(report):
            models.LastImport.objects.update(upload=upload)
        if report.get("applied"):  # the file, its samples and its questions hold personal data
            fields["content"], report["sheets"], report["questions"] = b"", [], []
            for table in report["tables"]:
                table["samples"] = []
        models.Upload.objects.filter(pk=upload.pk).update(**fields)
