"""What a release left outside the college's tables: people's sessions, and jobs in a queue.

The dotted paths and the keys here are what those releases stored. Never bring them up to date.
"""

from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.core import signing
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone

from courses import models
from courses.jobs import queues
from courses.operations.recovery import recover
from tests.support.planning import college

RELEASED_BACKENDS = [
    "courses.sessions.PasswordBackend",
    "courses.sign_on.SignOnBackend",
    "courses.accounts.sessions.PasswordBackend",
    "courses.accounts.sign_on.SignOnBackend",
]
PERFORM = "courses.jobs.queues.perform"
"""Release 7cce3c6 queued this function, and gave it the job's. Release da0f660 queued the job's."""
WRAPPERS = {"da0f660": [], "7cce3c6": [PERFORM]}
RELEASED_MAILINGS = {
    "after da0f660": ["courses.jobs.perform", "courses.mailing.send"],
    "7cce3c6": [PERFORM, "courses.accounts.mailing.send"],
}


@pytest.fixture
def sign_on(settings):
    settings.AUTHENTICATION_BACKENDS = [
        *settings.AUTHENTICATION_BACKENDS,
        "courses.accounts.sign_on.SignOnBackend",
    ]
    for name in ("OP_TOKEN_ENDPOINT", "OP_USER_ENDPOINT", "RP_CLIENT_ID", "RP_CLIENT_SECRET"):
        setattr(settings, f"OIDC_{name}", "unused")


def logged_in_by_the_release(user, backend):
    data = {
        "_auth_user_id": str(user.pk),
        "_auth_user_backend": backend,
        "_auth_user_hash": user.get_session_auth_hash(),
    }
    session = Session.objects.create(
        session_key="k" * 32,
        session_data=signing.dumps(
            data, salt="django.contrib.sessions.SessionStore", compress=True
        ),
        expire_date=timezone.now() + timedelta(days=1),
    )
    client = Client()
    client.cookies["sessionid"] = session.session_key
    return client


@pytest.mark.parametrize("backend", RELEASED_BACKENDS)
def test_a_session_of_the_release_stays_logged_in_with_no_write(backend, admin, sign_on):
    client = logged_in_by_the_release(admin, backend)
    with CaptureQueriesContext(connection) as queries:
        page = client.get(reverse("home"))
    assert (page.status_code, page.wsgi_request.user) == (200, admin)
    assert {query["sql"].split()[0] for query in queries} == {"SELECT"}


@pytest.mark.parametrize("backend", RELEASED_BACKENDS)
def test_a_session_of_the_release_ends_when_its_account_is_deactivated(backend, admin, sign_on):
    client = logged_in_by_the_release(admin, backend)
    models.User.objects.update(is_active=False)
    assert client.get(reverse("home")).url.startswith(reverse("login"))


@pytest.mark.parametrize(
    "steps", ["files recover mail", "recover mail files", "recover files mail"]
)
@pytest.mark.parametrize("paths", RELEASED_MAILINGS.values(), ids=RELEASED_MAILINGS)
def test_a_mailing_that_a_release_left_in_the_files_queue_is_sent_once(
    paths, steps, worker, mailoutbox
):
    user = models.User.objects.create_user("new", "new@example.edu")
    job = models.Mailing.objects.create(site="http://localhost", language="en")
    job.deliveries.create(user=user)
    queues.queue("files").enqueue(*paths, job.pk, job_id=job.uid, result_ttl=0, failure_ttl=1)
    for step in steps.split():
        if step == "recover":
            recover()
            assert job.uid not in queues.queue("mail").get_job_ids()
        else:
            worker(step)()
    assert [message.to for message in mailoutbox] == [["new@example.edu"]]


@pytest.fixture
def upgraded(worker, caplog):
    """Leaves an entry in a queue as a release did, and has today's worker and recovery go on."""

    def upgraded(queue, *entry, job=None):
        queues.queue(queue).enqueue(*entry, job_id=job and job.uid, job_timeout=-1)
        work = worker(queue)
        recover()
        assert queues.queue(queue).count == 1
        work()
        recover()
        assert queues.queue(queue).count == queues.queue(queue).failed_job_registry.count == 0
        assert [record for record in caplog.records if record.levelname == "ERROR"] == []

    return upgraded


def test_invitations_that_the_first_release_queued_go_once_to_those_it_listed(
    upgraded, worker, mailoutbox
):
    listed = models.User.objects.create_user("listed", "listed@example.edu")
    models.User.objects.create_user("later", "later@example.edu")
    for _click in range(2):
        upgraded("files", "courses.invitations.mail_links", "http://localhost", [listed.pk])
        worker("mail")()
    assert [message.to for message in mailoutbox] == [["listed@example.edu"]]


@pytest.mark.django_db(transaction=True)
@pytest.mark.parametrize("wrapper", WRAPPERS.values(), ids=WRAPPERS)
def test_a_run_that_a_release_queued_leaves_one_version(wrapper, upgraded):
    term = college()
    run = term.runs.create(settings={"seconds": 30, "steps": 100, "paper": {}})
    job = run.attempts.create(seed=0)
    upgraded("solve", *wrapper, "courses.scheduling.solving.solve_attempt", job.pk, job=job)
    assert (term.runs.get().state, term.versions.count()) == ("done", 1)


@pytest.mark.django_db(transaction=True)
def test_a_plan_that_a_release_queued_is_made(start_plan, upgraded):
    plan = start_plan(college())
    queues.queue("solve").empty()
    job = plan.points.get(role="today")
    upgraded("solve", PERFORM, "courses.planning.solving.solve_point", job.pk, job=job)
    assert set(plan.points.values_list("state", flat=True)) == {"done"}
    assert plan.points.filter(role="saving").count() == 1


@pytest.mark.parametrize("wrapper", WRAPPERS.values(), ids=WRAPPERS)
def test_an_import_that_a_release_queued_is_applied(wrapper, term, admin, upgraded):
    table = "Matrícula;Nome;Curso;Período;Turma\nN1;Nova;ADM;1;A".encode()
    job = models.Upload.objects.create(
        term=term, author=admin, name="alunos.csv", content=table, applying=True
    )
    upgraded("files", *wrapper, "courses.importing.uploads.process", job.pk, job=job)
    job.refresh_from_db()
    assert (job.state, job.report["applied"]) == ("done", True)
    assert models.Student.objects.filter(code="N1").exists()


def test_a_preview_that_a_release_queued_is_offered_again(term, admin, login, upgraded):
    """Its answers were pickled with classes that have since moved, so they are not read."""
    uid = "a" * 32
    queues.queue("files").connection.set(
        f"fagoc:1:rollover:{uid}", b"ccourses.cycle.previews\nPreview\n)R."
    )
    upgraded("files", PERFORM, "courses.cycle.previews.process", uid)
    page = login(admin).get(reverse("next-term-preview", args=[uid]))
    assert "Nothing was changed." in page.text
    assert "Try again" in page.text
