"""The life of a job that has a row: it is queued, claimed by one worker, done, and recovered if
that worker dies or the queue loses it."""

import logging
from abc import ABC, abstractmethod
from contextlib import suppress
from datetime import timedelta
from typing import Any, ClassVar, Generic, TypeVar

from django.db.models import QuerySet
from django.utils import timezone
from redis import RedisError

from courses.jobs import queues
from courses.models.runs import Job, State

AnyJob = TypeVar("AnyJob", bound=Job)


class Runner(ABC, Generic[AnyJob]):
    """Runs one job. Each kind of job is a subclass, and is listed in `courses.jobs.job_kinds`."""

    kind: ClassVar[str]
    queue: ClassVar[str]
    rows: ClassVar[QuerySet[Any]]
    """All the jobs of this kind."""
    entry_prefix = ""

    def __init__(self, job: AnyJob) -> None:
        self.job = job
        self.row = self.rows.filter(pk=job.pk)
        self._entry_id, self._pulse_key = self.entry_prefix + job.uid, f"fagoc:job:{job.uid}"

    @abstractmethod
    def work(self) -> None:
        """Do the job, and store its outcome and its new state."""

    @abstractmethod
    def fail(self, error: Exception) -> None:
        """End the job after `work` has raised an error. The error is already in the log."""

    @abstractmethod
    def salvage(self) -> None:
        """Deal with the job after its worker has died, and keep what can be kept."""

    @classmethod
    def waiting(cls) -> QuerySet[AnyJob]:
        """The jobs that belong in the queue now."""
        return cls.rows.filter(state=State.QUEUED).only("uid")

    def enqueue(self) -> None:
        """Queue the job. If the queue is down or loses it, `recover` puts it there again."""
        queues.enqueue(self.queue, self.kind, self.job.pk, self._entry_id)

    @classmethod
    def run(cls, pk: int) -> None:
        """Claim a job and do it, in a worker. One that was queued twice is done once."""
        job = cls.rows.filter(pk=pk).first()
        if job is None:
            return
        runner = cls(job)
        with queues.pulse(cls.queue, runner._pulse_key):
            unclaimed = runner.row.filter(state=State.QUEUED)
            if not unclaimed.update(state=State.RUNNING, heartbeat=timezone.now()):
                return
            try:
                runner.work()
            except Exception as error:
                logging.getLogger(__name__).exception("The %s %s failed", cls.kind, pk)
                runner.fail(error)

    @classmethod
    def recover(cls) -> None:
        """Salvage the jobs whose worker died, and queue again those that the queue lost."""
        for job in cls.rows.filter(state=State.RUNNING).only("uid", "heartbeat"):
            if (runner := cls(job))._is_dead():
                runner.salvage()
        with suppress(RedisError):
            for runner in map(cls, cls.waiting()):
                if runner._entry_id not in queues.queue(cls.queue).get_job_ids():
                    runner.enqueue()

    def _is_dead(self) -> bool:
        """Whether a running job's process is gone. Both signs of life must be missing: a long write
        can hold up the heartbeat in the database, and a restart of the queue wipes the pulse."""
        heartbeat = self.job.heartbeat
        if heartbeat and timezone.now() - heartbeat < timedelta(seconds=queues.SILENCE_SECONDS):
            return False
        return not queues.has_pulse(self.queue, self._pulse_key)
