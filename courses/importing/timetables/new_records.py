"""The rows that a timetable implies, as the tables of the workbook that a plan reads."""

from collections import defaultdict
from collections.abc import Container
from itertools import count
from typing import Any

from courses.importing.changes import Source
from courses.importing.schema import TABLES
from courses.importing.timetables.layouts.written import Written


class NewRecords:
    """They get every check and permission of typed rows, and a fault names the lesson's row."""

    def __init__(self) -> None:
        self._rows: dict[tuple[str, str, tuple[str, ...]], list[tuple[int, list[Any]]]]
        self._rows = defaultdict(list)

    def add(self, table: str, origin: Written, /, **cells: Any) -> None:
        self._rows[origin.sheet, table, tuple(cells)].append((origin.row, list(cells.values())))

    def sources(self) -> list[Source]:
        return [
            Source(sheet, TABLES[table], {n: TABLES[table][n].title for n in columns}, rows)
            for (sheet, table, columns), rows in self._rows.items()
        ]


def free_code(pattern: str, taken: Container[str], first: int = 1) -> str:
    """The first that is not taken, of a pattern such as "P{:03}"."""
    return next(code for n in count(first) if (code := pattern.format(n)) not in taken)
