"""The real application, started as a user starts it."""

import json
import os
import re
import signal
import sqlite3
import subprocess
import sys
import tempfile
import time
from contextlib import closing, suppress
from functools import cache
from pathlib import Path
from urllib.request import Request, urlopen

import requests

COMMAND = [sys.executable, "-m", "fagoc_timetable"]


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)
    return value


def children(pid):
    found = subprocess.run(["pgrep", "-P", str(pid)], capture_output=True, text=True).stdout
    return [int(child) for child in found.split()]


def descendants(pid):
    return [each for child in children(pid) for each in (child, *descendants(child))]


def ps(column, pid):
    return subprocess.run(
        ["ps", "-ww", "-o", f"{column}=", "-p", str(pid)], capture_output=True, text=True
    ).stdout


def is_running(pid):
    """An orphan that has ended stays listed, as a zombie, until the system collects it."""
    return ps("stat", pid).strip()[:1] not in ("", "Z")


_UPGRADE = "from courses.operations.upgrading import bring_up_to_date; bring_up_to_date(print)"
_LOAD_DEMO = "from courses.operations.demo import install_demo; install_demo()"


@cache
def _files_left_by(*statements):
    with tempfile.TemporaryDirectory() as folder:
        app = Installation(folder)
        app.python("\n".join(statements))
        app.sql("PRAGMA wal_checkpoint(TRUNCATE)")
        paths = [app.folder / "fagoc.sqlite3", *app.folder.glob("demo-accounts.txt")]
        return {path.name: path.read_bytes() for path in paths}


class Installation:
    def __init__(self, folder, command=COMMAND, **environment):
        inherited = {
            k: v
            for k, v in os.environ.items()
            if k not in ("DJANGO_SETTINGS_MODULE", "DATABASE_URL")
        }
        self.folder, self.command, self.process = Path(folder), command, None
        self.folder.mkdir(parents=True, exist_ok=True)
        self.environment = inherited | {"FAGOC_DATA_DIR": str(folder)} | environment
        self.environment["PYTHONFAULTHANDLER"] = "1"
        self.passwords = {}
        self.log = self.folder / "output.log"

    def migrated(self):
        """With its empty SQLite database already made."""
        return self._holding(_files_left_by(_UPGRADE))

    def with_demo(self):
        """With a copy of the demo in SQLite, which saves seconds at `start("--demo")`."""
        return self._holding(_files_left_by(_UPGRADE, _LOAD_DEMO))

    def _holding(self, files):
        for name, content in files.items():
            (self.folder / name).write_bytes(content)
        return self

    def run(self, *arguments, check=True):
        done = subprocess.run(
            [*self.command, *map(str, arguments)],
            env=self.environment,
            cwd=self.folder,
            capture_output=True,
            text=True,
            timeout=300,
        )
        assert not (check and done.returncode), done.stderr
        return done

    def run_together(self, *commands):
        """Run several of Django's commands in one process, which saves starting the others."""
        lines = [["fagoc-timetable", *map(str, command)] for command in commands]
        self.python(
            "from django.core.management import execute_from_command_line\n"
            f"for line in {lines!r}: execute_from_command_line(line)"
        )

    def python(self, code):
        """Runs with the models imported, and gives back what it printed."""
        return self.run(
            "shell", "-v0", "-c", f"from courses.models import *\n{code}"
        ).stdout.strip()

    def spawn(self, *arguments):
        with self.log.open("a") as log:
            return subprocess.Popen(
                [*self.command, *map(str, arguments)],
                env=self.environment,
                cwd=self.folder,
                stdout=log,
                stderr=log,
            )

    def start(self, *options):
        self.log.write_text("")
        self.process = self.spawn("serve", "--port", "0", *options)

        def address():
            assert self.process.poll() is None, self.log.read_text()
            return re.search(r"is at (http://\S+)/", self.log.read_text())

        self.url = wait_for(address)[1]
        self.passwords |= dict(
            re.findall(r"^  (\w+) +(\S+)  \(", self.log.read_text(), re.MULTILINE)
        )
        if "--no-workers" not in options:
            wait_for(lambda: all(self.get("/health/")["workers"].values()))
        return self

    def get(self, path, body=None, token=""):
        headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
        with urlopen(
            Request(self.url + path, None if body is None else json.dumps(body).encode(), headers),
            timeout=120,
        ) as answer:
            return json.load(answer)

    def answers(self):
        with suppress(OSError):
            return self.get("/health/")

    def sql(self, statement, patience=30):
        with closing(sqlite3.connect(self.folder / "fagoc.sqlite3", patience)) as database:
            return database.execute(statement).fetchall()

    def token(self):
        return self.python(
            "from courses.api.tokens import "
            "issue_token\nprint(issue_token(User.objects.get(username='admin'), 'test'))"
        )

    def child(self, words):
        return next((pid for pid in children(self.process.pid) if words in ps("args", pid)), None)

    def kill(self):
        for pid in [self.process.pid, *descendants(self.process.pid)]:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        self.process.wait()

    def stop(self):
        if self.process and self.process.poll() is None:
            self.process.terminate()
            try:
                self.process.wait(60)
            except subprocess.TimeoutExpired:
                self.process.send_signal(signal.SIGABRT)  # which logs where each thread is
                self.process.wait()
                raise AssertionError(f"It did not stop:\n{self.log.read_text()}") from None

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.stop()


class Visitor:
    """A demo user, logged in through the form. It follows the application across restarts."""

    def __init__(self, app, name):
        self.app, self.session = app, requests.Session()
        self.session.trust_env = False
        self.get("/login/")
        self.post("/login/", {"username": name, "password": app.passwords[name]})

    def get(self, path):
        return self.session.get(self.app.url + path, timeout=60)

    def post(self, path, form=None, **options):
        headers = {"X-CSRFToken": self.session.cookies["csrftoken"]}
        return self.session.post(self.app.url + path, form, headers=headers, timeout=60, **options)
