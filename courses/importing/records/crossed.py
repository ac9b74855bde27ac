"""A table with a row for each person and a column for each discipline."""

from typing import Any

from courses.importing import values
from courses.importing.columns import Table
from courses.importing.records.evidence import SheetColumn, reads
from courses.importing.records.frame import Frame, text_of


def uncrossed(
    frame: Frame, rows: list[list[Any]], crossed: list[SheetColumn], table: Table
) -> Frame:
    """A cell is a student's result, or a mark that a professor can teach the discipline."""
    if table.name == "professors":
        frame["disciplines"] = [
            "\n".join(c.label for c in crossed if _is_marked(row[c.index])) for row in rows
        ]
        return frame
    cells = [(n, c) for n, row in enumerate(rows) for c in crossed if text_of(row[c.index])]
    results = Frame(frame.name, [frame.numbers[n] for n, _column in cells], roles=frame.roles)
    results["student"] = [frame["student"][n] for n, _column in cells]
    results["discipline"] = [column.label for _n, column in cells]
    results["outcome"] = [rows[n][column.index] for n, column in cells]
    return results


def _is_marked(cell: object) -> bool:
    text = text_of(cell)
    return values.flag(text) if reads(values.flag)(text) else bool(text)
