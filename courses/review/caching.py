"""A large college takes seconds to review, so the findings are kept where every process finds them.

They name no student. They go by the row numbers of grades and enrolments, which lead to nobody
once a student is erased.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Generic, TypeVar

from django.core.cache import caches
from redis import RedisError

from courses.models import Version

Finding = TypeVar("Finding")

_METHOD = 3
"""Raise it when anything is worked out in another way: the cache outlives an upgrade."""


def state_of(version: Version) -> str:
    """It changes with the version, and with its term's data."""
    return f"{version.term.revision}:{version.created_at.timestamp()}:{version.edition}"


class Kept(Generic[Finding]):
    """Something that is worked out once for each `state` of what it is about."""

    def __init__(self, name: str, state: str, work_out: Callable[[], Finding]) -> None:
        self._key, self._work_out = f"review:{_METHOD}:{name}:{state}", work_out

    @property
    def is_ready(self) -> bool:
        with suppress(RedisError):
            return self._key in caches["shared"]
        return False

    def get(self) -> Finding:
        with suppress(RedisError):
            if (known := caches["shared"].get(self._key)) is not None:
                return known
        found = self._work_out()
        with suppress(RedisError):
            caches["shared"].set(self._key, found)
        return found
