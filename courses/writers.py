"""Keep some of a web process's threads for readers.

A request that writes, as a login does, waits while an import holds the database's lock, and keeps
its thread meanwhile. Enough of them would leave none for a student who only wants to read.
"""

import re
import threading
import time
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.db import connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render

_SHARE_OF_THREADS = 3 / 4
_STALLED_AFTER_SECONDS = 1.0
_MAY_WAIT = re.compile(r"\s*(BEGIN IMMEDIATE|INSERT|UPDATE|DELETE|SELECT .* FOR (NO KEY )?UPDATE$)")


class BusyError(Exception):
    """A request was turned away before it wrote anything."""


class _Places:
    def __init__(self, count: int) -> None:
        self._free = threading.BoundedSemaphore(count)
        self._last_taken = 0.0

    def take(self) -> bool:
        """It waits for a place only while places keep changing hands, as they do in a rush."""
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
    """Middleware. A request needs a place from its first write until it ends."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response
        self.places = _Places(int(settings.WEB_THREADS * _SHARE_OF_THREADS))

    def __call__(self, request: HttpRequest) -> HttpResponse:
        has_place = turned_away = False

        def before_query(execute: Callable[..., Any], sql: str, *arguments: Any) -> Any:
            nonlocal has_place, turned_away
            if not has_place and _MAY_WAIT.match(sql):
                has_place = not turned_away and self.places.take()
                turned_away = not has_place
                if turned_away:
                    raise BusyError
            return execute(sql, *arguments)

        try:
            with connection.execute_wrapper(before_query):
                response = self.get_response(request)
        finally:
            if has_place:
                self.places.give_back()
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
