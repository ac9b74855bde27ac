"""A long write, a full disk, and settings as an operator writes them."""

import json
import resource
import sqlite3
import subprocess
from concurrent.futures import ThreadPoolExecutor, as_completed, wait
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path

import psycopg
import pytest
import redis
import yaml

from fagoc_timetable.processes import EmbeddedQueue
from fagoc_timetable.storage import queue_socket, queue_url
from tests.support.server import Installation, Visitor, children

ROOT = Path(__file__).parents[2]


@contextmanager
def a_long_import(app):
    """It holds what an import holds, for as long as the block lasts."""
    if url := app.environment["DATABASE_URL"]:
        database, lock = psycopg.connect(url), "UPDATE courses_term SET revision = revision"
    else:
        database, lock = sqlite3.connect(app.folder / "fagoc.sqlite3"), "BEGIN IMMEDIATE"
    with closing(database):
        database.execute(lock)
        yield


def test_readers_are_served_while_more_writers_wait_than_there_are_threads(on_each_database):
    app = on_each_database.start("--demo", "--no-workers", "--processes", 1)
    threads = int(app.python("from django.conf import settings; print(settings.WEB_THREADS)"))
    student, admin = Visitor(app, "estudante"), Visitor(app, "admin")
    with ThreadPoolExecutor(threads + 8) as pool:
        with a_long_import(app):
            writes = [pool.submit(admin.post, "/comfort/") for _ in range(threads + 8)]
            turned_away = [done.result() for done in islice(as_completed(writes, 60), 8)]
            assert "Minha semana" in student.get("/me/").text
            assert student.post("/terms/switch/", {"term": 1}).ok
            assert not all(write.done() for write in writes)
        assert {(page.status_code, "Ocupado" in page.text) for page in turned_away} == {(503, True)}
    assert {write.result().status_code for write in writes} == {200, 503}


def test_logins_wait_for_an_import_and_hold_up_no_reader(tmp_path):
    with Installation(tmp_path, DATABASE_URL="").with_demo() as app, ThreadPoolExecutor(12) as pool:
        student = Visitor(app.start("--demo", "--no-workers", "--processes", 1), "estudante")
        with a_long_import(app):
            logins = [pool.submit(Visitor, app, "docente") for _ in range(12)]
            assert not wait(logins, 3).done
            assert "Minha semana" in student.get("/me/").text
            assert not any(login.done() for login in logins)
        assert all("Minha semana" in login.result().get("/me/").text for login in logins)


def test_health_fails_while_nothing_can_be_written(here):
    here.with_demo().start("--demo", "--no-workers", "--processes", 1)
    visitor, (web,) = Visitor(here, "estudante"), children(here.child(" serve "))
    for limit, status in ((40_000, 503), (resource.RLIM_INFINITY, 200)):
        resource.prlimit(web, resource.RLIMIT_FSIZE, (limit, resource.RLIM_INFINITY))
        answer = visitor.get("/health/")
        assert (answer.status_code, answer.json()["disk"]) == (status, status == 200)


@pytest.mark.parametrize("command", [["backup"], ["export_problem", "Semestre fictício", "--out"]])
def test_a_command_that_fills_the_disk_says_so_and_leaves_the_old_file(command, here):
    here.with_demo()
    (here.folder / "out").write_text("the old one")
    done = subprocess.run(
        [*here.command, *command, "out"],
        cwd=here.folder,
        env=here.environment,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (40_000, 40_000)),
    )
    assert (done.returncode, done.stderr) == (
        2,
        "CommandError: out: Cannot be written: File too large.\n",
    )
    assert [path.read_text() for path in here.folder.glob("*out*")] == ["the old one"]


def test_the_compose_file_takes_any_password(tmp_path):
    password = "a/b#c?d@e:f%"
    given = yaml.safe_load((ROOT / "compose.yaml").read_text())["services"]["web"]["environment"]
    environment = {k: v.replace("${POSTGRES_PASSWORD:?}", password) for k, v in given.items()}
    printed = Installation(tmp_path, **environment).python(
        "import json, psycopg; from django.db import connection as c\n"
        "libpq = {o.keyword: o.val for o in psycopg.pq.Conninfo.get_defaults()}\n"
        "given = c.get_connection_params()\n"
        "used = given.get('password') or libpq[b'password'].decode()\n"
        "print(json.dumps([given['host'], given['dbname'], given['user'], used]))"
    )
    assert json.loads(printed) == ["database", "fagoc", "fagoc", password]


def test_a_database_url_that_a_password_breaks_is_explained_without_quoting_it(tmp_path):
    app = Installation(tmp_path, DATABASE_URL="postgres://fagoc:top/secret@localhost/fagoc")
    said = app.run("check", check=False).stderr
    assert ("%2F" in said, "top" in said, "Traceback" in said) == (True, False, False)


def test_the_cache_and_the_queue_take_a_password_with_separators(tmp_path):
    socket = queue_socket(tmp_path)
    server = EmbeddedQueue(socket)
    try:
        server.keep_alive()
        owner = redis.Redis(unix_socket_path=str(socket))
        owner.config_set("requirepass", "a,b;c")
        printed = Installation(tmp_path, REDIS_URL=f"unix://:a,b;c@{socket}").python(
            "from django.core.cache import caches\n"
            "from courses.jobs.queues import queue\n"
            "caches['shared'].set('key', 'kept')\n"
            "print(caches['shared'].get('key'), queue('files').count)"
        )
        owner.config_set("requirepass", "")
    finally:
        server.stop()
    assert printed == "kept 0"


@pytest.mark.parametrize("password", ["sec/ret", "sec?ret", "123#sec"])
def test_a_queue_url_that_a_password_breaks_is_explained_without_quoting_it(password):
    with pytest.raises(SystemExit, match="REDIS_URL cannot be read") as refusal:
        queue_url(f"redis://:{password}@queue:6379/0")
    assert "sec" not in str(refusal.value)
