"""Results that take seconds to work out, cached in the queue's server for every process to find.

Each key says what its entry was made from: the source code, and the state of the data. So nothing
is ever removed by hand. Cache no student's name: a row number leads to nobody once they are erased.
"""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Generic, TypeVar

from django.core.cache import caches
from redis import RedisError

from courses.models import Version

Value = TypeVar("Value")


def digest_of_sources(root: Path) -> str:
    """A digest of the names and the text of all modules in `courses/` and `solver/`."""
    digest = hashlib.sha256()
    for path in sorted([*root.glob("courses/**/*.py"), *root.glob("solver/**/*.py")]):
        digest.update(path.relative_to(root).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:16]


_SOURCES = digest_of_sources(Path(__file__).parents[2])
"""The digest of this installation's code. It is read at start-up, since an upgrade may replace the
files under a running process."""


def make_key(key: str, prefix: str, version: int) -> str:
    """The `KEY_FUNCTION` of the shared cache. The cache outlives an upgrade, and another release's
    entries hold pickles of classes that may have moved or changed, so they must never be read."""
    return f"{prefix}:{_SOURCES}:{key}"


def state_of(version: Version) -> str:
    """A text that changes whenever the version is edited, or its term's data changes."""
    return f"{version.term.revision}:{version.created_at.timestamp()}:{version.edition}"


class CachedResult(Generic[Value]):
    """A result that is worked out once for each `state`, or every time while the server is down."""

    def __init__(self, name: str, state: str, work_out: Callable[[], Value]) -> None:
        self._key, self._work_out = f"{name}:{state}", work_out

    @property
    def is_ready(self) -> bool:
        with suppress(RedisError):
            return self._key in caches["shared"]
        return False

    def get(self) -> Value:
        with suppress(RedisError):
            if (known := caches["shared"].get(self._key)) is not None:
                return known
        found = self._work_out()
        with suppress(RedisError):
            caches["shared"].set(self._key, found)
        return found
