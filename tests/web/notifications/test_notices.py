"""Mail about publications, answers and what is late, through the queue to a real SMTP server."""

from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from courses import models
from courses.accounts import personal_data
from tests.support.editing import send
from tests.support.mail_server import mail_server
from tests.support.small_college import LATE_TUESDAY, account, ask, small_college, small_draft, uid


@pytest.fixture
def term(publish):
    term = small_college()
    publish(small_draft(term))
    return term


@pytest.fixture
def client(admin, login):
    return login(admin)


@pytest.fixture
def server(settings):
    with mail_server() as server:
        settings.SENDS_MAIL = True
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = server.server_address
        yield server


@pytest.fixture
def mail_after(server, worker, django_capture_on_commit_callbacks):
    """Do something, let the worker run, and give the text that reached each person."""
    work = worker("mail")

    def mail_after(action):
        server.inbox.clear()
        with django_capture_on_commit_callbacks(execute=True):
            action()
        work()
        texts = {one["To"][0]: one.get_payload(decode=True).decode() for one in server.inbox}
        assert len(texts) == len(server.inbox)
        return texts

    return mail_after


def publish_on_the_page(client, draft):
    send(client, draft, "publish", course=list(models.Course.objects.values_list("pk", flat=True)))


def remind(client, action):
    return client.post(reverse("reminders"), {"action": action}, follow=True)


def test_a_publication_is_told_only_to_those_whose_week_it_changes(term, client, mail_after):
    term.enrolments.filter(student__code="T").update(closed_slots=LATE_TUESDAY)
    term.save()
    mail = mail_after(lambda: publish_on_the_page(client, small_draft(term, B=("Q", LATE_TUESDAY))))
    assert set(mail) == {"S", "Q"}
    assert "Entra: Botânica" in mail["S"]
    assert "http://testserver/me/" in mail["S"]
    assert "Ter 21:00–22:40 · Docente Q (antes: Seg 19:00–20:40" in mail["Q"]


def test_a_professor_who_loses_a_class_is_told(term, client, mail_after):
    mail = mail_after(lambda: publish_on_the_page(client, small_draft(term, C=("Q", LATE_TUESDAY))))
    assert "Sai: Cálculo" in mail["P"]


def test_one_letter_holds_the_answer_and_the_change(term, client, mail_after):
    request, step = ask(term), {"action": "lock", "target": uid("B"), "reason": ""}
    seen = client.get(reverse("request", args=[request.pk]), step).context["amendment"].digest
    form = step | {"seen": seen, "answer": "Sim <b>& já"}
    mail = mail_after(lambda: client.post(reverse("answer", args=[request.pk]), form))
    assert set(mail) == {"S"}
    assert "Resposta: Sim <b>& já" in mail["S"]
    assert "Sai: Álgebra" in mail["S"]


def test_those_who_have_not_approved_are_reminded_once_a_day(term, client, mail_after):
    term.responses.create(student=account("T").student, approved=True)
    assert set(mail_after(lambda: [remind(client, "approval") for _ in range(2)])) == {"S"}
    assert mail_after(lambda: remind(client, "approval")) == {}
    term.letters.update(at=timezone.now() - timedelta(hours=25))
    assert set(mail_after(lambda: remind(client, "approval"))) == {"S"}


def test_a_coordinator_reminds_nobody_of_another_course(term, login, mail_after):
    stranger = models.User.objects.create_user("stranger", role="coordinator")
    models.Term.objects.update(availability_deadline=timezone.localdate())
    client = login(stranger)
    assert mail_after(lambda: [remind(client, one) for one in ("approval", "availability")]) == {}


def test_professors_are_reminded_only_while_they_can_send_availability(term, client, mail_after):
    term.contracts.filter(professor__code="P").update(answered_at=timezone.now())
    assert "only while its deadline is open" in remind(client, "availability").text
    models.Term.objects.update(availability_deadline=timezone.localdate())
    mail = mail_after(lambda: remind(client, "availability"))
    assert set(mail) == {"Q"}
    assert reverse("my-availability") in mail["Q"]


def test_a_letter_that_failed_is_shown_and_goes_to_the_corrected_address(term, client, mail_after):
    models.User.objects.filter(username="S").update(email="unknown@example.edu")
    assert set(mail_after(lambda: remind(client, "approval"))) == {"T"}
    assert "refused this address or message. (SMTP 550)" in client.get(reverse("reminders")).text
    models.User.objects.filter(username="S").update(email="S@example.edu")
    assert set(mail_after(lambda: remind(client, "again"))) == {"S"}


def test_a_sent_letter_keeps_no_text_and_goes_with_an_erased_student(term, client, mail_after):
    mail_after(lambda: remind(client, "approval"))
    personal_data.erase(account("S").student)
    assert list(term.letters.values_list("student__code", "body")) == [("T", "")]


def test_with_no_mail_set_up_the_pages_say_so_and_nothing_is_queued(term, client):
    draft = small_draft(term, C=("Q", LATE_TUESDAY))
    for route, *arguments in ("publish", draft.pk), ("request", ask(term).pk), ("reminders",):
        assert "E-mail is not set up" in client.get(reverse(route, args=arguments)).text
    publish_on_the_page(client, draft)
    assert "nothing was sent" in remind(client, "approval").text
    assert not models.Letter.objects.exists()
