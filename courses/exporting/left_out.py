"""The rows that an import left out, as a workbook."""

from courses.db import bulk
from courses.exporting.sheets import MAX_ROWS, Book
from courses.importing.left_out import unpack

_WIDTH = 24


def left_out_workbook(packed: bytes) -> bytes:
    book = Book()
    for sheet in unpack(packed):
        for rows in bulk.batches(sheet.rows, MAX_ROWS - 1):
            book.table(sheet.name, [(header, _WIDTH) for header in sheet.headers], rows)
    return book.content()
