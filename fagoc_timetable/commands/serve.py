"""`fagoc-timetable serve`."""

import logging
import signal
import socket
import sys
import threading
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack
from importlib import import_module
from typing import Any

import django
from django.conf import settings
from django.db import DatabaseError, connection
from filelock import FileLock, Timeout
from waitress.server import create_server

from fagoc_timetable.processes import EmbeddedQueue, Service, WorkerProcess
from solver.warmup import is_compiled

_WATCH_EVERY = 1.0
_THREADS = 8


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--demo", action="store_true", help="load a fictional college into an empty installation")
    add("--port", type=int, default=8000, help="default: 8000; 0 takes any free one")
    add("--host", default="127.0.0.1", help="default: this machine only")
    add("--no-workers", action="store_true", help="leave jobs to `worker` processes elsewhere")


def run(options: Namespace) -> int:
    django.setup()
    from courses.upgrading import bring_up_to_date

    stop = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: stop.set())
    with ExitStack() as stack:
        _claim_data_folder(stack)
        listener = stack.enter_context(_listen(options.host, options.port))
        try:
            bring_up_to_date(_say)
        except DatabaseError as error:
            sys.exit(f"error: the database cannot be used: {error}")
        services: list[Service] = []
        if settings.EMBEDDED_QUEUE:
            services.append(EmbeddedQueue(settings.EMBEDDED_QUEUE))
        if not options.no_workers:
            services += [WorkerProcess("solve"), WorkerProcess("files")]
        for service in services:
            stack.callback(service.stop)
            service.keep_alive()
        if options.demo:
            from courses.demo import install_demo

            _say(install_demo())
        _start_web_server(listener)
        _announce(options.host, listener.getsockname()[1])
        while not stop.wait(_WATCH_EVERY):
            _watch(services)
        _say("Stopping...")
    return 0


def _say(line: str) -> None:
    print(line, flush=True)


def _claim_data_folder(stack: ExitStack) -> None:
    try:
        stack.enter_context(FileLock(settings.DATA_DIR / "serve.lock", blocking=False))
    except Timeout:
        sys.exit(
            f"error: another `serve` is already using {settings.DATA_DIR}. "
            "Stop it, or give this one another FAGOC_DATA_DIR."
        )


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=1024)
    except (OSError, OverflowError) as error:
        cause = str(getattr(error, "strerror", error)).split(" (")[0]
        sys.exit(f"error: cannot listen on {host}, port {port}: {cause}. Choose another --port.")


def _start_web_server(listener: socket.socket) -> None:
    from fagoc_timetable.wsgi import application

    import_module(settings.ROOT_URLCONF)  # or the first visitor would wait for it
    proxy: dict[str, Any] = {
        "trusted_proxy": "*",
        "trusted_proxy_headers": "x-forwarded-for x-forwarded-proto",
    }
    server = create_server(
        application,
        sockets=[listener],
        threads=_THREADS,
        connection_limit=900,
        asyncore_use_poll=True,
        max_request_body_size=250 * 2**20,
        **(proxy if settings.BEHIND_PROXY else {}),
    )
    threading.Thread(target=server.run, daemon=True).start()


def _announce(host: str, port: int) -> None:
    from courses.models import User

    host = {"0.0.0.0": "127.0.0.1", "::": "[::1]", "::1": "[::1]"}.get(host, host)
    _say(f"Data folder: {settings.DATA_DIR}")
    if not is_compiled():
        _say("The search is being compiled, this once. A run asked for meanwhile waits for it.")
    if not User.objects.exists():
        how = "run `fagoc-timetable createsuperuser`" if settings.PUBLIC_URL else "open the address"
        _say(f"To create the administrator, {how}.")
    _say(f"FAGOC Timetable is at http://{host}:{port}/ (Ctrl-C stops it)")


def _watch(services: list[Service]) -> None:
    from courses.scheduling.recovery import recover

    try:
        for service in services:
            service.keep_alive()
        recover()
    except Exception:  # a database or queue that is down must not take the web server with it
        logging.getLogger(__name__).exception("A periodic check failed")
        connection.close()
