"""A running search's progress, its stop button and its checkpoints."""

import threading
import time
from abc import ABC, abstractmethod
from typing import Any, Self

from django.db import DatabaseError, connection
from django.utils import timezone

from courses.jobs import queues
from courses.jobs.stopping_searches import Search
from courses.models import State
from solver import Progress
from solver.model import Timetable

_REPORT_SECONDS = 0.25
_CHECKPOINT_SECONDS = 1.0


class Reporter(ABC):
    """Writes progress into a search's row and reads the stop button on a thread of its own, so that
    a busy database never holds up the search."""

    def __init__(self, search: Search) -> None:
        self._row = search.parent.searches.filter(pk=search.pk, state=State.RUNNING)
        self._not_stopped = {f"{search.parent._meta.model_name}__stop_requested": False}
        self._progress: Progress | None = None
        self._stop, self._done = False, threading.Event()
        self._saved_hours: int | None = None
        self._saved_at = 0.0
        self._thread = threading.Thread(target=self._keep_reporting)

    def fields(self, progress: Progress) -> dict[str, Any]:
        """The values that the row is to hold of the progress."""
        return {"stage": progress.stage, "seconds": progress.seconds, "hours": progress.hours}

    @abstractmethod
    def checkpoint(self, timetable: Timetable) -> dict[str, Any]:
        """The values that save the best timetable so far, in case the worker dies."""

    def __enter__(self) -> Self:
        self._thread.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._done.set()
        self._thread.join()

    def note(self, progress: Progress) -> None:
        self._progress = progress

    def should_stop(self) -> bool:
        return self._stop or queues.shutdown.is_announced()

    def _keep_reporting(self) -> None:
        done = False
        while not done:
            done = self._done.wait(_REPORT_SECONDS)
            try:
                self._stop = not self._row.filter(**self._not_stopped).exists()
                self._row.update(heartbeat=timezone.now(), **self._changed_fields())
            except DatabaseError:
                connection.close()
        connection.close()

    def _changed_fields(self) -> dict[str, Any]:
        if (progress := self._progress) is None:
            return {}
        values = self.fields(progress)
        due = time.monotonic() > self._saved_at + _CHECKPOINT_SECONDS
        if progress.hours != self._saved_hours and due and (timetable := progress.timetable()):
            self._saved_hours, self._saved_at = progress.hours, time.monotonic()
            values |= self.checkpoint(timetable)
        return values
