import io
from datetime import time

import pytest
from django.urls import reverse
from django.utils import translation
from openpyxl import load_workbook

from courses import models
from courses.accounts.permissions import Access
from courses.exporting.data_workbook import data_workbook
from courses.importing import values, week_values
from courses.problem.term_data import term_data
from courses.versions import storing
from tests.support.database import start_over
from tests.support.spreadsheets import delimited, ods, saved, xls, xlsx

ROWS = [
    ["Matrícula", "Nome", "Curso", "Matriz", "Período", "Situação"],
    ["00777", "Ação, Fictícia", "ADM", "", "2", "Ativo"],
]


@pytest.fixture(autouse=True)
def _english():
    with translation.override("en"):
        yield


def news(report):
    assert report["faults"] == []
    return {
        t["title"]: (t["added"], t["changed"])
        for t in report["tables"]
        if t["added"] or t["changed"]
    }


SAVED_AS = {
    "xlsx": xlsx(ROWS),
    "xls": xls(ROWS),
    "ods": ods(ROWS),
    "cp1252": delimited(ROWS, encoding="cp1252"),
    "bom and commas": delimited(ROWS, ",", "utf-8-sig"),
    "utf-16 and tabs": delimited(ROWS, "\t", "utf-16"),
    "untidy": delimited(
        [
            ["Relatório"],
            [],
            [" MATRICULA ", "nome", "CURSO", "periodo"],
            [],
            [" 00777", "Ação,  Fictícia ", "administracao", "2º"],
            ["", ""],
        ]
    ),
    "english": delimited(
        [
            ["Registration number", "Name", "Course", "Period"],
            ["00777", "Ação, Fictícia", "adm", "2.0"],
        ]
    ),
}


@pytest.mark.parametrize("form", SAVED_AS)
def test_a_file_as_people_save_it_gives_the_same_student_once(form, term, upload):
    assert news(upload(term, SAVED_AS[form], applying=False)) == {"Students": (1, 0)}
    assert not models.Student.objects.filter(code="00777").exists()
    upload(term, SAVED_AS[form])
    student = term_data(term).problem.students["00777"]
    assert (student.name, student.period, student.group) == ("Ação, Fictícia", "2-ADM", "A")
    assert news(upload(term, SAVED_AS[form])) == {}


@pytest.mark.parametrize(
    ("parse", "written", "value"),
    [
        (week_values.day, ["seg", "2ª", "Segunda-feira", "2a feira", "MON"], 0),
        (week_values.clock_time, ["19h", "19:00", "19h00", "7:00 PM", time(19), 19 / 24], "19:00"),
        (values.period, ["3º", "3° período", 3.0, "3-ADM", "3E+00"], 3),
        (values.flag, ["Sim", "S", "x", True], True),
        (values.code, [20231001.0, " 20231001 "], "20231001"),
    ],
)
def test_values_as_people_write_them(parse, written, value):
    assert [parse(raw) for raw in written] == [value] * len(written)


@pytest.mark.parametrize(
    ("parse", "raw"),
    [
        (week_values.day, 2),
        (values.number, "1.000"),
        (values.code, "2,02E+11"),
        (values.text, "AÃ§Ã£o"),
    ],
)
def test_an_ambiguous_or_mangled_value_is_refused(parse, raw):
    with pytest.raises(values.BadValueError):
        parse(raw)


def test_of_several_attempts_a_pass_counts_and_lost_zeros_are_said(term, upload):
    rows = [
        [1, "ADM-102", "APR"],
        [1, "ADM-102", "Reprovado por falta"],
        ["00001", "adm-103", "Reprovado"],
        ["1.0", "ADM-104", "Dispensado"],
    ]
    report = upload(term, xlsx([["RA", "Disciplina", "Situação"], *rows]))
    assert "leading zeros" in report["notes"][0]
    history = models.Student.objects.get(code="00001").history.values_list(
        "discipline__code", "outcome"
    )
    assert dict(history) == {"ADM-102": "passed", "ADM-103": "failed", "ADM-104": "exempted"}


def test_all_errors_come_at_once_with_their_place_and_nothing_is_applied(term, upload):
    rows = [ROWS[0], ROWS[1], ["8", "", "XYZ", "", "dois", ""], ["9", "", "ADM", "", "3", ""]]
    report = upload(term, delimited(rows), "alunos.csv")
    assert [fault[:3] for fault in report["faults"]] == [
        ["alunos", 3, "C (Curso)"],
        ["alunos", 3, "E (Período)"],
        ["alunos", 4, "Group"],
    ]
    assert "no cohort ADM 3º A" in report["faults"][2][3]
    assert not models.Student.objects.filter(code="00777").exists()


def test_a_read_me_sheet_beside_a_table_is_ignored(term, upload):
    book = load_workbook(io.BytesIO(xlsx(ROWS)))
    book.create_sheet("Leia-me", 0).append(["Exportado do sistema acadêmico"])
    assert news(upload(term, saved(book))) == {"Students": (1, 0)}


def test_a_load_of_72_is_asked_about(term, upload):
    content = delimited(
        [["Código", "Disciplina", "Curso", "Período", "CH"], ["N1", "Nova", "ADM", "1", "72"]]
    )
    (question,) = upload(term, content, applying=False)["questions"]
    assert question["outcome"] == "18"
    upload(term, content, weeks=36)  # as an earlier release stored the answer
    assert models.Discipline.objects.get(code="N1").load == 2


def test_the_user_maps_what_is_not_recognised(term, upload):
    content = delimited([["id", "descr"], ["MED", "Medicina"]])
    assert "which table" in upload(term, content)["faults"][0][3]
    assert news(
        upload(
            term, content, sheets={"0": {"table": "courses", "columns": {"0": "code", "1": "name"}}}
        )
    ) == {"Courses": (1, 0)}


def test_a_coordinator_cannot_import_into_another_course(term, cast, upload):
    assert "do not coordinate" in upload(term, xlsx(ROWS), author=cast.other)["faults"][0][3]
    assert news(upload(term, data_workbook(term, Access(cast.other)), author=cast.other)) == {}


@pytest.mark.parametrize("language", ["pt-br", "en"])
def test_the_export_changes_nothing_and_rebuilds_the_college_from_nothing(
    language, term, admin, upload
):
    offering = term.offerings.first()
    offering.joint_cohorts.add(term.cohorts.last())
    offering.room, offering.pinned_slots = models.Room.objects.create(name="Quadra"), 0b11
    offering.save()
    before = term_data(term).problem
    with translation.override(language):
        content, template = (
            data_workbook(term, Access(admin), template) for template in (False, True)
        )
    assert news(upload(term, content)) == news(upload(term, template)) == {}
    fresh = start_over()
    news(upload(fresh, content))
    assert term_data(fresh).problem == before


def test_a_hand_made_timetable_is_scored_like_a_generated_one(
    term, cast, draft, upload, login, workbook
):
    lessons = list(
        workbook(login(cast.admin).get(reverse("excel", args=[draft.pk])))["Classes"].values
    )[1:]
    content = xlsx(
        [
            ["Turma", "Dia", "Horário", "Disciplina", "Professor"],
            *([r[1], r[2], f"{r[3]} às {r[4]}", r[6], r[8]] for r in lessons),
        ]
    )
    imported = models.Version.objects.get(pk=upload(term, content)["version"])
    assert storing.timetable_of(imported, term_data(term)) == storing.timetable_of(
        draft, term_data(term)
    )
    assert imported.hours == draft.hours
    assert "version" not in upload(term, content)


def test_the_template_keeps_codes_as_text_and_offers_lists(term, admin):
    sheet = load_workbook(io.BytesIO(data_workbook(term, Access(admin), template=True)))["Students"]
    letters = {cell.value: cell.column_letter for cell in sheet[1]}
    lists = {str(rule.sqref)[0]: rule.formula1 for rule in sheet.data_validations.dataValidation}
    assert sheet.column_dimensions[letters["Registration number"]].number_format == "@"
    assert lists == {
        letters["Course"]: "'Courses'!$A$2:$A$20000",
        letters["Status"]: '"Active,Suspended studies,Left,Graduated"',
    }


def test_any_set_of_slots_is_written_as_it_is_read(term):
    for mask in range(2**9):
        assert week_values.slots(week_values.slots_text(mask, term.clock), term.clock) == mask
    assert (
        week_values.slots_text(0b1101_1111, term.clock) == "Mon; Tue 19:00-19:50; Tue 21:00-22:40"
    )
