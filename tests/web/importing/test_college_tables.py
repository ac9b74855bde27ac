"""Tables of records as colleges and their systems keep them."""

import io

import pytest
from django.urls import reverse
from django.utils import translation
from openpyxl import Workbook, load_workbook

from courses import models
from courses.accounts.permissions import Access
from courses.accounts.sessions import PASSWORD_BACKEND
from courses.exporting.data_workbook import data_workbook
from courses.exporting.version_workbooks import enrolment_workbook
from courses.importing.current import Current
from courses.importing.phrases.requisites import Requisites, requisites
from courses.importing.phrases.times import Times
from courses.importing.questions import digest_of
from courses.importing.spreadsheet import Spreadsheet
from courses.importing.values import BadValueError
from courses.importing.week_values import slots_text
from courses.records.terms_and_weeks import create_term
from tests.support.spreadsheets import saved

COLLEGE = [
    "Sigla;Nome do curso|ENF;Enfermagem|PED;Pedagogia",
    "Curso;Matriz;Período;Código;Disciplina;Carga|ENF;2024;1;E1;Anatomia;4|"
    "ENF;2024;2;E2;Ética e Saúde;2|ENF;2024;3;E3;Farmacologia;2",
    "Curso;Período;Turma|ENF;1;A|ENF;2;A|ENF;3;A",
    "Código;Nome;E-mail|P1;Olga Prado;olga@example.org|P2;Ivo Reis;ivo@example.org",
    "Matrícula;Nome;Curso;Período|701;Lia Fictícia;ENF;2",
]


class College:
    def __init__(self, admin):
        self.term, self.access = models.Term(name="2030-1"), Access(admin)
        create_term(self.term)
        for table in COLLEGE:
            self.take(table)

    def take(self, content, name="arquivo.csv", **choices):
        """A text is a CSV, with | between its rows."""
        content = content.replace("|", "\n").encode() if isinstance(content, str) else content
        report = Spreadsheet(name, content, choices).take_in(self.term, self.access, applying=True)
        assert report["faults"] == []
        return report

    def rows(self, table, *columns):
        rows = Current(self.term, self.term.clock).rows(table)
        return {tuple(row[name] for name in columns) for row in rows}

    def new_disciplines(self, *columns):
        return {row for row in self.rows("disciplines", "code", *columns) if row[0][0] != "E"}

    def open_times(self, code):
        closed, clock = dict(self.rows("professors", "code", "closed_slots")), self.term.clock
        return slots_text(clock.week.all_slots & ~closed[code], clock)


@pytest.fixture
def college(admin):
    with translation.override("en"):
        yield College(admin)


def sheet(text, *merged):
    book = Workbook()
    for line in text.split("|"):
        book.active.append([cell or None for cell in line.split(";")])
    for cells in merged:
        book.active.merge_cells(cells)
    return saved(book)


TWO_PERIODS = {
    "a system's headers": "CODCURSO;CODPERIODO;CODDISC;NOME;NUMCREDITOS;CH|"
    "PED;1;D1;Didática;4;72|PED;1;D2;Qualidade Total;2;36|PED;2;D3;Libras;2;36",
    "totals without the word": "Curso: Pedagogia|Código;Disciplina;Aulas|1º período|D1;Didática;4|"
    "D2;Qualidade Total;2|;Carga horária do período;6|2º período|D3;Libras;2|Aulas no período;;2",
    "headings and totals": "Curso: Pedagogia|Primeiro semestre|Cód.;Matéria;Aulas|D1;Didática;4|"
    "D2;Qualidade Total;2|Total;;6|II Semestre|Cód.;Matéria;Aulas|D3;Libras;2|;;2|Página 1 de 1",
    "merged cells, saved as CSV": "Curso;Fase;Sigla;Disciplina;CH semanal|PED;1ª;D1;Didática;4|"
    ";;D2;Qualidade Total;2|;2ª;D3;Libras;2",
    "merged cells and a header of two rows": sheet(
        "Licenciatura em Pedagogia|Série;Unidade curricular;Carga horária|;;Teórica;Prática|"
        "1;D1 - Didática;40;40|;D2 - Qualidade Total;40|2;D3 - Libras;20;20",
        "A4:A5",
        "C2:D2",
    ),
    "side by side": sheet(
        "Pedagogia|1º período;;;;2º período|Código;Nome;Aulas;;Código;Nome;Aulas|"
        "D1;Didática;4;;D3;Libras;2|D2;Qualidade Total;2"
    ),
}


@pytest.mark.parametrize("layout", TWO_PERIODS)
def test_every_layout_gives_the_same_disciplines(layout, college):
    college.take(TWO_PERIODS[layout])
    assert college.new_disciplines("course", "period", "load") == {
        ("D1", "PED", 1, 4),
        ("D2", "PED", 1, 2),
        ("D3", "PED", 2, 2),
    }


def test_with_no_course_anywhere_the_import_waits_for_one_answer(college):
    table = "Código;Nome;Período;Carga|D1;Didática;1;4"
    (question,) = college.take(table)["questions"]
    assert college.new_disciplines() == set()
    college.take(table, answers={question["id"]: "PED"})
    assert college.new_disciplines("course") == {("D1", "PED")}


def test_one_table_gives_a_curriculum_with_its_elective_and_its_internship(college):
    college.take(
        "Matriz curricular 2031 - Pedagogia|Código;Nome;Período;Créditos;Horas|D1;Didática;1;4;60|"
        "D2;Estágio;2;;1.200|D3;Libras;Eletiva;2;30"
    )
    assert college.new_disciplines("load", "unscheduled_hours") == {
        ("D1", 4, 0),
        ("D2", 80, 80),
        ("D3", 2, 0),
    }
    assert college.rows("electives", "curriculum", "disciplines") == {("2031", frozenset(["D3"]))}


@pytest.mark.parametrize(
    ("written", "needs"),
    [
        ("Não há", Requisites()),
        ("Ética, Lei e Saúde e B", Requisites(("A", "B"))),
        ("( ( A ) OU ( B ) ) E ( C )", Requisites(("C",), (("A", "B"),))),
        ("A e B ou C", Requisites((), (("A", "C"), ("B", "C")))),
        ("A, B ou C", Requisites((), (("A", "B", "C"),))),
        ("B + 1.200 horas", Requisites(("B",), hours=1200)),
    ],
)
def test_prerequisites_as_people_write_them(written, needs):
    codes = {"A": "A", "B": "B", "C": "C", "Ética, Lei e Saúde": "A"}
    assert requisites(written, codes.get) == needs


@pytest.mark.parametrize("written", ["(A ou B", "A ou", "A ou 200 horas"])
def test_prerequisites_that_cannot_be_kept_are_refused(written):
    with pytest.raises(BadValueError):
        requisites(written, {"A": "A", "B": "B"}.get)


MONDAY_AND_EARLY_WEDNESDAY = {
    "one column": "Docente;Disponibilidade|Olga Prado;2ª feira à noite, 4ª das 19h às 20h40",
    "the times that are closed": 'Código;Não pode|P1;"ter; qua a partir das 21h; qui a sáb"',
    "a column for each day": "Nome;Seg;Ter;Qua|OLGA PRADO;x;;19:00-20:40",
    "a row for each day": "Professor;Dia;Início;Fim|P1;seg;19:00;22:40|P1;qua;19:00;20:40",
    "an unknown header": "Código;Nome;Quando|P1;Olga Prado;2N1234 4N12",
    "a form, in which the later answer counts": "ID;Hora de início;E-mail;Nome;"
    "Pode? [19:00 - 20:40];Pode? [21:00 - 22:40]|"
    "1;02/11/2029 9:00;olga@example.org;Olga;Segunda, Quarta;Segunda|"
    "2;30/10/2029 9:00;olga@example.org;Olga;Sexta;",
    "a form with no word of its sense": "Carimbo de data/hora;Nome;Segunda-feira;Terça-feira;"
    "Quarta-feira|02/11/2029 9:00;Olga Prado;Noite toda;Não posso;1º e 2º horários",
}


@pytest.mark.parametrize("layout", MONDAY_AND_EARLY_WEDNESDAY)
def test_every_layout_gives_the_same_availability(layout, college):
    college.take(MONDAY_AND_EARLY_WEDNESDAY[layout])
    assert college.open_times("P1") == "Mon; Wed 19:00-20:40"
    assert college.rows("professors", "name") == {("Olga Prado",), ("Ivo Reis",)}


def test_marks_under_weekdays_are_asked_about_and_the_answer_holds(college):
    table = "Nome;Seg;Ter;Qua;Qui;Sex|Ivo Reis;x;x;x;x;"
    (question,) = college.take(table)["questions"]
    college.take(table, answers={question["id"]: "cannot"})
    assert college.open_times("P2") == "Fri; Sat"


def test_a_slot_that_is_only_partly_free_is_closed(college):
    clock = college.term.clock
    closed = Times((), all_but=(("seg 19h-22h",),)).slots(clock)
    assert slots_text(clock.week.all_slots & ~closed, clock) == "Mon 19:00-21:50"


def test_a_professor_with_no_code_keeps_the_one_that_was_made_up(college):
    college.take("Docente;Disciplinas|Eva Luz;Anatomia e Ética e Saúde")
    college.take("Docente;Disciplina|Rui Paz;Anatomia|EVA LUZ;Farmacologia")
    taught = {("EVA-LUZ", "E1"), ("EVA-LUZ", "E2"), ("EVA-LUZ", "E3"), ("RUI-PAZ", "E1")}
    assert college.rows("qualifications", "professor", "discipline") == taught


@pytest.mark.parametrize(
    "table",
    [
        "RA;NOME;CODCURSO;ANO;PERIODO;CODDISC;DISCIPLINA;STATUS|701;LIA;PED;2029;1;E1;ANAT;Aprovado",
        "Aluno: 701 - Lia|Código;Disciplina;Situação|E1;Anatomia;Aprovado",
        "701;E1;Aprovado",
        "Matrícula;Nome;E1;E2|701;Lia;Aprovado;",
    ],
)
def test_results_in_any_layout_leave_the_student_as_she_was(table, college):
    college.take(table)
    assert college.rows("history", "student", "discipline", "outcome") == {("701", "E1", "passed")}
    assert college.rows("students", "name", "course", "period") == {("Lia Fictícia", "ENF", 2)}


def test_a_whole_is_passed_only_with_all_its_parts(college):
    college.take("Código;Nome;Curso;Período;Carga;Parte de|LAB;Prática;ENF;1;2;E1")
    college.take("RA;Disciplina;Resultado|701;E1;Aprovado|701;LAB;Reprovado")
    assert college.rows("history", "discipline", "outcome") == {("E1", "failed")}


@pytest.mark.parametrize(
    "table",
    [
        "DISCIPLINA;ANO;PERIODO;FASE;VAGAS|E2;2030;1;2;30|E3;2030;1;3;40",
        "Disciplina;Período;Vagas|E2;2030/1;30|E3;2030/1;40",
        "Disciplina;Período;Vagas|E2;1;30|E3;1;40",
    ],
)
def test_the_half_of_the_year_is_not_the_period(table, college):
    college.take(table)
    assert college.rows("offerings", "period", "capacity") == {(2, 30), (3, 40)}


def test_new_students_take_their_cohort_from_the_title_and_follow_the_only_curriculum(college):
    college.take("Enfermagem - 3º período|Nº;RA;Aluno|1;702;Téo Fictício")
    assert ("702", "ENF", 3, "2024") in college.rows(
        "students", "code", "course", "period", "curriculum"
    )


def test_a_doubtful_column_is_left_out_if_the_user_says_so(college):
    table = "RA;Nome;Curso;Etapa em que está|702;Téo Fictício;ENF;3"
    college.take(table, answers={digest_of("column:students:etapa em que esta"): "-"})
    assert ("702", None) in college.rows("students", "code", "period")


def test_a_formulas_error_in_a_csv_is_no_curriculum(college):
    content = "Curso;Matriz;Disciplina;Período\nENF;#N/D;E1;1".encode()
    report = Spreadsheet("a.csv", content, {}).take_in(college.term, college.access, True)
    assert [fault[1:3] for fault in report["faults"]] == [[2, "B (Matriz)"]]


def test_the_preview_shows_what_a_sheet_and_its_columns_were_taken_for(term, admin, upload, client):
    upload(term, b"Docente;Disponibilidade\nEva Luz;seg", applying=False)
    client.force_login(admin, PASSWORD_BACKEND)
    page = client.get(reverse("upload", args=[models.Upload.objects.get().pk])).text
    assert '<option value="professors" selected>' in page
    assert '<option value="">Disponibilidade</option>' in page


def test_our_own_workbook_raises_no_question(term, admin, upload):
    report = upload(term, data_workbook(term, Access(admin)))
    assert (report["questions"], report["faults"]) == ([], [])


def test_our_enrolment_list_comes_back_as_results(term, draft, upload):
    book = load_workbook(io.BytesIO(enrolment_workbook(draft, draft.grades.all())))
    rows = list(book.active.values)
    for number in range(1, len(rows) + 1):
        book.active.cell(number, len(rows[0]) + 1, "Aprovado" if number > 1 else "Resultado")
    assert upload(term, saved(book))["faults"] == []
    passed = models.HistoryEntry.objects.filter(outcome="passed")
    listed = {(row[0], row[4]) for row in rows[1:]}
    assert listed
    assert listed <= set(passed.values_list("student__code", "discipline__code"))
