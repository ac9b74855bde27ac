"""Two people at work on the same rows, and results that arrive out of order."""

from concurrent.futures import ThreadPoolExecutor, wait
from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, transaction
from django.urls import reverse

from courses import models
from courses.accounts.permissions import Access
from courses.api.tokens import issue_token
from courses.importing.applying import apply
from courses.importing.change_set import ChangeSet, Source
from courses.importing.schema import TABLES
from courses.importing.spreadsheet import Spreadsheet
from courses.operations.recovery import recover

pytestmark = pytest.mark.django_db(transaction=True)


def student():
    return models.Student.objects.get(code="00001")


@pytest.fixture
def page(term, admin, login, worker):
    """Sends a CSV on the page, and gives a function that presses the preview's buttons."""
    client, work = login(admin), worker("files")

    def send(rows):
        file = SimpleUploadedFile("tabela.csv", rows.replace("|", "\n").encode())
        url = client.post(reverse("spreadsheets"), {"file": file}).url
        work()

        def press(**form):
            client.post(url, form)
            work()
            return client.get(url)

        return press

    return send


def test_an_import_does_not_undo_what_was_saved_after_its_preview(page):
    press = page("Matrícula;Curso;Situação|00001;ADM;Ativo|00002;ADM;Trancado")
    models.Student.objects.filter(code="00001").update(status="suspended")
    again = press(apply="")
    assert "nothing was imported" in again.text
    assert "<del>Suspended studies</del> <ins>Active</ins>" in again.text
    assert dict(models.Student.objects.values_list("code", "status")[:2]) == {
        "00001": "suspended",
        "00002": "active",
    }
    assert "Imported." in press(apply="", previewed=again.context["report"]["digest"]).text
    assert student().status == "active"


def test_an_upload_that_was_applied_is_not_sent_again(page):
    press = page("Matrícula;Curso;Situação|00001;ADM;Trancado")
    press(apply="")
    assert "Imported." in press(apply="").text


def test_an_upload_is_deleted_after_a_day(term, admin):
    for hours in (23, 25):
        row = models.Upload.objects.create(term=term, author=admin, name=hours, state="done")
        row.created_at -= timedelta(hours=hours)
        row.save()
    recover()
    assert models.Upload.objects.get().name == "23"


def test_a_change_to_other_rows_does_not_hold_an_import_up(page):
    press = page("Matrícula;Curso;Situação|00002;ADM;Trancado")
    models.Student.objects.filter(code="00001").update(status="suspended")
    assert "Imported." in press(apply="").text


@pytest.mark.parametrize(
    ("table", "row", "model", "column", "meanwhile"),
    [
        ("students", {"code": "00001", "name": "Novo"}, models.Student, "status", "left"),
        ("students", {"code": "00001", "period": "2"}, models.Enrolment, "limit", 7),
        (
            "professors",
            {"code": "P001", "name": "Novo"},
            models.Professor,
            "email",
            "a@example.edu",
        ),
        ("professors", {"code": "P001", "hours": "39"}, models.Contract, "closed_slots", 1),
        ("disciplines", {"code": "ADM-102", "name": "Novo"}, models.Discipline, "load", 1),
        (
            "cohorts",
            {"course": "ADM", "period": "1", "room": "X"},
            models.Cohort,
            "curriculum",
            None,
        ),
        (
            "offerings",
            {"course": "ADM", "period": "1", "discipline": "ADM-102", "capacity": "9"},
            models.Offering,
            "pinned_slots",
            3,
        ),
        ("term", {"periods_ahead": "2"}, models.Term, "availability_deadline", None),
    ],
)
def test_only_the_columns_that_changed_are_written(
    table, row, model, column, meanwhile, term, admin
):
    plan = ChangeSet(term, Access(admin))
    plan.take([Source("file", TABLES[table], {name: name for name in row}, [(2, [*row.values()])])])
    assert len(plan.outcomes[table].changed) == 1
    model.objects.update(**{column: meanwhile})
    apply(plan)
    assert set(model.objects.values_list(column, flat=True)) == {meanwhile}


def test_a_form_saved_during_an_import_waits_and_then_sees_it(term, admin, login, submit):
    client, url = login(admin), reverse("student-edit", args=[student().pk])
    opened = client.get(url).context["form"]
    file = Spreadsheet("alunos.csv", "Matrícula;Nome\n00001;Nome novo".encode(), {})
    with ThreadPoolExecutor(1) as colleague:
        with transaction.atomic():
            file.take_in(term, Access(admin), applying=True)
            saving = colleague.submit(submit, client, url, opened, status="suspended")
            assert not wait([saving], 0.5).done
        colleague.submit(lambda: connection.close())
    assert "while you were editing" in saving.result().text
    assert student().name == "Nome novo"


@pytest.fixture
def passed(term, tables):
    tables(term, history="RA;Disciplina;Situação|00001;ADM-102;Aprovado|00001;ADM-103;Dispensado")
    return lambda: dict(student().history.values_list("discipline__code", "outcome"))


OLDER = "RA;Disciplina;Situação|00001;ADM-102;Reprovado|00001;ADM-103;REP|00001;ADM-104;Reprovado"


def test_an_earlier_terms_failures_leave_passes_as_they_are(passed, page):
    assert "has passed: 2." in page(OLDER)(apply="").text
    assert passed() == {"ADM-102": "passed", "ADM-103": "exempted", "ADM-104": "failed"}


def test_the_user_can_say_that_a_file_corrects_passes(passed, page):
    press = page(OLDER)
    (question,) = models.Upload.objects.latest("pk").report["questions"]
    press(**{"apply": "", f"answer-{question['id']}": "replace"})
    assert passed()["ADM-102"] == "passed", "a changed answer is previewed first"
    press(apply="")
    assert set(passed().values()) == {"failed"}


@pytest.mark.parametrize(("query", "outcome"), [("", "passed"), ("?corrects=true", "failed")])
def test_the_api_replaces_a_pass_only_when_told_to(query, outcome, term, passed, admin, client):
    client.post(
        f"/api/v1/terms/{term.pk}/histories{query}",
        [{"student": "00001", "discipline": "ADM-102", "outcome": "failed"}],
        "application/json",
        headers={"Authorization": f"Bearer {issue_token(admin, 'sync')}"},
    )
    assert passed()["ADM-102"] == outcome


def test_a_second_answer_leaves_the_first_and_is_handed_back(term, cast, login):
    request = term.responses.create(student=student(), approved=False, note="Pedido")
    url = reverse("answer", args=[request.pk])
    login(cast.coordinator).post(url, {"answer": "Sim"})
    page = login(cast.admin).post(url, {"answer": "Não"}, follow=True).text
    request.refresh_from_db()
    assert (request.answer, request.answered_by) == ("Sim", cast.coordinator)
    assert "coordinator has already answered this request: “Sim”" in page
    assert "was not sent: “Não”" in page
