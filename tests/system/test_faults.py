"""Each fault is really caused, on processes that the test started.

A fault that must hit a search waits until the database shows one, and the search is too long to
end by itself. A process that exists may not have claimed its job yet.
"""

import os
import signal
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest

from tests.support.server import Installation, Visitor, children, wait_for


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("faults")).with_demo() as installation:
        installation.secret = installation.start("--demo").token()
        yield installation


def start(app, seconds=600, **options):
    wait_for(lambda: app.get("/health/")["workers"]["solve"])
    return app.get("/api/v1/terms/1/runs", {"seconds": seconds} | options, app.secret)["id"]


def follow(app, run):
    return app.get(f"/api/v1/runs/{run}", token=app.secret)


def states(app, run, condition="TRUE"):
    rows = app.sql(f"SELECT state FROM courses_attempt WHERE run_id = {run} AND {condition}")
    return sorted(state for (state,) in rows)


def searching(app, attempts=1):
    """A run whose every attempt has saved a timetable."""
    run = start(app, attempts=attempts)
    wait_for(lambda: states(app, run, "checkpoint IS NOT NULL") == ["running"] * attempts)
    return run


def ended(app, run):
    wait_for(lambda: follow(app, run)["state"] != "running", 30)
    return follow(app, run)


def stopped(app, run):
    Visitor(app, "admin").post(f"/runs/{run}/stop/")
    return ended(app, run)


def kill(*pids):
    for pid in pids:
        os.kill(pid, signal.SIGKILL)


@pytest.mark.parametrize("victim", ["horse", "worker", "application"])
def test_a_killed_run_fails_keeps_its_best_and_can_be_retried(victim, app):
    run, worker = searching(app), app.child("--queue solve")
    if victim == "application":
        app.kill()
        app.start()
    else:
        kill(*children(worker), *[worker] * (victim == "worker"))
    outcome = ended(app, run)
    assert (outcome["state"], bool(outcome["version"])) == ("failed", True)
    assert "interrompido" in outcome["reasons"][0]
    assert ended(app, start(app, 1))["state"] == "done"


def test_a_run_outlives_its_queue_and_data_edited_meanwhile_marks_it_out_of_date(app):
    run, queue = searching(app), app.child("valkey")
    app.get("/api/v1/terms/1/students", [{"code": "00001", "limit": 4}], app.secret)
    kill(queue)
    wait_for(lambda: app.child("valkey") not in (None, queue))
    assert follow(app, run)["state"] == "running"
    assert stopped(app, run)["state"] == "done"
    assert app.python("print(Version.objects.first().is_out_of_date)") == "True"


def test_a_waiting_run_that_the_queue_lost_is_queued_again(app):
    wait_for(lambda: app.get("/health/")["workers"]["solve"])
    worker, queue = app.child("--queue solve"), app.child("valkey")
    os.kill(worker, signal.SIGSTOP)
    run = start(app, 1)
    assert states(app, run) == ["queued"]
    kill(queue, worker)
    assert ended(app, run)["state"] == "done"


def test_stopping_the_application_keeps_the_best_so_far(app):
    run = searching(app)
    app.stop()
    assert follow(app.start(), run)["state"] == "done"


def test_a_run_fans_out_over_two_workers_and_survives_one(app):
    second = app.spawn("worker")
    try:
        run = searching(app, attempts=2)
    finally:
        kill(*children(second.pid), second.pid)
        second.wait()
    wait_for(lambda: states(app, run) == ["failed", "running"], 30)
    salvaged, outcome = follow(app, run), stopped(app, run)
    assert (salvaged["state"], bool(salvaged["version"])) == ("running", True)
    assert (outcome["state"], bool(outcome["version"]), outcome["reasons"]) == ("done", True, [])
    assert states(app, run) == ["done", "failed"]


@contextmanager
def killed_while_writing(app, table):
    """A trigger holds the application inside its transaction, just after a row of `table`."""
    endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT count(*) FROM n"
    app.sql(f"CREATE TRIGGER hold AFTER INSERT ON {table} BEGIN SELECT ({endless}); END")

    def is_held():
        try:
            app.sql("BEGIN IMMEDIATE", patience=3)
        except sqlite3.OperationalError:
            return True

    with ThreadPoolExecutor(1) as pool:
        try:
            yield pool.submit
            wait_for(is_held, 30)
        finally:
            app.kill()
    app.sql("DROP TRIGGER hold")
    app.start()


def test_the_application_killed_during_a_publish_leaves_nothing_and_a_retry_works(app):
    draft, admin = ended(app, start(app, 1))["version"], Visitor(app, "admin")
    tables = "courses_version", "courses_scheduledclass", "courses_grade"
    before = [app.sql(f"SELECT * FROM {table}") for table in tables]
    form = {"edition": 0, "course": [pk for (pk,) in app.sql("SELECT id FROM courses_course")]}
    with killed_while_writing(app, "courses_grade") as meanwhile:
        meanwhile(admin.post, f"/versions/{draft}/publish/", form)
    assert [app.sql(f"SELECT * FROM {table}") for table in tables] == before
    assert "Publicado." in admin.post(f"/versions/{draft}/publish/", form).text


def test_the_application_killed_during_an_import_leaves_nothing_and_a_retry_works(app):
    admin, added = Visitor(app, "admin"), "SELECT code FROM courses_student WHERE code = 'N1'"
    table = "Matrícula;Nome;Curso;Período;Turma\nN1;Nova;ADM;1;A"
    page = urlsplit(admin.post("/spreadsheets/", files={"file": ("alunos.csv", table)}).url).path
    wait_for(lambda: 'name="apply"' in admin.get(page).text)
    with killed_while_writing(app, "courses_enrolment"):
        admin.post(page, {"apply": ""})
    wait_for(lambda: "interrompida" in admin.get(page).text, 30)
    assert app.sql(added) == []
    admin.post(page, {"apply": ""})
    wait_for(lambda: app.sql(added) == [("N1",)], 30)


def test_a_dead_web_process_is_replaced(app):
    server = app.child(" serve ")
    kill(children(server)[0])
    wait_for(lambda: app.child(" serve ") not in (None, server) and app.answers(), 30)


def test_nothing_outlives_a_killed_serve_to_hold_its_port_or_folder(app):
    kill(app.process.pid)
    app.process.wait()
    wait_for(lambda: not app.answers(), 10)
    assert app.start("--port", urlsplit(app.url).port).answers()
