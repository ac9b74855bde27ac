"""`fagoc-timetable serve`: run the web server, the workers and the queue, and keep them alive."""

import logging
import signal
import sys
from argparse import ArgumentParser, Namespace
from contextlib import ExitStack

import django
from django.conf import settings
from django.db import DatabaseError, connection
from filelock import FileLock, Timeout

from fagoc_timetable.processes import EmbeddedQueue, WorkerProcess
from fagoc_timetable.stop_signals import StopRequest
from fagoc_timetable.web import WebServer, free_address
from solver.settings import usable_cores
from solver.warmup import is_compiled

Service = EmbeddedQueue | WorkerProcess | WebServer
_WATCH_EVERY = 1.0
_MOST_PROCESSES = 4


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--demo", action="store_true", help="load a fictional college into an empty installation")
    add("--port", type=int, default=8000, help="default: 8000; 0 takes any free one")
    add("--host", default="127.0.0.1", help="default: this machine only")
    add(
        "--processes",
        type=int,
        choices=range(1, 65),
        metavar="N",
        default=min(usable_cores(), _MOST_PROCESSES),
        help=f"how many answer the browsers; default: one for each core, up to {_MOST_PROCESSES}",
    )
    add("--no-workers", action="store_true", help="leave jobs to `worker` processes elsewhere")


def run(options: Namespace) -> int:
    django.setup()
    from courses.operations.upgrading import bring_up_to_date

    with ExitStack() as stack:
        stop = stack.enter_context(StopRequest(signal.SIGINT, signal.SIGTERM, signal.SIGHUP))
        _claim_data_folder(stack)
        address = free_address(options.host, options.port)
        try:
            bring_up_to_date(_say)
        except DatabaseError as error:
            sys.exit(f"error: the database cannot be used: {error}")
        services: list[Service] = []

        def start(*more: Service) -> None:
            for service in more:
                services.append(service)
                stack.callback(service.stop)
                service.keep_alive()

        if settings.EMBEDDED_QUEUE:
            start(EmbeddedQueue(settings.EMBEDDED_QUEUE))
        if not options.no_workers:
            start(WorkerProcess("solve"), WorkerProcess("files"))
        if options.demo:
            from courses.operations.demo import install_demo

            _say(install_demo())
        start(WebServer(address, options.processes))
        _announce(*address)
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
    from courses.operations.recovery import recover

    try:
        for service in services:
            service.keep_alive()
        recover()
    except Exception:  # a database or queue that is down must not take the web server with it
        logging.getLogger(__name__).exception("A periodic check failed")
        connection.close()
