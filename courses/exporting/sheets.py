"""Write workbooks in which text stays text.

openpyxl's write-only sheets lack some methods of its ordinary ones. What has to be done through
their attributes instead is done here.
"""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from django.http import HttpResponse
from django.utils.http import content_disposition_header
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, NamedStyle, PatternFill
from openpyxl.utils import get_column_letter, quote_sheetname
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.hyperlink import Hyperlink

from solver.text import UNSTORABLE

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
MAX_ROWS = 1_048_576
_NAME_LENGTH = 31
_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
"""Excel reads _x000D_ and the like as one character, unless the underscore is itself escaped."""

Columns = Sequence[tuple[object, float]]
"""The header and the width of each column of a sheet."""


class Book:
    """A workbook being written. Rows are streamed, so set a sheet's layout before its first row."""

    def __init__(self) -> None:
        self.workbook = Workbook(write_only=True)
        self._names = {"history"}  # Excel keeps this one for itself
        self.add_style("title", font=Font(bold=True, size=15, color="1F3A5F"))
        self.add_style(
            "link", font=Font(name="Calibri", size=11, color="2460A7", underline="single")
        )
        self.add_style("note", font=Font(color="5A6675"))
        self.add_style(
            "header",
            font=Font(bold=True, color="FFFFFF"),
            fill=PatternFill("solid", fgColor="1F3A5F"),
            alignment=Alignment(horizontal="center", vertical="center", wrap_text=True),
        )

    def add_style(self, name: str, **look: Any) -> None:
        self.workbook.add_named_style(NamedStyle(name, **look))

    def sheet(self, wanted: str, widths: Sequence[float] = ()) -> Any:
        """Add a sheet, under the nearest name to `wanted` that Excel allows and is still free."""
        clean = re.sub(r"[\\/*?:\[\]\s]+", " ", UNSTORABLE.sub("", wanted)).strip(" '") or "-"
        name, number = _cut(clean, _NAME_LENGTH), 1
        while name.lower() in self._names:
            number += 1
            name = f"{_cut(clean, _NAME_LENGTH - len(str(number)) - 3)} ({number})"
        self._names.add(name.lower())
        sheet = self.workbook.create_sheet(name)
        for column, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(column)].width = width
        return sheet

    def table(self, name: str, columns: Columns, rows: Iterable[Sequence[object]]) -> str:
        """Add a flat sheet with filters, and return its name."""
        sheet = self.sheet(name, [width for _, width in columns])
        self.fill(sheet, [header for header, _ in columns], rows)
        return sheet.title

    def fill(self, sheet: Any, headers: Sequence[object], rows: Iterable[Sequence[object]]) -> None:
        """Write a flat table into an empty sheet, under a frozen header with filters."""
        sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
        fit_to_width(sheet)
        sheet.append([cell(sheet, str(header), "header") for header in headers])
        count = 1
        for row in rows:
            sheet.append([_table_value(sheet, value) for value in row])
            count += 1
        sheet.auto_filter.ref = f"A1:{get_column_letter(len(headers))}{count}"

    def content(self) -> bytes:
        buffer = io.BytesIO()
        self.workbook.save(buffer)
        return buffer.getvalue()


def table_workbook(name: str, columns: Columns, rows: Iterable[Sequence[object]]) -> bytes:
    """A workbook of one flat sheet."""
    book = Book()
    book.table(name, columns, rows)
    return book.content()


def _cut(name: str, length: int) -> str:
    """Cut a sheet's name to a length in UTF-16 units, which is how Excel counts."""
    return name.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore").rstrip(" '")


def _clean(text: str) -> str:
    return _ESCAPE.sub("_x005F_", UNSTORABLE.sub("", text))


def _table_value(sheet: Any, value: object) -> object:
    if isinstance(value, date):
        dated = cell(sheet, value)
        dated.number_format = "DD/MM/YYYY"
        return dated
    if not isinstance(value, str):
        return value
    if value.startswith(("=", "#", "+", "-", "@")):
        return cell(sheet, value)
    return _clean(value) or None


def cell(sheet: Any, value: Any, style: str | None = None) -> Any:
    """A cell with a named style, in which no text is taken for a formula."""
    made = WriteOnlyCell(sheet, _clean(value) if isinstance(value, str) else value)
    if style:
        made.style = style
    if isinstance(value, str):
        made.data_type = "s"  # not a formula, nor an error such as #N/A
        if value.startswith(("=", "+", "-", "@")):
            made.quotePrefix = True
    return made


def link(sheet: Any, text: str, target: str) -> Any:
    """A cell that leads to the sheet called `target`."""
    made = cell(sheet, text, "link")
    made.hyperlink = Hyperlink(ref="", location=f"{quote_sheetname(target)}!A1")
    return made


def format_as_text(sheet: Any, column: int) -> None:
    """Make Excel keep what is typed into a column, leading zeros included. Columns count from 1."""
    sheet.column_dimensions[get_column_letter(column)].number_format = "@"


def add_drop_down(sheet: Any, column: int, source: str) -> None:
    """Offer a list in every cell under a column's header. `source` is an Excel range or list."""
    letter = get_column_letter(column)
    cells = f"{letter}2:{letter}{MAX_ROWS}"
    sheet.data_validations.append(
        DataValidation(type="list", formula1=source, allow_blank=True, sqref=cells)
    )


def fit_to_width(sheet: Any, one_page: bool = False) -> None:
    sheet.page_setup.orientation, sheet.page_setup.paperSize = "landscape", 9  # A4
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.fitToHeight = int(one_page)


def download(content: bytes, name: str, content_type: str = XLSX) -> HttpResponse:
    """A response that the browser saves, under a name that any file system takes."""
    safe = re.sub(r'[\\/:*?"<>|\x00-\x1f\x7f]+', "-", name)
    disposition = content_disposition_header(True, safe) or ""
    return HttpResponse(
        content, content_type=content_type, headers={"Content-Disposition": disposition}
    )
