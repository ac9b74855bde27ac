"""What a cell means: its format, its formula, and the words in it."""

from datetime import date, time

import pytest
from django.utils import translation

from courses import models
from courses.errors import RefusedError
from courses.importing import reading, sheets, values, vocabulary, week_values, workbooks
from courses.importing.number_formats import mask_of
from tests.support.spreadsheets import ods_and, xls, xlsx, xlsx_and

STUDENTS = ["Matrícula", "Curso", "Período"]
COURSES = [["Código", "Nome", "Observação"], ["MED", "Medicina", ""]]
AS_COURSES = {"sheets": {"0": {"table": "courses"}}}


@pytest.fixture(autouse=True)
def _english():
    with translation.override("en"):
        yield


def ods_row(*cells):
    written = (
        f"<table:table-cell {attributes}><text:p>{shown}</text:p></table:table-cell>"
        for attributes, shown in cells
    )
    return f"<table:table-row>{''.join(written)}</table:table-row>"


PADDED = [STUDENTS, [(777, "00000"), "ADM", (2, "00")]]
ODS_TEXT, ODS_NUMBER = 'office:value-type="string"', 'office:value-type="float" office:value="{}"'
ZEROS_BY_FORMAT = {
    "xlsx": xlsx(PADDED),
    "xls": xls(PADDED),
    "ods": ods_and(
        [STUDENTS],
        ods_row((ODS_NUMBER.format(777), "00777"), (ODS_TEXT, "ADM"), (ODS_NUMBER.format(2), "02")),
    ),
}


@pytest.mark.parametrize("kind", ZEROS_BY_FORMAT)
def test_a_code_is_what_its_cell_shows(kind, term, upload):
    assert upload(term, ZEROS_BY_FORMAT[kind])["faults"] == []
    assert term.enrolments.get(student__code="00777").cohort.period == 2


@pytest.mark.parametrize(
    ("number_format", "number", "shown"),
    [
        ("00000", 77, "00077"),
        ("000", 12345, "12345"),
        (r"000\.000\-00", 12345, "000.123-45"),
        ('"ADM"000;@', 7, "ADM007"),
        ("[$-416]0000_)", 7.0, "0007"),
        ("00000", 7.5, "7.5"),
    ],
)
def test_a_format_is_applied_as_excel_does(number_format, number, shown):
    assert str(mask_of(number_format).apply(number)) == shown


@pytest.mark.parametrize(
    "number_format", ["General", "0", "@", "#,##0", "0.00", "0%", "dd/mm/yyyy"]
)
def test_a_quantitys_format_makes_no_code(number_format):
    assert mask_of(number_format) is None


def test_dates_and_times_are_read_from_xls():
    content = xls([[(date(2027, 4, 21), "dd/mm/yyyy"), (time(19, 50), "hh:mm")]])
    ((day, moment),) = reading.read_sheets("a.xls", content)[0].rows
    assert (values.calendar_day(day), week_values.clock_time(moment)) == (
        date(2027, 4, 21),
        "19:50",
    )


@pytest.mark.parametrize("result", ["<v/>", "<v></v>"])
def test_a_formula_whose_result_is_empty_text_is_an_empty_cell(result, term, upload):
    row = f'<row r="3"><c r="B3" t="str"><f>IF(A3="","",A3)</f>{result}</c></row>'
    assert upload(term, xlsx_and(COURSES, row), **AS_COURSES)["faults"] == []
    assert models.Course.objects.filter(code="MED").exists()


def test_a_formula_gives_its_saved_result(term, upload):
    row = '<row><c><f>6+1</f><v>7</v></c><c t="str"><f>"Se"&amp;"te"</f><v>Sete</v></c></row>'
    upload(term, xlsx_and(COURSES, row), **AS_COURSES)
    assert models.Course.objects.get(code="7").name == "Sete"


@pytest.mark.parametrize(
    "formula",
    ["><f>1+1</f><v/>", "><f>1+1</f>", 't="e"><f>1/0</f><v>#DIV/0!</v>'],
    ids=["empty result", "no result", "error"],
)
def test_a_broken_formula_is_a_fault_only_in_a_column_that_is_used(formula, term, upload):
    def faults(column):
        content = xlsx_and(COURSES, f'<row r="3"><c r="{column}3" {formula}</c></row>')
        return upload(term, content, applying=False, **AS_COURSES)["faults"]

    ((*place, cause),) = faults("B")
    assert (place, "A formula has an error" in cause) == (["Sheet", 3, "B (Nome)"], True)
    assert faults("C") == []


@pytest.mark.parametrize(
    ("module", "limit", "cause"),
    [
        (reading, "MAX_BYTES", "larger than"),
        (workbooks, "MAX_UNPACKED_BYTES", "unpacked"),
        (workbooks, "MAX_CELLS", "cells"),
        (sheets, "MAX_ROWS", "rows"),
    ],
)
def test_a_file_past_a_limit_is_refused(module, limit, cause, monkeypatch):
    monkeypatch.setattr(module, limit, 1)
    with pytest.raises(RefusedError, match=cause):
        reading.read_sheets("a.xlsx", xlsx(COURSES))


@pytest.mark.parametrize("kind", ZEROS_BY_FORMAT)
def test_a_workbook_that_was_cut_short_is_refused(kind):
    with pytest.raises(RefusedError, match="cannot be read"):
        reading.read_sheets("a", ZEROS_BY_FORMAT[kind][:900])


MEANINGS = {
    "passed": "Aprovado|APR|Aprovada por Nota/Frequência|Disciplina concluída|Aprovado sem exame",
    "failed": "Reprovado por falta|REPF|Não aprovado|Reprovada, não compareceu",
    "exempted": "Dispensado|DIS|Dispensa deferida|Aproveitamento de estudos|Crédito Consignado",
    vocabulary.NO_RESULT: "Disciplina trancada|Dispensa indeferida|Aproveitamento em análise|"
    "Aprovação anulada|Não dispensado|Cursando|Matrícula|Em curso|Sem Conclusão|Trancamento",
    "active": "Ativo|Regular|Regularmente matriculada|Formando",
    "suspended": "Matrícula trancada|Afastado|Suspended studies",
    "left": "Jubilado|Mudou de Curso|Desistente|Inativo",
    "graduated": "Formada|Concluído",
}


@pytest.mark.parametrize("meaning", MEANINGS)
def test_outcomes_and_statuses_in_academic_systems_words(meaning):
    read = vocabulary.status if meaning in models.Student.Status.values else vocabulary.outcome
    phrases = MEANINGS[meaning].split("|")
    assert {phrase: read(phrase) for phrase in phrases} == dict.fromkeys(phrases, meaning)


@pytest.mark.parametrize(
    ("read", "phrases"),
    [
        (vocabulary.outcome, "Disponível|Disciplina|Reposição|Aproveitamento insuficiente|Passivo"),
        (vocabulary.outcome, "Concluído sem aproveitamento|Dispensa em curso|Apto a exame"),
        (
            vocabulary.status,
            "Atividade complementar|Regularização|Matriculado (trancado)|Não ativo",
        ),
    ],
)
def test_words_that_only_begin_alike_are_asked_about(read, phrases):
    for phrase in phrases.split("|"):
        with pytest.raises(values.BadValueError):
            read(phrase)


def test_a_row_with_no_result_leaves_the_discipline_owed_with_a_note(term, tables):
    report = tables(term, history="RA;Disciplina;Situação|00001;ADM-102;Disciplina trancada")
    assert "no result" in report["notes"][0]
    assert not models.HistoryEntry.objects.filter(student__code="00001").exists()
