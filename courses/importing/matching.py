"""Which table a sheet holds and which column is which, by the workbook's own names for them.

It needs no database. `courses.importing.records` goes on from here, with the sheet's values.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from courses.importing.columns import Table, bare_header
from courses.importing.schema import TABLES
from courses.importing.sheets import Sheet
from courses.importing.values import tidy

NOTES_SHEETS = ("Instruções", "Notes")
IGNORE = "-"
"""The user's answer for a sheet that is to be left out."""
_TITLE_ROWS = 20
_WORTH_OF_BEING_COMPLETE = 2
"""Having all of a table's required columns counts as much as this many more headers."""


@dataclass
class Match:
    """How one sheet is to be read. With no table, it is left out of the import."""

    sheet: Sheet
    table: Table | None = None
    header: int = 0
    """Index of the header row."""
    columns: dict[int, str] = field(default_factory=dict)
    """Index of a sheet's column -> the name of the table's column that it holds."""
    settled: bool = True
    """False while the user has yet to say what a sheet that was not recognised holds."""
    choice: Mapping[str, Any] = field(default_factory=dict)
    """What the user has said of the sheet."""
    also_read: dict[int, str] = field(default_factory=dict)
    """Index of a column that is not simply one of the table's -> what it is read as, in words."""
    labels: list[str] | None = None
    """The headers, where they are not just the cells of one row."""

    @property
    def is_complete(self) -> bool:
        """Whether it has all of its table's required columns."""
        required = (
            (column.name for column in self.table.columns if column.required) if self.table else ()
        )
        return set(required) <= set(self.columns.values())

    @property
    def is_named(self) -> bool:
        return self.table is not None and _is_named(self.sheet, self.table)

    @property
    def headers(self) -> list[str]:
        if self.labels is not None:
            return self.labels
        return [tidy(cell) for cell in self.sheet.rows[self.header]] if self.sheet.rows else []


def _columns(table: Table, cells: list[Any]) -> dict[int, str]:
    """Each column takes the header that is earliest among its names."""
    headers = [bare_header(cell) for cell in cells[:200]]
    found: dict[int, str] = {}
    for column in table.columns:
        for spelling in column.spellings:
            if spelling in headers and headers.index(spelling) not in found:
                found[headers.index(spelling)] = column.name
                break
    return found


def _is_named(sheet: Sheet, table: Table) -> bool:
    return any(bare_header(sheet.name).startswith(spelling) for spelling in table.spellings)


class _Fit(NamedTuple):
    """How well a sheet fits a table. Fits are compared field by field, in this order."""

    is_named: bool
    score: int
    is_complete: bool


class _Guess(NamedTuple):
    fit: _Fit
    table: Table
    header: int


def _guess(sheet: Sheet, tables: list[Table]) -> list[_Guess]:
    """Each table at its likeliest header row, the best fit first."""
    guesses = []
    for table in tables:
        counts = [len(_columns(table, cells)) for cells in sheet.rows[:_TITLE_ROWS]]
        header = counts.index(max(counts))
        found = set(_columns(table, sheet.rows[header]).values())
        is_complete = all(column.name in found for column in table.columns if column.required)
        score = len(found) + (_WORTH_OF_BEING_COMPLETE if is_complete else 0)
        if found:
            guesses.append(_Guess(_Fit(_is_named(sheet, table), score, is_complete), table, header))
    return sorted(guesses, key=lambda guess: guess.fit, reverse=True)


def match(sheet: Sheet, choice: dict[str, Any]) -> Match:
    """Recognise a sheet. `choice` is what the user has said of it, which overrules any guess: its
    table, and for some columns what they are."""
    filled = [sum(cell != "" for cell in cells) for cells in sheet.rows[:_TITLE_ROWS]]
    if not any(filled):
        return Match(sheet, settled=not any(any(row) for row in sheet.rows))
    widest, chosen = filled.index(max(filled)), choice.get("table")
    if chosen == IGNORE or (not chosen and sheet.name in NOTES_SHEETS):
        return Match(sheet, header=widest)
    ranked = _guess(sheet, [TABLES[chosen]] if chosen in TABLES else list(TABLES.values()))
    if chosen in TABLES:
        table, header = TABLES[chosen], ranked[0].header if ranked else widest
    else:
        if not ranked or (len(ranked) > 1 and ranked[0].fit == ranked[1].fit):
            return Match(sheet, header=widest, settled=False)
        fit, table, header = ranked[0]
        # Unless its name tells, a sheet is taken for a table only on the evidence of its headers.
        known = len(_columns(table, sheet.rows[header]))
        if not fit.is_named and not (fit.is_complete and known >= min(3, filled[header])):
            return Match(sheet, header=header, settled=False)
    columns = _columns(table, sheet.rows[header])
    for index, name in choice.get("columns", {}).items():
        columns = {i: other for i, other in columns.items() if other != name and i != int(index)}
        if name in table.blanks:
            columns[int(index)] = name
    return Match(sheet, table, header, columns, choice=choice)
