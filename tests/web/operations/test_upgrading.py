"""What the release left outside the college's tables: people's sessions, and jobs in a queue."""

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

RELEASED_BACKENDS = ["courses.sessions.PasswordBackend", "courses.sign_on.SignOnBackend"]
RELEASED_MAILINGS = {
    "da0f660": ["courses.jobs.perform", "courses.mailing.send"],
    "7cce3c6": ["courses.jobs.queues.perform", "courses.notifications.mailing.send"],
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
