"""From an uploaded file to sheets of cells, within limits that no real college comes near."""

import csv
import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from pathlib import PurePath
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from openpyxl.utils import column_index_from_string
from python_calamine import CalamineError, CalamineWorkbook

from courses.errors import RefusedError
from courses.stored_messages import say
from solver import InputError
from solver.text import decode

MAX_BYTES = 100 * 2**20
MAX_UNPACKED_BYTES = 1000 * 2**20
MAX_ROWS = 3_000_000
MAX_SHEETS = 200
MAX_CELLS = 60_000_000
"""In the rectangle that holds a sheet's values, since the reader allocates all of it."""

_CHUNK = 4 * 2**20
_FAR_CELL = re.compile(rb'<c r="([A-Z]{2,3})\d+"[^>/]*>')
_LAST_ROW = re.compile(rb'(?s).*<c r="[A-Z]+(\d+)"[^>/]*>')
_NO_VALUE = re.compile(rb't="e"|</f><v ?/>|</f><v></v>|</f></c>')


class Sheet(NamedTuple):
    name: str
    rows: list[list[Any]]
    """From the sheet's first row and column, so that positions are those that the user sees."""
    is_text: bool = False


def read_sheets(name: str, content: bytes) -> list[Sheet]:
    if len(content) > MAX_BYTES:
        raise RefusedError(
            _("The file is larger than %(limit)s MB.") % {"limit": MAX_BYTES // 2**20}
        )
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return list(_workbook(content))
    return [Sheet(PurePath(name).stem, _delimited(content), is_text=True)]


def _too_many_rows() -> RefusedError:
    return RefusedError(
        _("The file has more than %(rows)s rows or %(sheets)s sheets.")
        % {"rows": MAX_ROWS, "sheets": MAX_SHEETS}
    )


def _workbook(content: bytes) -> Iterator[Sheet]:
    try:
        if content.startswith(b"PK"):
            _inspect(zipfile.ZipFile(io.BytesIO(content)))
        book, total = CalamineWorkbook.from_filelike(io.BytesIO(content)), 0
        if len(book.sheet_names) > MAX_SHEETS:
            raise _too_many_rows()
        for name in book.sheet_names:
            sheet = book.get_sheet_by_name(name)
            last_row, last_column = sheet.end or (0, 0)
            total += last_row + 1
            if total > MAX_ROWS or last_row * last_column > MAX_CELLS:
                raise _too_many_rows()
            yield Sheet(name, sheet.to_python(skip_empty_area=False))
    except (
        CalamineError,
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        NotImplementedError,
        RuntimeError,
    ):
        raise RefusedError(
            _("The workbook cannot be read. It may be damaged, or protected by a password.")
        ) from None


def _inspect(archive: zipfile.ZipFile) -> None:
    """Refuse what would exhaust memory, and the cells that would be read as empty though they are
    not."""
    if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise RefusedError(
            _("The file is larger than %(limit)s MB when unpacked.")
            % {"limit": MAX_UNPACKED_BYTES // 2**20}
        )
    for member in archive.namelist():
        if not (found := re.fullmatch(r"xl/worksheets/\D*(\d*)\.xml", member)):
            continue
        columns, rows, tail = 26, 0, b""
        with archive.open(member) as file:
            while chunk := file.read(_CHUNK):
                chunk, tail = tail + chunk, chunk[-2000:]
                columns = max(
                    [
                        columns,
                        *(
                            column_index_from_string(c.decode())
                            for c in set(_FAR_CELL.findall(chunk))
                        ),
                    ]
                )
                rows = int(last[1]) if (last := _LAST_ROW.match(chunk)) else rows
                if blank := _NO_VALUE.search(chunk):
                    cell = re.findall(
                        rb'<c r="(\w+)"', chunk[max(blank.start() - 2000, 0) : blank.start()]
                    )[-1:]
                    text = _(
                        "Sheet %(sheet)s, cell %(cell)s: a formula has an error or no saved "
                        "result. Mend it, and save the file again in Excel or LibreOffice."
                    )
                    raise RefusedError(text % {"sheet": found[1], "cell": b"".join(cell).decode()})
        if columns * rows > MAX_CELLS:
            raise RefusedError(
                _("Sheet %(sheet)s has values far outside its table. Delete them.")
                % {"sheet": found[1]}
            )


def _delimited(content: bytes) -> list[list[Any]]:
    try:
        text = decode(content).rstrip("\x1a")
    except InputError as error:
        raise RefusedError(say(error.message)) from None
    if "\0" in text or text.lstrip().startswith(("<", "{", "%PDF")):
        raise RefusedError(
            _(
                "This is not an xlsx, xls, ods or CSV file. Open it in a spreadsheet program and "
                "save it as one."
            )
        )
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=_delimiter(text), skipinitialspace=True
    )
    try:
        rows = list(islice(reader, MAX_ROWS + 1))
    except csv.Error:
        rows = None
    if rows is None or (rows and text.count('"') % 2 and any("\n" in cell for cell in rows[-1])):
        line = len(rows) if rows else reader.line_num
        raise RefusedError(
            _("Row %(row)s: a quotation mark is opened and never closed.") % {"row": line}
        )
    if len(rows) > MAX_ROWS:
        raise _too_many_rows()
    return rows


def _delimiter(text: str) -> str:
    """The one that cuts the most of the first lines into equal numbers of cells."""
    if declared := re.match(r'"?sep=(.)', text):
        return declared[1]
    lines = text[:65536].splitlines()[:50]

    def merit(delimiter: str) -> tuple[int, int]:
        widths = Counter(len(row) for row in csv.reader(lines, delimiter=delimiter) if len(row) > 1)
        return max(((count, width) for width, count in widths.items()), default=(0, 0))

    return max(";\t,|", key=merit)
