"""The queues, and how the application knows that workers and their jobs are alive.

RQ takes ten minutes to notice a killed worker. So each worker, and each job, has a *pulse*: a
short-lived key in the queue's server, which it renews from a thread of its own.
"""

import mmap
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress

import django_rq
from django.utils.translation import gettext as _
from redis import RedisError
from rq import Queue

from courses.jobs.repeating import repeating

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


def enqueue(name: str, kind: str, key: int | str, entry_id: str | None = None) -> None:
    """Have a worker do a job of one of the kinds in `courses.jobs.job_kinds`. If the queue is down,
    nothing happens."""
    with suppress(RedisError):
        queue(name).enqueue(kind, key, job_id=entry_id, job_timeout=-1, result_ttl=0, failure_ttl=1)


def pulse(name: str, key: str) -> AbstractContextManager[None]:
    """Keep a key alive in the queue's server, for as long as this is held."""
    server = queue(name).connection
    return repeating(lambda: server.set(key, 1, ex=SILENCE_SECONDS), _PULSE_SECONDS, RedisError)


def has_pulse(name: str, key: str) -> bool:
    with suppress(RedisError):
        return bool(queue(name).connection.exists(key))
    return False


def presence(name: str) -> AbstractContextManager[None]:
    """While this is held, the queue counts as having a worker."""
    return pulse(name, f"fagoc:worker:{name}")


@contextmanager
def preparation(name: str) -> Iterator[None]:
    """While this is held, the queue's worker is loading, and can take no job yet."""
    key = f"fagoc:preparing:{name}"
    with pulse(name, key):
        yield
    with suppress(RedisError):
        queue(name).connection.delete(key)


def is_preparing(name: str) -> bool:
    """Whether the queue's worker is still loading, as it is while the search is compiled."""
    return has_pulse(name, f"fagoc:preparing:{name}")


def obstacle(name: str) -> str | None:
    """Why a job put in a queue now would not be done, in the user's language."""
    try:
        if queue(name).connection.exists(f"fagoc:worker:{name}"):
            return None
    except RedisError:
        return _("The job queue does not answer. Ask the administrator to restart the application.")
    return _("No worker is running. If the application has just started, try again in a moment.")
