"""Which letters make an earlier one out of date, so that it is not sent again after it failed."""

import pytest
from django.urls import reverse

from courses import models
from courses.accounts.permissions import Access
from courses.diary.lesson_changes import changing
from courses.notifications import outbox, timetable_news
from courses.versions import publishing
from tests.support.dated import FRI, WED, account, day, draft_with, uid


@pytest.fixture(autouse=True)
def _only_one_student_has_an_address(dated, settings):
    settings.SENDS_MAIL = True
    models.Student.objects.filter(code="S").update(email="aluno@example.edu")


@pytest.fixture
def diary(dated, admin):
    """Calls a method of a class's diary."""

    def diary(code, method, *arguments):
        with changing(dated, uid(code), Access(admin)) as opened:
            getattr(opened, method)(*arguments)

    return diary


@pytest.fixture
def move(dated, admin):
    """Publishes Custos at another time, from some day."""

    def move(start, since):
        courses, draft = Access(admin).course_ids, draft_with(dated, C=("P1", start, None))
        return publishing.publish(draft, 0, courses, admin, "http://localhost", day(since))

    return move


def waiting_letters_end_as(state):
    models.Letter.objects.filter(state="queued").update(state=state)


def sent_again():
    """The texts that go when a coordinator asks for the failed letters to be sent again."""
    waiting_letters_end_as("done")
    outbox.send_again(models.Letter.objects.all())
    waiting = models.Letter.objects.filter(state="queued").order_by("pk")
    return list(waiting.values_list("body", flat=True))


@pytest.mark.parametrize(("code", "on"), [("C", "1/4"), ("O", "15/3")])
def test_a_failed_cancellation_outlives_that_of_another_lesson(code, on, diary):
    diary("C", "cancel", day("18/3"), "19:00", "Congresso")
    waiting_letters_end_as("failed")
    diary(code, "cancel", day(on), "19:00", "Doença")
    (text,) = sent_again()
    assert "Congresso" in text


@pytest.mark.parametrize("fails_late", [False, True])
def test_a_cancellation_that_was_taken_back_is_not_sent_again(fails_late, diary):
    diary("C", "cancel", day("18/3"), "19:00", "Congresso")
    cancellation = models.Letter.objects.filter(pk=models.Letter.objects.get().pk)
    cancellation.update(state="queued" if fails_late else "failed")
    diary("C", "take_back", models.LessonChange.objects.get().pk)
    assert cancellation.exists() == fails_late
    cancellation.update(state="failed")
    assert sent_again() == []


def test_a_letter_about_a_lesson_holds_all_that_the_one_it_replaces_said(diary):
    diary("C", "add_make_up", day("17/3"), "19:00", 2, "Feriado")
    waiting_letters_end_as("failed")
    diary("C", "name_substitute", day("17/3"), "19:00", "", "P2", "")
    text = models.Letter.objects.get().body
    assert "Docente P2" in text
    assert "Reposição · Sala 1 · Feriado" in text


def test_failed_letters_that_name_no_lesson_are_all_kept(diary):
    """Those of the release 7cce3c6 do not say which lesson they are about."""
    for on in ("18/3", "1/4"):
        diary("C", "cancel", day(on), "19:00", "")
    models.Letter.objects.update(state="failed", lesson="")
    assert len(sent_again()) == 2


def answer(term, note, amended=None):
    asked = term.responses.create(student=account("S").student, approved=False, note=note)
    timetable_news.tell_of_answer(asked, amended, "http://localhost")


def test_a_failed_answer_outlives_the_answer_to_another_request(dated):
    answer(dated, "Primeiro pedido")
    waiting_letters_end_as("failed")
    answer(dated, "Segundo pedido")
    (text,) = sent_again()
    assert "Primeiro pedido" in text


@pytest.mark.parametrize(
    ("first", "second", "is_kept"),
    [("10/3", "10/3", False), ("5/4", "15/3", False), ("15/3", "5/4", True)],
)
def test_a_failed_week_is_kept_only_while_it_has_days_of_its_own(first, second, is_kept, move):
    move(WED, first)
    waiting_letters_end_as("failed")
    move(FRI, second)
    assert ["Qua 19:00" in text for text in sent_again()] == [True] * is_kept


def test_a_failed_week_is_not_sent_once_the_next_has_begun(move, today):
    move(WED, "15/3")
    waiting_letters_end_as("failed")
    move(FRI, "5/4")
    today("5/4")
    assert sent_again() == []


def test_an_answer_that_changes_the_grade_replaces_a_failed_week(dated, move, admin, login):
    move(WED, "10/3")
    waiting_letters_end_as("failed")
    request = dated.responses.create(student=account("S").student, approved=False, note="Pedido")
    client, step = login(admin), {"action": "remove", "target": uid("O"), "reason": ""}
    seen = client.get(reverse("request", args=[request.pk]), step).context["amendment"].digest
    client.post(reverse("answer", args=[request.pk]), step | {"seen": seen, "answer": "Sim"})
    assert "Sai: Oratória" in models.Letter.objects.get(kind="answer").body
    assert sent_again() == []
