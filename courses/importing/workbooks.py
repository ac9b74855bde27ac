"""Read xlsx, ods and xls files, in memory that follows the cells that hold values."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from typing import Any
from xml.parsers.expat import ExpatError

import xlrd
from django.utils.translation import gettext as _
from openpyxl.utils import get_column_letter
from python_calamine import CalamineError, CalamineWorkbook

from courses.errors import RefusedError
from courses.importing import sheets
from courses.importing.number_formats import Mask, mask_of
from courses.importing.sheets import Merged, Sheet, Unreadable
from courses.importing.xml_prescan import Survey, surveys_of

MAX_UNPACKED_BYTES = 1000 * 2**20
MAX_CELLS = 60_000_000
_CELLS_FOR_EACH_VALUE = 25
_SPARE_CELLS = 1_000_000
"""Sheets may be sparser than that by so many cells, all together: about 100 MB."""
_LAST_NAMED_COLUMN = 18_278
_LAST_EXCEL_DAY = 2_957_000
"""Near the year 9999. A larger number is no date, whatever its format."""


class _Allowance:
    """The size of the sheets so far. It refuses the one that passes a limit."""

    def __init__(self) -> None:
        self.sheets = self.rows = self.cells = self.spare_cells = 0

    def admit(self, survey: Survey) -> Survey:
        rectangle = survey.rows * survey.columns
        self.sheets += 1
        self.rows += survey.rows
        self.cells += rectangle
        self.spare_cells += max(rectangle - _CELLS_FOR_EACH_VALUE * survey.filled, 0)
        if self.spare_cells > _SPARE_CELLS:
            text = _(
                "The sheet “%(sheet)s” has values far outside its table, as far as row %(row)s and "
                "column %(column)s. Delete them."
            )
            column = get_column_letter(min(survey.columns, _LAST_NAMED_COLUMN))
            raise RefusedError(text % {"sheet": survey.name, "row": survey.rows, "column": column})
        if self.sheets > sheets.MAX_SHEETS or self.rows > sheets.MAX_ROWS:
            raise sheets.too_many_rows()
        if self.cells > MAX_CELLS:
            raise RefusedError(_("The file has more than %(cells)s cells.") % {"cells": MAX_CELLS})
        return survey


def _unreadable() -> RefusedError:
    return RefusedError(
        _(
            "The workbook cannot be read. It may be damaged, protected by a password, or not an "
            "xlsx, xls or ods file."
        )
    )


def read_zipped(content: bytes) -> list[Sheet]:
    """Read an xlsx or ods file with calamine, once a survey has shown that it fits in memory."""
    try:
        archive, allowance = zipfile.ZipFile(io.BytesIO(content)), _Allowance()
        if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise RefusedError(
                _("The file is larger than %(limit)s MB when unpacked.")
                % {"limit": MAX_UNPACKED_BYTES // 2**20}
            )
        surveys = {survey.name: allowance.admit(survey) for survey in surveys_of(archive)}
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        return [_sheet(book, surveys[name]) for name in book.sheet_names]
    except (
        *(CalamineError, ExpatError, zipfile.BadZipFile, zlib.error),
        *(EOFError, LookupError, ValueError, NotImplementedError, RuntimeError),
    ):
        raise _unreadable() from None


def _sheet(book: CalamineWorkbook, survey: Survey) -> Sheet:
    rows: list[list[Any]] = book.get_sheet_by_name(survey.name).to_python(skip_empty_area=False)
    for (row, column), special in survey.special_cells():
        rows.extend([] for _missing in range(row - len(rows)))
        cells = rows[row - 1]
        cells.extend([""] * (column - len(cells)))
        cells[column - 1] = (
            special.apply(cells[column - 1]) if isinstance(special, Mask) else special
        )
    return Sheet(survey.name, rows, merged=tuple(survey.merged))


def read_xls(content: bytes) -> list[Sheet]:
    """Read an xls file with xlrd, which knows the number formats and pads no row."""
    try:
        book = xlrd.open_workbook(
            file_contents=content,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
            ignore_workbook_corruption=True,
        )
        return list(_xls_sheets(book))
    except RefusedError:
        raise
    except Exception:  # on a damaged file, xlrd raises whatever the damage happens to cause
        raise _unreadable() from None


def _xls_sheets(book: Any) -> Iterator[Sheet]:
    allowance = _Allowance()
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        survey, rows = Survey(sheet.name), []
        for number in range(sheet.nrows):
            filled = {
                column: _xls_value(book, sheet.cell(number, column))
                for column, kind in enumerate(sheet.row_types(number))
                if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK)
            }
            for column in filled:
                survey.count(number + 1, column + 1)
            rows.append(filled)
        allowance.admit(survey)
        columns = range(survey.columns)
        cells = [[row.get(n, "") for n in columns] for row in rows[: survey.rows]]
        merged = tuple(
            Merged(range(top, bottom), range(left, right))
            for top, bottom, left, right in sheet.merged_cells
        )
        yield Sheet(sheet.name, cells, merged=merged)
        book.unload_sheet(index)


def _xls_value(book: Any, cell: Any) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return Unreadable()
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_DATE and 0 <= cell.value < _LAST_EXCEL_DAY:
        moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
        return moment.time() if cell.value < 1 else moment
    number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    mask = number_format and mask_of(number_format.format_str or "")
    return mask.apply(cell.value) if mask else cell.value
