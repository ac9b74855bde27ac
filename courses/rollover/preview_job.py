"""The rollover's preview. A large college's takes seconds, so a worker makes it while the page
waits. It is kept for a few minutes where every process finds it, and names no student."""

from contextlib import suppress
from dataclasses import dataclass, field

from django.core.cache import caches
from django.utils import translation
from redis import RedisError

from courses import models
from courses.jobs import queues
from courses.models.fields import new_token
from courses.rollover.forecast import Forecast
from courses.rollover.next_term import Answers, roll_over

_QUEUE = "files"
_KEPT_SECONDS = 600


@dataclass
class Preview:
    source_pk: int
    term: models.Term
    """The next term, which is never saved."""
    answers: Answers
    language: str = field(default_factory=translation.get_language)
    uid: str = field(default_factory=new_token)
    forecast: Forecast | None = None
    """What the next term would hold. None until it is worked out."""

    def work_out(self) -> None:
        source = models.Term.objects.get(pk=self.source_pk)
        with translation.override(self.language):
            self.forecast = roll_over(source, self.term, self.answers, preview=True)


def ask_for_preview(source: models.Term, term: models.Term, answers: Answers) -> Preview:
    """Queue a preview. While there is no worker, it is worked out here and now."""
    preview = Preview(source.pk, term, answers)
    if queues.obstacle(_QUEUE):
        preview.work_out()
    else:
        _keep(preview)
        queues.enqueue(_QUEUE, "preview", preview.uid)
    return preview


def find_preview(uid: str) -> Preview | None:
    """A preview that was asked for. None if it failed, was lost, or has no worker to wait for."""
    preview = _kept(uid)
    if preview and not preview.forecast and queues.obstacle(_QUEUE):
        return None
    return preview


def process(uid: str) -> None:
    """The job that a worker runs: work out a preview, and keep it."""
    if preview := _kept(uid):
        try:
            preview.work_out()
        except Exception:
            caches["shared"].delete(_key(uid))
            raise
        _keep(preview)


def _keep(preview: Preview) -> None:
    with suppress(RedisError):
        caches["shared"].set(_key(preview.uid), preview, _KEPT_SECONDS)


def _kept(uid: str) -> Preview | None:
    with suppress(RedisError):
        return caches["shared"].get(_key(uid))
    return None


def _key(uid: str) -> str:
    return f"next-term:{uid}"
