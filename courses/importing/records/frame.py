"""A sheet's records by column, while they are worked into the tables that they feed."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Any

from courses.importing.changes import Source
from courses.importing.schema import TABLES
from courses.importing.sheets import Unreadable
from courses.importing.values import tidy


class _AsItIs:
    def __str__(self) -> str:
        return ""


AS_IT_IS = _AsItIs()
"""A cell that says nothing, where an empty one would clear the record's value."""


def text_of(cell: object) -> str:
    """Empty for a cell with only a dash."""
    text = tidy(cell)
    return "" if text in ("-", "—", "–") else text


def is_text(cell: object) -> bool:
    return not isinstance(cell, Unreadable) and bool(text_of(cell))


@dataclass
class Frame:
    name: str
    numbers: list[int]
    """Each row's, as its author sees it."""
    cells: dict[str, list[Any]] = field(default_factory=dict)
    titles: dict[str, str] = field(default_factory=dict)
    """What the sheet calls each field. One that was worked out has no title."""
    roles: dict[str, str | None] = field(default_factory=dict)
    partial: set[str] = field(default_factory=set)
    """The fields that may hold `AS_IT_IS`."""
    is_a_form: bool = False
    """Whether each row is all that a professor has to say of the week."""
    placeholders: int = 0
    """Rows such as "Optativa I" that were taken out."""

    def __len__(self) -> int:
        return len(self.numbers)

    def __contains__(self, name: str) -> bool:
        return name in self.cells

    def __getitem__(self, name: str) -> list[Any]:
        """A field that the sheet lacks is empty in every row."""
        return self.cells[name] if name in self.cells else [""] * len(self)

    def __setitem__(self, name: str, cells: Iterable[Any]) -> None:
        self.cells[name] = list(cells)
        self.partial.add(name)

    def texts(self, name: str) -> list[str]:
        return [text_of(cell) for cell in self[name]]

    def put(self, name: str, row: int, cell: object) -> None:
        """In a field that the sheet lacks, the other rows stay as they are."""
        if name not in self.cells:
            self.cells[name] = [AS_IT_IS] * len(self)
        self.cells[name][row] = cell
        self.partial.add(name)

    def only(self, wanted: Sequence[object]) -> "Frame":
        """A copy with the rows for which `wanted` is true."""
        cells = {name: list(compress(column, wanted)) for name, column in self.cells.items()}
        numbers = list(compress(self.numbers, wanted))
        return replace(
            self, numbers=numbers, cells=cells, titles=dict(self.titles), partial=set(self.partial)
        )

    def view(self, **fields: str) -> "Frame":
        """Some of the fields under other names, as another table calls them."""
        present = {new: old for new, old in fields.items() if old in self}
        return Frame(
            self.name,
            self.numbers,
            {new: list(self.cells[old]) for new, old in present.items()},
            {new: self.titles[old] for new, old in present.items() if old in self.titles},
            partial={new for new, old in present.items() if old in self.partial},
            placeholders=self.placeholders,
        )

    def sources(self, table_name: str) -> list[Source]:
        """The fields that are columns of a table. Rows that say nothing of a column make a source
        of their own, which lacks it."""
        table = TABLES[table_name]
        names = [name for name in self.cells if name in table.blanks]
        columns = [self.cells[name] for name in names]
        rows = zip(self.numbers, map(list, zip(*columns, strict=True)), strict=False)
        groups: dict[tuple[str, ...], list[tuple[int, list[Any]]]] = defaultdict(list)
        if any(AS_IT_IS in self.cells[name] for name in self.partial.intersection(names)):
            for number, row in rows:
                said = [cell is not AS_IT_IS for cell in row]
                groups[tuple(compress(names, said))].append((number, list(compress(row, said))))
        else:
            groups[tuple(names)] = list(rows)
        return [
            Source(self.name, table, {n: self.titles.get(n, table[n].title) for n in given}, rows)
            for given, rows in groups.items()
        ]
