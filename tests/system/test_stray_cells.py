"""Small workbooks whose few cells span a huge rectangle, under a cap on memory."""

import resource
import subprocess

import pytest
import xlwt

from tests.support.server import Installation
from tests.support.spreadsheets import ods_and, rewritten, saved, xlsx_and

CAP = 2**30
ROWS = [["Código do curso", "Nome do curso"], ["MED", "Medicina"]]
VALUE = 'office:value-type="float" office:value="1"'


def far_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Plan1")
    sheet.write(0, 0, "Código")
    sheet.write(65535, 255, 1)
    return saved(book)


def ods_rows(count, cells):
    return f'<table:table-row table:number-rows-repeated="{count}">{cells}</table:table-row>'


def ods_cells(count, value=""):
    return f'<table:table-cell table:number-columns-repeated="{count}" {value}/>'


STRAY = {
    "far.xlsx": xlsx_and(ROWS, '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'),
    "attributes.xlsx": xlsx_and(ROWS, "<row r='999999'><c t='n' r='XFD999999'><v>1</v></c></row>"),
    "unnumbered.xlsx": xlsx_and(ROWS, f'<row r="999999">{"<c/>" * 999}<c><v>1</v></c></row>'),
    "narrow.xlsx": xlsx_and(ROWS, '<row r="1000000"><c r="BH1000000"><v>1</v></c></row>'),
    "far.ods": ods_and(
        ROWS, ods_rows(10**6, ods_cells(1)) + ods_rows(1, ods_cells(99) + ods_cells(1, VALUE))
    ),
    "repeated.ods": ods_and(ROWS, ods_rows(10**6, ods_cells(1000, VALUE))),
    "far.xls": far_xls(),
}
HARMLESS = {
    "formatted.xlsx": xlsx_and(ROWS, '<row r="1048576"><c r="XFD1048576" s="0"/></row>'),
    "dimension.xlsx": rewritten(
        xlsx_and(ROWS, ""), "xl/worksheets/sheet1.xml", 'ref="A1:B2"', 'ref="A1:XFD1048576"'
    ),
    "near.xlsx": xlsx_and(ROWS, '<row r="15000"><c r="BH15000"><v>1</v></c></row>'),
    "padded.ods": ods_and(ROWS, ods_rows(1048570, ods_cells(16384))),
}


@pytest.fixture(scope="module")
def import_capped(tmp_path_factory):
    app = Installation(tmp_path_factory.mktemp("stray"), OPENBLAS_NUM_THREADS="1").migrated()

    def import_capped(name, content):
        (app.folder / name).write_bytes(content)
        return subprocess.run(
            [*app.command, "import_spreadsheet", name, "--term", "2027-1", "--dry-run"],
            cwd=app.folder,
            env=app.environment,
            capture_output=True,
            text=True,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP)),
        )

    return import_capped


@pytest.mark.parametrize("name", STRAY)
def test_a_stray_value_is_refused_with_its_sheets_name(name, import_capped):
    done, sheet = import_capped(name, STRAY[name]), "Sheet" if "xlsx" in name else "Plan1"
    assert (done.returncode, f"“{sheet}”" in done.stderr) == (2, True), done.stderr


@pytest.mark.parametrize("name", HARMLESS)
def test_far_cells_that_cost_little_do_not_stop_an_import(name, import_capped):
    done = import_capped(name, HARMLESS[name])
    assert (done.returncode, "Medicina" in done.stdout) == (0, True), done.stderr
