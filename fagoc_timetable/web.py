"""The web server: Granian, in a fork of `serve`, with processes enough to use every core."""

import gc
import multiprocessing
import os
import signal
import socket
import sys
import threading
import time
from contextlib import suppress
from multiprocessing.connection import wait
from multiprocessing.process import BaseProcess

from django.conf import settings
from django.db import connections
from django.template.loader import get_template
from django.urls import reverse
from django.utils import translation
from granian import Granian
from granian.constants import HTTPModes, Interfaces
from granian.log import LogLevels

_CONNECTIONS = 512
_START_SECONDS = 30
_STOP_SECONDS = 5


def free_address(host: str, port: int) -> tuple[str, int]:
    """The address to listen on, or an exit if it is taken. Granian would share a port with another
    server in silence, so it is tried here first."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        with socket.create_server((host, port), family=family) as listener:
            return listener.getsockname()[:2]
    except (OSError, OverflowError) as error:
        cause = str(getattr(error, "strerror", error)).split(" (")[0]
        sys.exit(f"error: cannot listen on {host}, port {port}: {cause}. Choose another --port.")


class WebServer:
    """Granian and its processes, as one service that `serve` keeps alive."""

    def __init__(self, address: tuple[str, int], processes: int) -> None:
        self._address, self._processes = address, processes
        self._process: BaseProcess | None = None
        _preload()

    def keep_alive(self) -> None:
        if self._process is None or not self._process.is_alive():
            self.stop()
            connections.close_all()
            self._process = multiprocessing.get_context("fork").Process(target=self._serve)
            self._process.start()
            self._wait_until_listening(self._process)

    def stop(self) -> None:
        """Kill the server at once: every write is a transaction, so nothing is left half done."""
        if self._process and self._process.pid:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
            self._process.kill()
            # Its forks share the sentinel, which is ready once they too have let go of the port.
            wait([self._process.sentinel], _STOP_SECONDS)
            self._process.join()

    def _wait_until_listening(self, process: BaseProcess) -> None:
        deadline = time.monotonic() + _START_SECONDS
        while process.is_alive() and time.monotonic() < deadline:
            with suppress(OSError), socket.create_connection(self._address, 1):
                return
            time.sleep(0.02)
        raise OSError("the web server did not start")

    def _serve(self) -> None:
        os.setpgrp()
        threading.Thread(target=_end_with_parent, daemon=True).start()
        Granian(
            "fagoc_timetable.wsgi:application",
            *self._address,
            interface=Interfaces.WSGI,
            http=HTTPModes.http1,
            websockets=False,
            workers=self._processes,
            workers_kill_timeout=1,
            blocking_threads=settings.WEB_THREADS,
            backpressure=_CONNECTIONS,
            log_level=LogLevels.error,
        ).serve()


def _preload() -> None:
    """Load the application once, before forking, so that no process's first visitor waits."""
    import numba

    import fagoc_timetable.wsgi  # noqa: F401
    import solver.grades.grader  # noqa: F401

    numba.njit(lambda: None)()  # numba sets itself up at its first call; no kernel is compiled
    for language, _ in settings.LANGUAGES:
        with translation.override(language):
            reverse("home")
    for path in settings.TEMPLATE_FOLDER.rglob("*.html"):
        get_template(path.relative_to(settings.TEMPLATE_FOLDER).as_posix())
    gc.freeze()


def _end_with_parent() -> None:
    """End the server if `serve` is killed, to free its port and its data folder for the next."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os.killpg(0, signal.SIGKILL)
