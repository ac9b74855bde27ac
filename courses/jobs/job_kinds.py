"""What waits in a queue: the kind of a job, and its key. An entry names no module, so it is still
good after an upgrade that moves the code."""

import logging
from collections.abc import Callable
from functools import partial
from pkgutil import resolve_name

from rq.job import Job

_KINDS = {
    "attempt": "courses.runs.job:AttemptRunner.run",
    "point": "courses.planning.job:PointRunner.run",
    "upload": "courses.importing.uploads:UploadRunner.run",
    "mailing": "courses.notifications.sending:MailingRunner.run",
    "invitations": "courses.notifications.sending:start",
    "preview": "courses.rollover.preview_job:process",
}
"""The function that does each kind. It is imported only when needed, so that a worker loads only
what its queue uses. A kind is never renamed."""

_RELEASED_KINDS = {
    "courses.scheduling.solving.solve_attempt": "attempt",
    "courses.planning.solving.solve_point": "point",
    "courses.importing.uploads.process": "upload",
    "courses.mailing.send": "mailing",
    "courses.accounts.mailing.send": "mailing",
    "courses.invitations.mail_links": "invitations",
    "courses.cycle.previews.process": "preview",
}
"""Earlier releases queued the path of a function in place of a kind."""
_RELEASED_WRAPPERS = ("courses.jobs.perform", "courses.jobs.queues.perform")
"""Some queued one of these, with that path as its first argument."""


class Entry(Job):
    """An RQ job that holds a kind where RQ expects the path of a function."""

    @property
    def func(self) -> Callable[..., None]:
        name = str(self.func_name)
        return _perform if name in _RELEASED_WRAPPERS else partial(_perform, name)


def _perform(kind: str, *arguments: object) -> None:
    """Do a job in a worker. No error may reach RQ, which would log its text, and that can hold
    personal data. A job that fails here has stopped its pulse, so recovery deals with its row."""
    try:
        resolve_name(_KINDS[_RELEASED_KINDS.get(kind, kind)])(*arguments)
    except Exception:
        logging.getLogger(__name__).exception("A job of the kind %s failed", kind)
