import io

import pytest
from django.apps import apps
from django.db import connection
from django.urls import reverse
from django.utils import translation
from openpyxl import Workbook

from courses import models
from courses.accounts.permissions import Access
from courses.errors import RefusedError
from courses.exporting.data_workbook import data_workbook
from courses.importing.undoing.last_import import undo
from courses.records.terms_and_weeks import create_term
from courses.rollover.intakes import Intake
from courses.rollover.next_term import Answers, roll_over
from tests.support.database import start_over

NEW_STUDENT = "Matrícula;Nome;Curso;Período\n777;Nova;ADM;1".encode()


@pytest.fixture(autouse=True)
def _english():
    with translation.override("en"):
        yield


def everything():
    """Every row of every table, but for the uploads and the calendars' editions."""
    connection.check_constraints()
    found = {}
    for model in apps.get_app_config("courses").get_models(include_auto_created=True):
        if model not in (models.Upload, models.LastImport):
            names = [f.attname for f in model._meta.fields if "calendar" not in f.name]
            found[model.__name__] = list(model._base_manager.order_by("pk").values(*names))
    return found


def undo_last(user):
    undo(user, models.LastImport.objects.get().pk)


def book(**sheets):
    made, buffer = Workbook(write_only=True), io.BytesIO()
    for name, rows in sheets.items():
        sheet = made.create_sheet(name)
        for row in rows.split("|"):
            sheet.append(row.split(";"))
    made.save(buffer)
    return buffer.getvalue()


def test_undoing_returns_changed_rows_links_and_the_week(term, admin, tables, upload):
    tables(term, history="RA;Disciplina;Situação|00001;ADM-102;Reprovado")
    term.contracts.update(closed_slots=0b1100)
    before = everything()
    content = book(
        Semana="Início;Fim|18:10;19:00|19:00;19:50|19:50;20:40|21:00;21:50|21:50;22:40",
        Feriados="Data;Nome|23/04/2027;Ponte",
        **{"Paridade das semanas": "Início da semana;Semana par|01/03/2027;Sim"},
        Disciplinas="Código;Nome;Pré-requisitos;Equivalentes|ADM-201;Outra;;ADM-103",
        Professores=f"Código;Leciona no semestre|{term.contracts.first().professor.code};Não",
        Alunos="Matrícula;Nome;Curso;Período|777;Nova;ADM;1|00002;Outro;ADM;",
        Histórico="RA;Disciplina;Situação|00001;ADM-102;Aprovado|777;ADM-102;Aprovado",
    )
    assert upload(term, content)["applied"]
    edition = models.Term.objects.get().calendar_edition
    undo_last(admin)
    assert everything() == before
    assert models.Term.objects.get().calendar_edition > edition


def test_undoing_a_whole_college_leaves_an_empty_term(term, admin, upload):
    content = data_workbook(term, Access(admin))
    fresh = start_over()
    before = everything()
    assert upload(fresh, content)["applied"]
    undo_last(admin)
    assert everything() == before


def test_undoing_deletes_the_draft_that_the_import_made(term, admin, upload):
    offering = term.offerings.filter(cohort__course__code="ADM", cohort__period=1).first()
    professor = offering.discipline.professors.first()
    row = f"ADM 1 A;seg;19:00;20:40;{offering.discipline.code};{professor.code}"
    before = everything()
    assert upload(term, f"Turma;Dia;Início;Fim;Disciplina;Professor\n{row}".encode())["version"]
    undo_last(admin)
    assert everything() == before


def test_undoing_gives_an_account_its_name_back(term, admin, cast, upload):
    student = cast.student.student
    upload(term, f"Matrícula;Nome\n{student.code};Errado".encode(), "alunos.csv")
    undo_last(admin)
    assert models.User.objects.get(pk=cast.student.pk).name == student.name


BUILDING = {
    "data has been changed": lambda term, admin: models.Course.objects.create(code="X", name="X"),
    "being generated": lambda term, admin: term.runs.create(settings={}),
    "accounts": lambda term, admin: models.Student.objects.filter(code="777").update(user=admin),
}


@pytest.mark.parametrize("cause", BUILDING)
def test_what_was_built_on_an_import_keeps_it(cause, term, admin, upload):
    upload(term, NEW_STUDENT)
    BUILDING[cause](term, admin)
    with pytest.raises(RefusedError, match=cause):
        undo_last(admin)
    assert models.Student.objects.filter(code="777").exists()


def test_a_timetable_made_since_keeps_the_import(term, admin, upload, request):
    upload(term, NEW_STUDENT)
    request.getfixturevalue("draft")
    with pytest.raises(RefusedError, match="a timetable has been made"):
        undo_last(admin)


def test_a_coordinator_can_undo_only_their_own_import(term, cast, upload, login):
    upload(term, NEW_STUDENT, author=cast.coordinator)
    url = reverse("undo-import", args=[models.LastImport.objects.get().pk])
    login(cast.other).post(url)
    assert models.Student.objects.filter(code="777").exists()
    login(cast.coordinator).post(url)
    assert not models.Student.objects.filter(code="777").exists()


def test_undoing_the_import_of_entrants_gives_the_expected_their_grades_back(
    term, admin, tables, generate, publish
):
    term.contracts.update(hours=None)
    course = models.Course.objects.get(code="ADM")
    answers = Answers({course.pk: Intake(2)}, adds_vacancies=True)
    roll_over(term, following := models.Term(name="next"), answers, preview=False)
    draft, before = generate(following), everything()
    tables(following, students="Matrícula;Nome;Curso;Período;Turma|N1;Um;ADM;1;A|N2;Dois;ADM;1;A")
    assert not models.Student.objects.filter(placeholder=True).exists()
    undo_last(admin)
    assert everything() == before
    assert publish(draft).hours == draft.hours


def test_a_failed_run_of_an_imported_course_goes_with_it(term, admin, tables):
    before = everything()
    tables(term, courses="Código;Nome|NOVO;Curso novo")
    term.runs.create(settings={}, state="failed").courses.set(models.Course.objects.all())
    undo_last(admin)
    assert everything() == before


def test_a_plan_made_since_in_any_term_keeps_the_import(term, admin, upload):
    create_term(other := models.Term(name="other"))
    upload(term, NEW_STUDENT)
    other.plans.create(options={}, state="done")
    with pytest.raises(RefusedError, match="a plan of offerings has been made"):
        undo_last(admin)


def test_a_letter_to_an_imported_student_keeps_the_import(term, admin, upload):
    upload(term, NEW_STUDENT)
    reader = models.Student.objects.get(code="777")
    term.letters.create(mailing=models.Mailing.objects.create(), student=reader, kind="approval")
    before = everything()
    with pytest.raises(RefusedError, match="have been used since"):
        undo_last(admin)
    assert everything() == before
