"""A sheet as the eye sees it: text, with a merged cell's in every place that it covers."""

import re
from collections import defaultdict
from copy import copy
from itertools import product

from courses.importing.sheets import Sheet
from courses.importing.timetables.layouts.written import cell_text

Place = tuple[int, int]
"""A row and a column, from 0."""

_OVERHANG = 16
"""How far a merged cell is followed beyond the last value of the sheet."""
_NAMES_A_COHORT = re.compile(
    r"\d ?[ºª°]|(?i:per[ií]odo|semestre|turma)|^[A-Z]{2,5}[ _-]?\d\d?[ _-]?[A-Z]?$"
)


class SheetText:
    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self._is_turned = sheet, False
        self._texts = {
            (row, column): text
            for row, cells in enumerate(sheet.rows)
            for column, cell in enumerate(cells)
            if cell != "" and (text := cell_text(cell))
        }
        self._origins: dict[Place, Place] = {}
        width = max(map(len, sheet.rows), default=0)
        for rows, columns in sheet.merged:
            if (origin := (rows.start, columns.start)) in self._texts:
                near_rows = rows[: len(sheet.rows) + _OVERHANG]
                self._origins |= dict.fromkeys(
                    product(near_rows, columns[: width + _OVERHANG]), origin
                )
        self._index()

    def _index(self) -> None:
        self._filled: dict[int, list[int]] = defaultdict(list)
        for row, column in sorted(self._texts.keys() | self._origins.keys()):
            self._filled[row].append(column)
        self.height = max(self._filled, default=-1) + 1
        self.width = max((columns[-1] for columns in self._filled.values()), default=-1) + 1

    def turned(self) -> "SheetText":
        """With rows for columns."""
        turned = copy(self)
        turned._is_turned = True
        turned._texts = {(c, r): text for (r, c), text in self._texts.items()}
        turned._origins = {(c, r): (left, top) for (r, c), (top, left) in self._origins.items()}
        turned._index()
        return turned

    def on_the_sheet(self, row: int, column: int) -> Place:
        return (column, row) if self._is_turned else (row, column)

    def row_number(self, row: int, column: int) -> int:
        """As the user sees it."""
        return self.on_the_sheet(row, column)[0] + 1

    @property
    def tab_name(self) -> str:
        """A CSV's is the file's name, which counts only if it plainly names a cohort."""
        name = self.sheet.name
        return "" if self.sheet.is_text and not _NAMES_A_COHORT.search(name) else name

    def origin(self, row: int, column: int) -> Place:
        """The cell that holds what is shown here."""
        return self._origins.get((row, column), (row, column))

    def is_original(self, row: int, column: int) -> bool:
        return self.origin(row, column) == (row, column)

    def is_one_cell(self, row: int, first: int, last: int) -> bool:
        return self.origin(row, first) == self.origin(row, last)

    def at(self, row: int, column: int) -> str:
        return self._texts.get(self.origin(row, column), "")

    def filled(self, row: int, with_copies: bool = False) -> list[int]:
        """The columns with text. A cell that is merged across counts once, unless `with_copies`."""
        columns = self._filled.get(row, [])
        return [c for c in columns if with_copies or self.origin(row, c)[1] == c]

    def texts(self, row: int) -> list[str]:
        return [self.at(row, column) for column in self.filled(row)]

    def line(self, row: int, columns: range | None = None) -> str:
        """A row as one title. A label such as "Curso:" stays with the cell after it."""
        shown = (c for c in self.filled(row, with_copies=True) if columns is None or c in columns)
        places = dict.fromkeys(self.origin(row, column) for column in shown)
        line = " | ".join(self._texts[place] for place in places)
        return re.sub(r"(:|^(?i:curso|turma|per[ií]odo)) \| ", r"\1 ", line)
