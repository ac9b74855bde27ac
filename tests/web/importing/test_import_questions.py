import io
import zipfile

import pytest
from django.urls import reverse
from django.utils import translation

from courses import models
from courses.accounts import personal_data
from courses.accounts.permissions import Access
from courses.errors import RefusedError
from courses.importing.change_set import ChangeSet, Source
from courses.importing.doubts.near_names import near_names
from courses.importing.preview import fault_groups
from courses.importing.reading import read_sheets
from courses.importing.schema import TABLES

HISTORY = "RA;Disciplina;Situação"


@pytest.fixture(autouse=True)
def _english():
    with translation.override("en"):
        yield


def csv(*lines):
    return "\n".join(lines).encode()


def history(code="00001"):
    entries = models.HistoryEntry.objects.filter(student__code=code)
    return dict(entries.values_list("discipline__code", "outcome"))


def proposals(report):
    return [(question["outcome"], question["rows"]) for question in report["questions"]]


def test_an_unknown_word_is_one_question_for_all_its_rows(term, upload):
    rows = ["00001;ADM-102;Aprovdo", "00001;ADM-103;APROVDO", "00001;ADM-104;Aprovado parcialmente"]
    assert proposals(upload(term, csv(HISTORY, *rows), applying=False)) == [
        ("passed", 2),
        ("no result", 1),
    ]
    upload(term, csv(HISTORY, *rows))
    assert history() == {"ADM-102": "passed", "ADM-103": "passed"}


def test_what_only_begins_like_a_pass_is_not_proposed_as_one(term, upload):
    words = [
        "Disponível",
        "Aproveitamento insuficiente",
        "Dispensa a avaliar",
        "Aprendiz",
        "Passivo",
    ]
    report = upload(term, csv(HISTORY, *(f"00001;ADM-102;{w}" for w in words)), applying=False)
    assert len(report["questions"]) == len(words)
    assert {question["outcome"] for question in report["questions"]} == {"no result", "failed"}


def test_a_row_with_an_empty_outcome_is_left_out(term, upload):
    upload(term, csv(HISTORY, "00001;ADM-102;", "00001;ADM-103;Aprovado"))
    assert history() == {"ADM-103": "passed"}


def test_a_question_with_no_proposal_holds_the_import(term, upload):
    report = upload(term, csv(HISTORY, "00001;ADM-102;3", "00001;ADM-103;Aprovado"))
    assert (proposals(report), history()) == ([(None, 1)], {})


def test_an_answer_holds_for_the_next_file_until_it_is_changed(term, upload):
    upload(term, csv(HISTORY, "00001;ADM-102;QX"), answers={"outcome:qx": "passed"})
    upload(term, csv(HISTORY, "00001;ADM-103;QX"))
    upload(term, csv(HISTORY, "00002;ADM-102;QX"), answers={"outcome:qx": "failed"})
    upload(term, csv(HISTORY, "00002;ADM-103;QX"))
    assert list(history().values()) == ["passed", "passed"]
    assert list(history("00002").values()) == ["failed", "failed"]


def test_a_coordinators_answer_is_not_anothers(term, cast, upload):
    content = csv(HISTORY, "00001;ADM-102;QX")
    upload(term, content, author=cast.coordinator, answers={"outcome:qx": "passed"})
    assert proposals(upload(term, content, applying=False)) == [("no result", 1)]


def test_a_mapping_holds_for_the_next_file_of_that_shape(term, upload):
    mapping = {"0": {"table": "courses", "columns": {"0": "code", "2": "name"}}}
    upload(term, csv("xa;xb;xc", "MED;1;Medicina"), "2026.csv", sheets=mapping)
    upload(term, csv("xa;xb;xc", "ODO;2;Odontologia"), "other.csv")
    assert models.Course.objects.get(code="ODO").name == "Odontologia"


SUBJECTS = [
    "Cálculo I",
    "Cálculo II",
    "Microeconomia",
    "Teoria Geral da Administração",
    "Direito Processual Civil",
    "Química Inorgânica",
]
PEOPLE = ["Alda Maria Brito", "Paulo Reis", "José Silva", "José Nunes"]


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (
            SUBJECTS,
            {"Calculo 2": "Cálculo II", "Cálc. I": "Cálculo I", "Microeconmia": "Microeconomia"},
        ),
        (SUBJECTS, dict.fromkeys(["TGA", "Teoria Geral Adm."], SUBJECTS[3])),
        (
            SUBJECTS,
            dict.fromkeys(
                ["Cálculo III", "Cálculo", "Macroeconomia", "Direito Civil", "Química Orgânica"]
            ),
        ),
        (PEOPLE, dict.fromkeys(["Alda", "Profa. Alda Britto", "BRITO, Alda M."], PEOPLE[0])),
        (PEOPLE, dict.fromkeys(["Paula Reis", "José", "Alda Nunes"])),
    ],
)
def test_near_names_are_proposed_and_look_alikes_are_not(names, expected):
    known = {name: name for name in names}
    assert {n: near_names(n, known, names is PEOPLE).proposal for n in expected} == expected


def test_a_cell_may_name_a_record_nearly_or_by_code_and_name(term, upload):
    models.Discipline.objects.filter(code="ADM-102").update(name="Gestão de Custos")
    models.Discipline.objects.filter(code="ADM-103").update(name="Ética")
    upload(term, csv(HISTORY, "00001;Gest. Custos;Aprovado", "00001;ADM-103 - Ética;Reprovado"))
    assert history() == {"ADM-102": "passed", "ADM-103": "failed"}


STRANGERS = csv(HISTORY, "00001;ADM-102;Aprovado", "00001;=OLD7;Aprovado", "99;ADM-102;Reprovado")


def test_rows_about_strangers_are_left_out_and_can_be_downloaded(
    term, admin, upload, login, workbook
):
    upload(term, STRANGERS)
    assert history() == {"ADM-102": "passed"}
    url = reverse("left-out", args=[models.Upload.objects.get().pk])
    sheet = workbook(login(admin).get(url)).active
    assert [row[:4] for row in sheet.values][1:] == [
        ("00001", "=OLD7", "Aprovado", 3),
        ("99", "ADM-102", "Reprovado", 4),
    ]
    assert sheet["B2"].data_type == "s"


def test_strangers_can_be_created(term, upload):
    answers = dict.fromkeys(["unknown:students:file", "unknown:disciplines:file"], "create")
    upload(term, STRANGERS, answers=answers)
    assert (history()["=OLD7"], history("99")) == ("passed", {"ADM-102": "failed"})
    assert models.Student.objects.get(code="99").status == "left"


def test_a_coordinator_creates_no_student_in_another_course(term, cast, upload):
    content = csv(HISTORY, "99;ADM-102;Reprovado")
    upload(term, content, author=cast.other, answers={"unknown:students:file": "create"})
    assert not models.Student.objects.filter(code="99").exists()


def test_erasing_a_student_drops_what_imports_kept(term, upload):
    upload(term, STRANGERS)
    personal_data.erase(models.Student.objects.get(code="00001"))
    assert not models.Upload.objects.exists()
    assert not models.LastImport.objects.exists()


def test_with_nobody_to_ask_a_doubt_is_a_fault(term, admin):
    plan = ChangeSet(term, Access(admin))
    headers = {name: name for name in ("student", "discipline", "outcome")}
    rows = [(1, ["99", "ADM-102", "passed"]), (2, ["00001", "ADM-102", "Aprovdo"])]
    plan.take([Source("", TABLES["history"], headers, rows)])
    assert [fault.column for fault in plan.faults] == ["student", "outcome"]


def test_the_preview_says_how_free_the_professors_will_be(term, upload):
    content = csv("Código;Nome;Indisponível", "N1;Ana;seg-qui", "N2;Rui;qua-sáb")
    report = upload(term, content, "professores.csv", applying=False)
    assert report["results"] == ["2 professors, free on 2 evenings on average."]


def test_the_preview_says_how_many_passes_become_failures(term, upload):
    upload(term, csv(HISTORY, "00001;ADM-102;Aprovado"))
    report = upload(term, csv(HISTORY, "00001;ADM-102;Reprovado"), answers={"passes": "replace"})
    assert "1 pass becomes a failure." in report["results"]


def test_a_rare_fault_is_not_buried_under_a_common_one(term, upload):
    rows = [f"S{n};ADM;x{n}x;" for n in range(1100)]
    content = csv("Matrícula;Curso;Período;E-mail", *rows, "T;ADM;1;nobody")
    assert [group.total for group in fault_groups(upload(term, content, "alunos.csv"))] == [1100, 1]


def zipped(name):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr(name, "")
    return buffer.getvalue()


FOREIGN = {
    "PDF": b"%PDF-1.7\n\x81\x8d",
    "FET": b'\xef\xbb\xbf<?xml version="1.0"?>\n<fet version="6">',
    "aSc": b'<?xml version="1.0"?><timetable ascttversion="2020">',
    "HTML": b"<table><tr><td>a</td></tr></table>",
    "JSON": b'{"disciplinas": []}',
    "empty": b"\r\n",
    "picture": b"\x89PNG\r\n",
    "Word": zipped("word/document.xml"),
    "xlsb": zipped("xl/workbook.bin"),
    "Unpack": zipped("alunos.csv"),
}


@pytest.mark.parametrize("kind", FOREIGN)
def test_a_file_of_another_kind_is_named_by_its_content(kind):
    with pytest.raises(RefusedError, match=kind):
        read_sheets("dados.xls", FOREIGN[kind])
