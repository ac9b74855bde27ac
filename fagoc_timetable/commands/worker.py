"""`fagoc-timetable worker`: do the jobs of one queue."""

import os
import signal
import sys
import threading
import time
from argparse import SUPPRESS, ArgumentParser, Namespace
from contextlib import nullcontext

import django
import redis
from django.conf import settings
from django.db import connections
from rq import Worker

from fagoc_timetable.processes import WorkerProcess
from solver.settings import Engine

_NICENESS = 15
"""How far a worker lowers its priority: a search uses every core, and pages must come first."""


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
        threading.Thread(target=_end_with, args=(options.parent,), daemon=True).start()
    try:
        queue = queues.queue(options.queue)
        queue.connection.ping()
    except redis.RedisError:
        sys.exit("error: the queue does not answer. Start `serve`, or check REDIS_URL.")
    # The files worker brings the mail worker, so that sending mail needs no further command.
    brings_mail = options.queue == "files" and settings.SENDS_MAIL
    mail_worker = WorkerProcess("mail").kept_alive() if brings_mail else nullcontext()
    with mail_worker, queues.presence(options.queue):
        os.nice(_NICENESS)
        with queues.preparation(options.queue):
            _load(options.queue)
        connections.close_all()
        worker = _Worker([queue], connection=queue.connection, job_class=queue.job_class)
        worker.work(logging_level="WARNING")
    return 0


def _load(queue: str) -> None:
    """Load what the queue's jobs need. They run in forks of this process, and find it ready."""
    if queue == "mail":  # its job was loaded with the application, and needs no numba
        return
    import courses.operations.recovery  # noqa: F401 (it imports the module of every job)
    from solver.warmup import is_compiled, warm_up, warm_up_seats

    if queue == "solve":
        import solver.diagnosis.feasibility.minimal_conflict  # noqa: F401

        for engine in Engine:
            warm_up(engine)
        if is_compiled(seats=True):  # otherwise the first run that needs them compiles them
            warm_up_seats()


def _end_with(parent: int) -> None:
    """End when the process that started this worker is killed."""
    while os.getppid() == parent:
        time.sleep(0.5)
    os.kill(os.getpid(), signal.SIGTERM)
