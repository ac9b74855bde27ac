"""From an uploaded file to sheets of cells, within limits that no real college comes near."""

import csv
import io
import re
from collections import Counter
from itertools import islice
from pathlib import PurePath
from typing import Any

from django.utils.translation import gettext as _

from courses.display.stored_messages import say
from courses.errors import RefusedError
from courses.importing.foreign_files import advice_for_binary, advice_for_text
from courses.importing.sheets import LONGEST_PHRASE, MAX_ROWS, LongText, Sheet, too_many_rows
from courses.importing.workbooks import read_xls, read_zipped
from courses.models.fields import MAX_NAME_LENGTH
from solver import InputError
from solver.text import decode

MAX_BYTES = 100 * 2**20


def read_sheets(name: str, content: bytes) -> list[Sheet]:
    """A file's sheets, in which no text is so long that guessing at it would take long."""
    sheets = _sheets_in(name, content)
    for row in (row for sheet in sheets for row in sheet.rows):
        for n, cell in enumerate(row):
            if type(cell) is str and len(cell) > LONGEST_PHRASE:
                row[n] = LongText(cell)
    return [sheet._replace(name=sheet.name[:MAX_NAME_LENGTH]) for sheet in sheets]


def _sheets_in(name: str, content: bytes) -> list[Sheet]:
    """The format is told by the content, since people rename files. A CSV is one sheet."""
    if len(content) > MAX_BYTES:
        raise RefusedError(
            _("The file is larger than %(limit)s MB.") % {"limit": MAX_BYTES // 2**20}
        )
    if advice := advice_for_binary(content):
        raise RefusedError(advice)
    if content.startswith(b"PK\x03\x04"):
        return read_zipped(content)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return read_xls(content)
    return [Sheet(PurePath(name).stem, _delimited(content), is_text=True)]


def _delimited(content: bytes) -> list[list[Any]]:
    try:
        text = decode(content).rstrip("\x1a")
    except InputError as error:
        raise RefusedError(say(error.message)) from None
    if not text.strip():
        raise RefusedError(_("The file is empty. Export it again."))
    if advice := advice_for_text(text):
        raise RefusedError(advice)
    reader = csv.reader(
        io.StringIO(text, newline=""), delimiter=_delimiter(text), skipinitialspace=True
    )
    try:
        rows = list(islice(reader, MAX_ROWS + 1))
    except csv.Error:
        cause = _(
            "Row %(row)s: a cell is longer than %(limit)s characters, or a quotation mark before "
            "it is opened and never closed."
        )
        figures = {"row": reader.line_num, "limit": csv.field_size_limit()}
        raise RefusedError(cause % figures) from None
    if _ends_inside_quotes(text, rows):
        raise RefusedError(
            _("Row %(row)s: a quotation mark is opened and never closed.") % {"row": len(rows)}
        )
    if len(rows) > MAX_ROWS:
        raise too_many_rows()
    return rows


def _ends_inside_quotes(text: str, rows: list[list[str]]) -> bool:
    """The reader takes all that follows an unclosed quotation mark for one cell of the last row."""
    return bool(rows) and text.count('"') % 2 == 1 and any("\n" in cell for cell in rows[-1])


def _delimiter(text: str) -> str:
    """The one that cuts the most of the first lines into equal numbers of cells."""
    if declared := re.match(r'"?sep=(.)', text):
        return declared[1]
    lines = text[:65536].splitlines()[:50]

    def merit(delimiter: str) -> tuple[int, int]:
        widths = Counter(len(row) for row in csv.reader(lines, delimiter=delimiter) if len(row) > 1)
        return max(((count, width) for width, count in widths.items()), default=(0, 0))

    return max(";\t,|", key=merit)
