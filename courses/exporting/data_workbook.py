"""The data workbook, with all the data or empty as a template. Either can be imported."""

from collections.abc import Sequence

from django.utils.translation import get_language
from django.utils.translation import gettext as _
from openpyxl.styles import Alignment
from openpyxl.utils import quote_sheetname

from courses.accounts.permissions import Access
from courses.db import bulk
from courses.exporting.sheets import MAX_ROWS, Book, add_drop_down, cell, format_as_text
from courses.importing import cells
from courses.importing.columns import Column, Kind, Row, Table
from courses.importing.current import Current
from courses.importing.matching import NOTES_SHEETS
from courses.importing.schema import TABLES
from courses.models import Term
from courses.problem.term_data import one_snapshot

_WIDTHS = {Kind.NAME: 42, Kind.EMAIL: 28, Kind.SLOTS: 28, Kind.CODES: 22, Kind.ALTERNATIVES: 30}
_AS_TEXT = (
    Kind.CODE,
    Kind.TEAM,
    Kind.CODES,
    Kind.SLOTS,
    Kind.TEXT,
    Kind.LESSONS,
    Kind.ALTERNATIVES,
)
_LISTED = ("courses", "shifts", "disciplines", "professors")
"""Tables whose codes are offered as drop-downs."""
_LONGEST_LIST = 255
"""The longest text of a drop-down's options. With more, Excel takes the workbook for damaged."""


def data_workbook(term: Term, access: Access, template: bool = False) -> bytes:
    """Write the workbook. Its examples are on the notes sheet, so none is imported by mistake."""
    book, current = Book(), Current(term, term.clock, access.own)
    _notes(book)
    with one_snapshot():
        for name, table in TABLES.items():
            is_filled = not template or name in ("term", "times")
            parts = list(bulk.batches(current.rows(name), MAX_ROWS - 1)) if is_filled else []
            if not parts and not table.is_rare:
                _table_sheet(book, table, [], term)
            for part in parts:
                _table_sheet(book, table, part, term)
    return book.content()


def _notes(book: Book) -> None:
    book.add_style("wrapped", alignment=Alignment(wrap_text=True, vertical="top"))
    portuguese, english = NOTES_SHEETS
    widest = max(len(table.columns) for table in TABLES.values())
    sheet = book.sheet(english if get_language() == "en" else portuguese, [24] * widest)
    sheet.append([cell(sheet, _("How to fill in this workbook"), "title")])
    for line in (
        _(
            "Fill in only the sheets that you need, and import the file under Spreadsheets. You "
            "will see a preview first."
        ),
        _(
            "A row whose code already exists changes that record. An empty cell clears the value; "
            "a column that you delete is left as it is. No record is ever deleted."
        ),
        _("Columns marked * below are needed for a new record. The examples are fictional."),
    ):
        sheet.append([line])
    for table in (table for table in TABLES.values() if not table.is_rare):
        sheet.append([])
        sheet.append([cell(sheet, table.title, "title")])
        sheet.append([cell(sheet, str(table.note), "note")])
        columns = _columns_to_show(table)
        headers = [f"{c.title} *" if c.required else c.title for c in columns]
        sheet.append([cell(sheet, header, "header") for header in headers])
        sheet.append([cell(sheet, column.example, "wrapped") for column in columns])


def _drop_down_source(column: Column) -> str | None:
    if options := cells.labels(column):
        listed = ",".join(options.values())
        is_sound = len(listed) <= _LONGEST_LIST and listed.count(",") < len(options)
        return f'"{listed}"' if is_sound else None
    if column.refers in _LISTED and column.kind in (Kind.CODE, Kind.TEAM):
        return f"{quote_sheetname(TABLES[column.refers].title)}!$A$2:$A$20000"
    return None


def _columns_to_show(table: Table, rows: Sequence[Row] = ()) -> list[Column]:
    return [
        column
        for column in table.columns
        if not column.is_rare or any(row[column.name] != column.blank for row in rows)
    ]


def _table_sheet(book: Book, table: Table, rows: list[Row], term: Term) -> None:
    columns = _columns_to_show(table, rows)
    widths = [_WIDTHS.get(c.kind, max(14, len(c.title) + 5)) for c in columns]
    sheet = book.sheet(table.title, widths)
    for number, column in enumerate(columns, 1):
        if column.kind in _AS_TEXT:
            format_as_text(sheet, number)
        if source := _drop_down_source(column):
            add_drop_down(sheet, number, source)
    writers = [(column.name, cells.writer(column, term.clock)) for column in columns]
    lines = ([write(row[name]) for name, write in writers] for row in rows)
    book.fill(sheet, [column.title for column in columns], lines)
