"""`fagoc-timetable worker`."""

import os
import signal
import sys
import threading
import time
from argparse import SUPPRESS, ArgumentParser, Namespace
from contextlib import AbstractContextManager, nullcontext

import django
import redis
from django.conf import settings
from django.db import connections
from rq import Worker

from fagoc_timetable.processes import WorkerProcess, kept_alive
from solver.settings import Engine

_NICENESS = 15
"""A search uses every core, and pages must still come first."""


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--queue",
        choices=["solve", "files", "mail"],
        default="solve",
        help="solve: generates timetables (default); files: imports spreadsheets, and starts a "
        "mail worker if EMAIL_URL is set; mail: only sends e-mail",
    )
    parser.add_argument("--parent", type=int, help=SUPPRESS)


class _Worker(Worker):
    """Passes a request to stop on to the running job. RQ does not document this hook:
    tests/system/test_faults.py fails if it is no longer called."""

    def handle_warm_shutdown_request(self) -> None:
        from courses.jobs.queues import shutdown

        shutdown.announce()
        super().handle_warm_shutdown_request()  # type: ignore[no-untyped-call]


def run(options: Namespace) -> int:
    django.setup()
    from courses.jobs import queues

    if options.parent:
        threading.Thread(target=_follow, args=(options.parent,), daemon=True).start()
    try:
        queue = queues.queue(options.queue)
        queue.connection.ping()
    except redis.RedisError:
        sys.exit("error: the queue does not answer. Start `serve`, or check REDIS_URL.")
    with _companion(options.queue), queues.presence(options.queue):
        os.nice(_NICENESS)
        with queues.preparation(options.queue):
            _load(options.queue)
        connections.close_all()
        worker = _Worker([queue], connection=queue.connection, job_class=queue.job_class)
        worker.work(logging_level="WARNING")
    return 0


def _companion(queue: str) -> AbstractContextManager[None]:
    """The files worker brings the mail worker with it. So an installation needs no further command
    to send mail, and one that sends none has no further process."""
    if queue == "files" and settings.SENDS_MAIL:
        return kept_alive(WorkerProcess("mail"))
    return nullcontext()


def _load(queue: str) -> None:
    """Jobs run in forks of this process, so what is loaded here costs them nothing."""
    if queue == "mail":
        import courses.notifications.mailing

        return
    import courses.operations.recovery  # noqa: F401 (it imports the module of every job)
    from solver.warmup import is_compiled, warm_up, warm_up_seats

    if queue == "solve":
        import solver.diagnosis.feasibility.conflicts  # noqa: F401

        for engine in Engine:
            warm_up(engine)
        if is_compiled(seats=True):  # otherwise the first run that needs them compiles them
            warm_up_seats()


def _follow(parent: int) -> None:
    """End when the process that started this worker is killed."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os.kill(os.getpid(), signal.SIGTERM)
