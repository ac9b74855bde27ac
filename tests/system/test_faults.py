"""Each fault is really caused, on processes that the test started."""

import os
import signal

import pytest

from tests.support.server import Installation, children, wait_for


@pytest.fixture(scope="module")
def app(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("faults")) as installation:
        installation.secret = installation.start("--demo").token()
        yield installation


def start(app, seconds=600, **options):
    wait_for(lambda: app.get("/health/")["workers"]["solve"])
    return app.get("/api/v1/terms/1/runs", {"seconds": seconds} | options, app.secret)["id"]


def follow(app, run):
    return app.get(f"/api/v1/runs/{run}", token=app.secret)


def searching(app):
    run = start(app)
    wait_for(lambda: follow(app, run)["hours"])
    return run


def ended(app, run):
    wait_for(lambda: follow(app, run)["state"] != "running", 30)
    return follow(app, run)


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
    run = start(app, 6)
    wait_for(lambda: follow(app, run)["hours"])
    app.get("/api/v1/terms/1/students", [{"code": "00001", "limit": 4}], app.secret)
    kill(app.child("valkey"))
    assert ended(app, run)["state"] == "done"
    assert app.python("print(Version.objects.first().is_out_of_date)") == "True"


def test_a_waiting_run_that_the_queue_lost_is_queued_again(app):
    wait_for(lambda: app.get("/health/")["workers"]["solve"])
    worker, queue = app.child("--queue solve"), app.child("valkey")
    os.kill(worker, signal.SIGSTOP)
    run = start(app, 1)
    kill(queue, worker)
    assert ended(app, run)["state"] == "done"


def test_stopping_the_application_keeps_the_best_so_far(app):
    run = searching(app)
    app.stop()
    assert follow(app.start(), run)["state"] == "done"


def test_a_run_fans_out_over_two_workers_and_survives_one(app):
    second = app.spawn("worker")
    try:
        run = start(app, 15, attempts=2)
        kill(
            *wait_for(lambda: children(app.child("--queue solve")) and children(second.pid)),
            second.pid,
        )
        outcome = ended(app, run)
    finally:
        second.kill()
        second.wait()
    assert (outcome["state"], bool(outcome["version"])) == ("done", True)


DIE_AFTER = """
import os, {module} as module
original = module.{function}
def die(*args, **options):
    original(*args, **options)
    os.kill(os.getpid(), 9)
module.{function} = die
"""
PUBLISH = """
from courses.scheduling.publishing import publish
draft = Version.objects.first()
publish(draft, draft.edition, [course.pk for course in Course.objects.all()], User.objects.first())
"""
IMPORT = """
from courses.importing.uploads import process
known = {'term_id': 1, 'author': User.objects.get(username='admin'), 'name': 'cursos.csv'}
process(Upload.objects.create(content=b'Sigla;Nome\\nMED;Medicina', applying=True, **known).pk)
"""


@pytest.mark.parametrize(
    ("module", "function", "work", "rows"),
    [
        (
            "courses.scheduling.versions",
            "save_classes",
            PUBLISH,
            "Version.objects.filter(origin='published')",
        ),
        ("courses.bulk", "upsert", IMPORT, "Course.objects.filter(code='MED')"),
    ],
    ids=["publish", "import"],
)
def test_a_process_killed_halfway_through_a_write_leaves_nothing(module, function, work, rows, app):
    ended(app, start(app, 1))
    app.stop()
    code = (
        "from courses.models import *" + DIE_AFTER.format(module=module, function=function) + work
    )
    assert app.run("shell", "-v0", "-c", code, check=False).returncode == -signal.SIGKILL
    assert app.python(f"print({rows}.count())") == "0"
    assert app.python(f"{work}\nprint({rows}.count())") == "1"
    app.start()
    wait_for(lambda: app.python("print(Upload.objects.filter(state='running').count())") == "0", 30)
