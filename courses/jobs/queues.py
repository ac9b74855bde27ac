"""The queues, and how the application knows that workers and their jobs are alive.

RQ takes ten minutes to notice a killed worker. So each worker, and each job, renews a short-lived
key in the queue's server from a thread of its own.
"""

import logging
import mmap
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from datetime import timedelta

import django_rq
from django.utils import timezone
from django.utils.module_loading import import_string
from django.utils.translation import gettext as _
from redis import RedisError
from rq import Queue

from courses.models import State
from courses.models.runs import Job

_PULSE_SECONDS = 1.0
SILENCE_SECONDS = 8
"""A worker or a job that has been silent for this long is dead."""


class _Shutdown:
    """Tells a job that its worker was asked to stop, so that a search can save what it has. It is
    one byte of memory, which a worker shares with the jobs that it forks."""

    def __init__(self) -> None:
        self._byte = mmap.mmap(-1, 1)

    def announce(self) -> None:
        self._byte[0] = 1

    def is_announced(self) -> bool:
        return bool(self._byte[0])


shutdown = _Shutdown()


def queue(name: str) -> Queue:
    return django_rq.get_queue(name)


@contextmanager
def _pulse(name: str, key: str) -> Iterator[None]:
    server, done = queue(name).connection, threading.Event()

    def beat() -> None:
        while True:
            with suppress(RedisError):
                server.set(key, 1, ex=SILENCE_SECONDS)
            if done.wait(_PULSE_SECONDS):
                return

    thread = threading.Thread(target=beat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


def presence(name: str) -> AbstractContextManager[None]:
    """While this is held, the queue counts as having a worker."""
    return _pulse(name, f"fagoc:worker:{name}")


@contextmanager
def preparation(name: str) -> Iterator[None]:
    """While this is held, the queue's worker is loading, and can take no job yet."""
    key = f"fagoc:preparing:{name}"
    with _pulse(name, key):
        yield
    with suppress(RedisError):
        queue(name).connection.delete(key)


def is_preparing(name: str) -> bool:
    """Whether the queue's worker is still loading, as it is while the search is compiled."""
    with suppress(RedisError):
        return bool(queue(name).connection.exists(f"fagoc:preparing:{name}"))
    return False


def obstacle(name: str) -> str | None:
    """Why a job put in a queue now would not be done, in the user's language."""
    try:
        if queue(name).connection.exists(f"fagoc:worker:{name}"):
            return None
    except RedisError:
        return _("The job queue does not answer. Ask the administrator to restart the application.")
    return _("No worker is running. If the application has just started, try again in a moment.")


def enqueue(name: str, task: str, job: Job) -> None:
    """Have a worker call the function at the dotted path `task` with the job's row number. If the
    queue is down or loses the entry, `recover` puts it there again."""
    entry = _entry_id(name, job)
    with suppress(RedisError):
        queue(name).enqueue(
            perform, task, job.pk, job_id=entry, job_timeout=-1, result_ttl=0, failure_ttl=1
        )


def _entry_id(name: str, job: Job) -> str:
    """After an upgrade a mailing can also wait in the files queue, under its bare uid. RQ fails
    when two workers finish entries that have one id, so the mail queue's are named apart."""
    return f"mail-{job.uid}" if name == "mail" else job.uid


def enqueue_once(name: str, task: str, key: str) -> None:
    """The same for a task that has no row, and takes `key`. Nothing puts it there again."""
    with suppress(RedisError):
        queue(name).enqueue(perform, task, key, job_timeout=-1, result_ttl=0, failure_ttl=1)


def perform(task: str, pk: int | str) -> None:
    """Run a task in a worker. No error may reach RQ, which would log its text, and that can hold
    personal data. A job that fails here has stopped its pulse, so `recover` deals with its row."""
    try:
        import_string(task)(pk)
    except Exception:
        logging.getLogger(__name__).exception("%s failed for row %s", task, pk)


def is_waiting(name: str, job: Job) -> bool:
    """Whether the queue still holds the job's entry."""
    return _entry_id(name, job) in queue(name).get_job_ids()


@contextmanager
def claimed(name: str, job: Job) -> Iterator[bool]:
    """Whether this process is the one to do a job. An entry that was queued twice runs once."""
    row = type(job)._default_manager.filter(pk=job.pk, state=State.QUEUED)
    with _pulse(name, f"fagoc:job:{job.uid}"):
        yield bool(row.update(state=State.RUNNING, heartbeat=timezone.now()))


def is_dead(name: str, job: Job) -> bool:
    """Whether a running job's process is gone. Both signs of life must be missing: a long write
    can hold up the one in the database, and a restart of the queue wipes the other."""
    if job.heartbeat and timezone.now() - job.heartbeat < timedelta(seconds=SILENCE_SECONDS):
        return False
    try:
        return not queue(name).connection.exists(f"fagoc:job:{job.uid}")
    except RedisError:
        return True
