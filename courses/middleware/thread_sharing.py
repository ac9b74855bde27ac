"""Share a web process's threads, so that readers never wait for writers.

A request that writes, as a login does, waits while an import holds the database's lock, and keeps
its thread meanwhile. So a process has many threads, and some are kept from writers. But Python is
slower with many threads at work, so only a few requests run at once: one that begins to write gives
its turn to the next.
"""

import re
import threading
import time
from collections import deque
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.db import connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render

_RUNNING_AT_ONCE = 8
_WRITERS_SHARE_OF_THREADS = 3 / 4
_STALLED_AFTER_SECONDS = 1.0
_MAY_WAIT = re.compile(r"\s*(BEGIN IMMEDIATE|INSERT|UPDATE|DELETE|SELECT .* FOR (NO KEY )?UPDATE$)")


def may_wait(sql: str) -> bool:
    """Whether a statement, as Django writes it, can wait for another transaction's lock."""
    return _MAY_WAIT.match(sql) is not None


class BusyError(Exception):
    """A request was turned away before it wrote anything."""


class _Turns:
    """The turns to run, given in order of arrival. With a semaphore, a thread that has just
    finished would take the next turn too, and those that wait could starve."""

    def __init__(self, count: int) -> None:
        self._guard, self._free = threading.Lock(), count
        self._waiting: deque[threading.Event] = deque()

    def take(self) -> None:
        with self._guard:
            if self._free:
                self._free -= 1
                return
            mine = threading.Event()
            self._waiting.append(mine)
        mine.wait()

    def give_back(self) -> None:
        with self._guard:
            if self._waiting:
                self._waiting.popleft().set()
            else:
                self._free += 1


class _Places:
    """The threads that requests which write may occupy."""

    def __init__(self, count: int) -> None:
        self._free = threading.BoundedSemaphore(count)
        self._last_taken = 0.0

    def take(self) -> bool:
        """Take a place, or return False. It waits only while places keep changing hands."""
        while True:
            patience = max(self._last_taken + _STALLED_AFTER_SECONDS - time.monotonic(), 0)
            if self._free.acquire(timeout=patience):
                self._last_taken = time.monotonic()
                return True
            if not patience:
                return False

    def give_back(self) -> None:
        self._free.release()


class WritersLeaveRoom:
    """Middleware that gives a request a turn until its first write, and a place from then on."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response
        self.turns = _Turns(_RUNNING_AT_ONCE)
        self.places = _Places(int(settings.WEB_THREADS * _WRITERS_SHARE_OF_THREADS))

    def __call__(self, request: HttpRequest) -> HttpResponse:
        writes = has_place = False

        def before_query(execute: Callable[..., Any], sql: str, *arguments: Any) -> Any:
            nonlocal writes, has_place
            if not has_place and may_wait(sql):
                if not writes:
                    writes = True
                    self.turns.give_back()
                    has_place = self.places.take()
                if not has_place:
                    raise BusyError
            return execute(sql, *arguments)

        self.turns.take()
        try:
            with connection.execute_wrapper(before_query):
                response = self.get_response(request)
        finally:
            if has_place:
                self.places.give_back()
            elif not writes:
                self.turns.give_back()
        turned_away = writes and not has_place
        # An error in another middleware, such as the sessions', has become a 500 by now.
        return _busy(request) if turned_away and response.status_code == 500 else response

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        return _busy(request) if isinstance(error, BusyError) else None


def _busy(request: HttpRequest) -> HttpResponse:
    if request.path.startswith("/api/"):
        detail = "The database is busy with a long write. Nothing was changed. Try again."
        response: HttpResponse = JsonResponse({"detail": detail}, status=503)
    else:
        response = render(request, "503.html", status=503)
    response["Retry-After"] = "10"
    return response
