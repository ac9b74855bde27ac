"""Invitations, through the queue to a real SMTP server."""

import re
import subprocess
import sys
from datetime import timedelta

import pytest
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from courses import models
from courses.jobs import queues
from courses.notifications import sending
from courses.operations.recovery import recover
from fagoc_timetable.logs import ImpersonalFormatter
from tests.support.mail_server import mail_server

pytestmark = pytest.mark.django_db(transaction=True)
EVERYONE = [f"pessoa{n:02}@example.edu" for n in range(12)]


@pytest.fixture
def server(settings):
    for address in EVERYONE:
        models.User.objects.create_user(address[:8], address)
    with mail_server() as server:
        settings.SENDS_MAIL = True
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = server.server_address
        yield server


@pytest.fixture
def click(server, admin, login, worker):
    client, work = login(admin), worker("mail")

    def click(times=1, meanwhile=lambda: None):
        for _ in range(times):
            client.post(reverse("invitations"), {"action": "mail"})
        meanwhile()
        work()
        return client.get(reverse("invitations"))

    return click


def reached(server):
    return sorted(message["To"] for message in server.inbox)


@pytest.mark.parametrize("says_why", [True, False])
def test_everyone_gets_one_though_the_server_keeps_hanging_up(says_why, server, click):
    server.per_connection, server.says_why = 5, says_why
    assert click(times=2).context["deliveries"] == {"done": 12}
    click()
    assert reached(server) == EVERYONE
    link = re.search(r"http\S+", server.inbox[0].get_payload(decode=True).decode())[0]
    assert Client().get(link, follow=True).context["validlink"]


def test_when_the_server_takes_no_more_the_page_says_so_and_a_click_sends_the_rest(server, click):
    server.quota = 5
    page = click()
    assert (page.context["failed"], page.context["to_mail"]) == (7, 7)
    assert "takes no more messages for now. (SMTP 421)" in page.text
    server.quota = 100
    assert click().context["failed"] == 0
    assert reached(server) == EVERYONE


def test_a_refused_address_is_shown_and_stops_nobody_else(server, click):
    models.User.objects.filter(email=EVERYONE[0]).update(email="unknown@example.edu")
    page = click()
    assert reached(server) == EVERYONE[1:]
    assert re.search(
        r"unknown@example\.edu</td>\s*<td>The mail server refused this address", page.text
    )


def test_an_expired_link_is_sent_again(server, click):
    click()
    last_week = timezone.now() - timedelta(days=7, minutes=1)
    models.Delivery.objects.filter(user__email=EVERYONE[0]).update(at=last_week)
    click()
    assert reached(server) == [EVERYONE[0], *EVERYONE]


def test_a_mailing_whose_worker_died_goes_on_from_where_it_was(server, click):
    def die_half_way():
        queues.queue("mail").empty()
        models.Mailing.objects.update(state="running")
        sent = models.Delivery.objects.filter(user__email__in=EVERYONE[:4])
        sent.update(state="done", at=timezone.now())
        recover()

    click(meanwhile=die_half_way)
    assert reached(server) == EVERYONE[4:]


def test_no_jobs_error_is_logged_with_its_text(server, click, caplog, capfd, monkeypatch):
    def fail(pk):
        raise OSError(f"550 <{EVERYONE[0]}>")

    monkeypatch.setattr(sending.MailingRunner, "run", fail)
    click()
    logged = "".join([*map(ImpersonalFormatter().format, caplog.records), *capfd.readouterr()])
    assert "OSError" in logged
    assert EVERYONE[0] not in logged


def test_a_worker_that_is_asked_to_stop_leaves_the_rest_to_the_next(server, click, monkeypatch):
    monkeypatch.setattr(queues.shutdown, "is_announced", lambda: len(server.inbox) == 4)
    assert click().context["deliveries"] == {"done": 4, "queued": 8}
    monkeypatch.setattr(queues.shutdown, "is_announced", lambda: False)
    click(times=0, meanwhile=recover)
    assert reached(server) == EVERYONE


@pytest.mark.parametrize("sends_mail", [True, False])
def test_health_asks_for_a_mail_worker_only_where_mail_is_set_up(sends_mail, settings, client):
    settings.SENDS_MAIL = sends_mail
    workers = client.get(reverse("health")).json()["workers"]
    assert workers.get("mail") == (False if sends_mail else None)


def test_the_mail_worker_loads_no_numba():
    program = (
        "import sys, django; django.setup(); from fagoc_timetable.commands import worker; "
        "worker._load('mail'); import courses.jobs.job_kinds, courses.notifications.sending; "
        "sys.exit('numba' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", program], check=True)
