"""Timetables in the layouts that colleges keep, and the college that one of them makes."""

import io
import json
from datetime import time

import pytest
from django.urls import reverse
from openpyxl import load_workbook

from courses import models
from courses.exporting.problem_file import problem_file
from courses.exporting.version_workbooks import whole_workbook
from courses.importing.reading import read_sheets
from courses.importing.timetables.layouts.finding import TimetableSheets
from courses.problem.term_data import term_data
from courses.records.terms_and_weeks import create_term
from courses.versions import storing
from solver.rules import check_timetable
from tests.support.spreadsheets import grids, saved

HOTELS, MAPS, IARA, OTTO = "Hotelaria", "Geografia do Lazer", "Iara Nunes", "Otto Prado"
TOURISM = {
    ("TUR 1º A", HOTELS, IARA, "Mon 19:00–20:40, Wed 19:00–20:40"),
    ("TUR 2º A", MAPS, OTTO, "Tue 21:00–22:40"),
}
HEADER = "Turma;Disciplina;Professor;Dia;Horário"
_ = None


@pytest.fixture
def empty():
    create_term(term := models.Term(name="2027-1"))
    return term


@pytest.fixture(autouse=True)
def _in_english(_default_language, settings):
    settings.LANGUAGE_CODE = "en"


@pytest.fixture
def bring(empty, upload):
    def bring(content, **answers):
        content = content if isinstance(content, bytes) else "\n".join(content).encode()
        report = upload(empty, content, answers=answers)
        assert report["faults"] == []
        return report

    return bring


def classes():
    version = models.Version.objects.first()
    return {
        (one.audience, one.name, one.professor_label, version.clock.describe_lessons(one.lessons))
        for one in version.classes.all()
    }


def broken_rules():
    version = models.Version.objects.first()
    data = term_data(version.term)
    timetable = storing.timetable_of(version, data)
    return sorted(one.rule.name for one in check_timetable(data.problem, timetable))


LAYOUTS = {
    "a report with the cohort inside the discipline's cell": [
        "Turma,Dia na Semana,Professor,Horario,Disciplina",
        f"A,1,{IARA},19:00 - 20:40,TUR-11 {HOTELS} :: 1° TURISMO - 2026-1",
        f"A,3,{IARA},19:00 - 20:40,TUR-11 {HOTELS} :: 1° TURISMO - 2026-1",
        f"A,2,{OTTO},21:00 - 22:40,TUR-21 {MAPS} :: 2° TUR - TURISMO - 2025-2",
    ],
    "a system's export that counts from Sunday": [
        "CODTURMA;CODPERLET;CODDISC;NOMEDISC;DIASEMANA;HORAINICIAL;HORAFINAL;NOMEPROF",
        f"TUR1A;2027/1;11;{HOTELS};2;19:00:00;20:40:00;{IARA}",
        f"TUR1A;2027/1;11;{HOTELS};4;19:00:00;20:40:00;{IARA}",
        f"TUR2A;2027/1;21;{MAPS};3;21:00:00;22:40:00;{OTTO}",
    ],
    "time codes with dates": [
        "Curso de Turismo;;;",
        "Código;Componente Curricular;Docente(s);Horário",
        f"TUR101;{HOTELS};{IARA} (60h);24N12 (01/02/2027 - 30/06/2027)",
        f"TUR201;{MAPS};{OTTO} (30h);3N34",
    ],
    "written times, with what repeats left out": [
        "Curso;Série;Disciplina;Professor;Dias e horários",
        f"Turismo;1ª;{HOTELS};Profa. Dra. {IARA};Seg e Qua 19h às 20h40",
        f";2ª;{MAPS};{OTTO};3ª 21:00-22:40",
    ],
    "a column for each weekday": [
        "Disciplina;Docente;Turma;Seg;Ter;Qua",
        f"{HOTELS};{IARA};1º TUR A;19:00-20:40;;19:00-20:40",
        f"{MAPS};{OTTO};2º TUR A;;21:00-22:40;",
    ],
    "lesson numbers and a first name": [
        HEADER,
        f"TUR 1 A;{HOTELS};Iara;2ª feira;1º e 2º",
        f"TUR 1 A;{HOTELS};{IARA};qua;1-2",
        f"TUR 2 A;{MAPS};{OTTO};ter;3ª e 4ª aulas",
    ],
    "grids side by side, with merged cells and a break": grids(
        Noite=(
            [
                ["CURSO DE TURISMO"],
                ["Primeiro semestre - Turma A", _, _, _, "2º SEMESTRE"],
                ["Hora", "Segunda", "Quarta", _, "Hora", "Segunda", "Terça"],
                ["19h-19h50", f"{HOTELS}\n{IARA}", f"{HOTELS} - {IARA}", _, "19h-19h50"],
                ["19h50-20h40", _, _, _, "19h50-20h40"],
                ["20h40-21h", "INTERVALO", _, _, "20h40-21h", "I N T E R V A L O"],
                ["21h-21h50", _, _, _, "21h-21h50", _, MAPS],
                ["21h50", _, _, _, "21h50", _, f"Prof. {OTTO}"],
            ],
            "B4:B5 C4:C5 B6:C6 F6:G6",
        )
    ),
    "a sheet for each cohort, with days down or professors in rows of their own": grids(
        TUR_1A=(
            [
                ["Dia", "19:00 - 19:50", "19:50 - 20:40"],
                ["Segunda", f"{HOTELS} ({IARA})"],
                ["Quarta", f"{HOTELS} ({IARA})"],
            ],
            "B2:C2 B3:C3",
        ),
        TUR_2A=(
            [
                ["Início", "Fim", "2ª", "3ª"],
                [time(19), time(20, 40)],
                [],
                [time(21), time(22, 40), _, MAPS],
                [_, _, _, OTTO],
                [_, _, "Sujeito a alteração"],
            ],
            "",
        ),
    ),
    "a grid that has lost its merged cells": [
        "TUR 1 A;;;",
        "Aula;Seg;Ter;Qua",
        f"1ª;{HOTELS}/{IARA};;{HOTELS}/{IARA}",
        "2ª;;;",
        "TUR 2 A;;;",
        "Aula;Seg;Ter;Qua",
        f"3ª;;{MAPS}/{OTTO};",
        "4ª;;;",
    ],
    "cohorts across, and a legend": grids(
        Geral=(
            [
                ["Dia", "Horário", "TUR 1 A", "TUR 2 A"],
                ["SEG", "19:00-20:40", "HOT"],
                ["TER", "19:00-20:40"],
                [_, "21:00-22:40", _, "GEO"],
                ["QUA", "19:00-20:40", "HOT"],
                [],
                ["Sigla", "Disciplina", "Professor"],
                ["HOT", HOTELS, IARA],
                ["GEO", MAPS, OTTO],
            ],
            "",
        )
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_timetable(bring, layout):
    bring(LAYOUTS[layout])
    assert classes() == TOURISM


@pytest.mark.parametrize(
    "rows",
    [
        "Professor;Disciplina;Seg;Ter|Iara;Hotelaria;19:00-22:40;",
        "Código;Professor;Dia;Início;Fim|P1;Iara;seg;19:00;22:40",
        "Horário;Seg;Ter|19:00;x;|19:50;sim;não",
        "Código;Disciplina;Período;Aulas|T1;Hotelaria;1;4",
        "Aluno;Disciplina;Horários|Ana;Hotelaria;Seg 19:00-20:40",
    ],
)
def test_other_tables_with_days_or_disciplines_are_not_timetables(rows):
    assert not TimetableSheets(read_sheets("file.csv", rows.replace("|", "\n").encode()), {})


def test_fagocs_report_counts_monday_as_one_even_with_no_lesson_on_it(bring):
    rows = [f"A;{HOTELS} :: 1° TUR - TURISMO - 2026-1;{IARA};{day};19:00-20:40" for day in (2, 6)]
    bring([HEADER, *rows])
    assert classes() == {("TUR 1º A", HOTELS, IARA, "Tue 19:00–20:40, Sat 19:00–20:40")}


def test_the_user_can_say_that_day_one_is_not_monday(bring):
    bring([HEADER, f"TUR 1 A;{HOTELS};{IARA};1;19:00-20:40"], **{"timetable:monday": "0"})
    assert classes() == {("TUR 1º A", HOTELS, IARA, "Tue 19:00–20:40")}


def test_a_time_that_cannot_be_read_is_a_fault_that_names_its_row(empty, upload):
    rows = [HEADER, *(f"TUR 1 A;{HOTELS};{IARA};seg;{t}" for t in ("19:00", "19:50", "cedo"))]
    ((_sheet, row, column, cause),) = upload(empty, "\n".join(rows).encode())["faults"]
    assert (row, "Horário" in column, "cedo" in cause) == (4, True, True)
    assert not models.Course.objects.exists()


def test_lessons_under_a_misspelt_day_are_not_dropped_in_silence(empty, upload):
    rows = f"TUR 1 A;;;\nHora;Segnda;Terça;Quarta\n19:00-20:40;{HOTELS};{MAPS};{HOTELS}"
    ((_sheet, row, _column, cause),) = upload(empty, rows.encode())["faults"]
    assert (row, "Segnda" in cause) == (2, True)


COLLEGE = [
    HEADER,
    f"ENF 1 A1;Anatomia;{IARA};seg;18:30-20:10",
    f"ENF 1 A2;Anatomia;{IARA};seg;18:30-20:10",
    f"ENF 1 A1;Anatomia;{IARA};ter;18:30-20:10",
    f"ENF 1 A2;Anatomia;{OTTO};ter;18:30-20:10",
    f"ENF 1 A;Ética;{OTTO};qua;18:30-20:10",
    f"TUR 1 A;Ética Geral;{OTTO};qua;18:30-20:10",
    f"TUR 1 A;{HOTELS};{IARA} e {OTTO};sáb;08:00-10:30",
    "TUR 1 A;Eventos;A definir;qui;18:30-20:10",
    "ENF 1 A;Libras;A definir;qui;18:30-20:10",
]


def test_one_file_makes_parts_subgroups_joint_classes_teams_and_placeholders(bring):
    bring(COLLEGE)
    assert classes() == {
        ("ENF 1º A", "Anatomia", IARA, "Mon 18:30–20:10"),
        ("ENF 1º A, subgroup A1", "Anatomia (part 2)", IARA, "Tue 18:30–20:10"),
        ("ENF 1º A, subgroup A2", "Anatomia (part 2)", OTTO, "Tue 18:30–20:10"),
        ("ENF 1º A + TUR 1º A", "Ética", OTTO, "Wed 18:30–20:10"),
        ("TUR 1º A", HOTELS, f"{IARA}, {OTTO}", "Sat 08:00–10:30"),
        ("ENF 1º A", "Libras", "A definir", "Thu 18:30–20:10"),
        ("TUR 1º A", "Eventos", "A definir 2", "Thu 18:30–20:10"),
    }
    assert broken_rules() == []
    assert models.Professor.objects.filter(placeholder=True).count() == 2
    assert models.Discipline.objects.get(name="Ética").equivalents.get().name == "Ética Geral"


def test_a_saturday_morning_opens_only_on_saturday_and_to_its_own_class(bring, empty):
    bring(COLLEGE)
    data = term_data(empty)
    mornings = {
        data.problem.discipline_of(key).name: {
            day for day, n in data.clock.week.cells(offering.open_slots) if n < 3
        }
        for key, offering in data.problem.offerings.items()
    }
    assert {name: days for name, days in mornings.items() if days} == {HOTELS: {5}}


def test_the_same_file_again_changes_nothing(bring):
    bring(COLLEGE)
    report = bring(COLLEGE)
    assert not any(table["added"] or table["changed"] for table in report["tables"])
    assert models.Version.objects.count() == 1


def test_a_double_booking_is_kept_and_shown(bring):
    bring(
        [HEADER, f"TUR 1 A;{HOTELS};{IARA};dom;19h-20h40", f"TUR 2 A;{MAPS};{IARA};dom;19h-20h40"]
    )
    assert broken_rules() == ["professor_clash"]


def test_a_lesson_at_overlapping_times_goes_to_the_nearest_slots_with_a_note(bring):
    times = ("seg;07:30-09:10", "ter;07:30-09:10", "sáb;07:40-09:20")
    report = bring([HEADER, *(f"TUR 1 A;{HOTELS};{IARA};{time}" for time in times)])
    assert classes().pop()[3] == "Mon 07:30–09:10, Tue 07:30–09:10, Sat 07:30–09:10"
    assert any("07:40–09:20" in note for note in report["notes"])


def test_the_problem_file_tells_times_that_are_not_the_usual_ones(bring):
    bring([HEADER, f"TUR 1 A;{HOTELS};{IARA};seg;18:30-20:10"])
    week = json.loads(problem_file(models.Term.objects.get()))["semana"]
    assert week["relogio"] == [["18:30", "19:20"], ["19:20", "20:10"]]


def test_part_of_a_timetable_leaves_the_records_alone(bring, empty):
    bring(LAYOUTS["a column for each weekday"])
    before = term_data(empty).problem
    bring([HEADER, "Turismo 1º período;Hotel.;Iara;sex;1º"])
    assert classes() == {("TUR 1º A", HOTELS, IARA, "Fri 19:00–19:50")}
    assert term_data(empty).problem == before


@pytest.fixture
def exported(bring):
    """The full export of a timetable that is then deleted, and that timetable's classes."""
    bring(COLLEGE)
    version, before = models.Version.objects.get(), classes()
    book = load_workbook(io.BytesIO(whole_workbook(version, version.grades.all())))
    version.delete()
    return book, before


@pytest.mark.parametrize("has_its_list", [True, False])
def test_our_own_export_comes_back_as_the_same_timetable(bring, exported, has_its_list):
    book, before = exported
    if not has_its_list:
        del book["Classes"]
    report = bring(saved(book))
    assert (classes(), report["questions"], report["tables"]) == (before, [], [])


def test_an_edit_to_a_grid_of_our_export_is_not_lost_to_its_list(bring, exported):
    book, _before = exported
    for row in book["TUR 1º A"].iter_rows():
        for cell in (cell for cell in row if str(cell.value).startswith("Eventos")):
            cell.value = f"Eventos\n{IARA}"
    bring(saved(book))
    assert ("TUR 1º A", "Eventos", IARA, "Thu 18:30–20:10") in classes()


def test_a_coordinator_of_some_courses_cannot_start_the_first_term(login):
    coordinator = models.User.objects.create_user("coordinator", role="coordinator")
    coordinator.courses.add(models.Course.objects.create(code="TUR"))
    models.Course.objects.create(code="ENF")
    assert login(coordinator).post(reverse("home"), {"name": "2027-1"}).status_code == 403
