"""Send an upload to the worker once more: for another preview, or to be applied."""

from typing import Any

from courses.errors import RefusedError
from courses.importing import uploads
from courses.jobs import queues
from courses.models import State, Upload
from courses.models.fields import new_token
from courses.models.runs import ACTIVE


def resubmit(upload: Upload, answers: dict[str, Any], applying: bool, previewed: str) -> None:
    """Queue the upload with these answers added to its earlier ones. Nothing happens if it is
    being worked on or was already applied, so a double click imports once.

    `previewed` is the digest of the preview that was on the user's page. A retry after an
    interruption has none there, and goes by the preview before.
    """
    if obstacle := queues.obstacle(uploads.QUEUE):
        raise RefusedError(obstacle)
    if upload.report.get("applied"):
        return
    choices = upload.choices | answers
    if applying:
        choices["previewed"] = (
            previewed or upload.report.get("digest") or choices.get("previewed", "")
        )
    upload.uid = new_token()
    idle = Upload.objects.filter(pk=upload.pk).exclude(state__in=ACTIVE)
    if idle.update(state=State.QUEUED, uid=upload.uid, applying=applying, choices=choices):
        uploads.UploadRunner(upload).enqueue()
