"""Work out which table a sheet holds, and which column is which."""

from dataclasses import dataclass, field
from typing import Any

from courses.importing.columns import Table, bare_header
from courses.importing.schema import TABLES
from courses.importing.sheets import Sheet
from courses.importing.values import tidy

NOTES_SHEETS = ("Instruções", "Notes")
IGNORE = "-"
_TITLE_ROWS = 20


@dataclass
class Match:
    sheet: Sheet
    table: Table | None = None
    header: int = 0
    """Index of the header row."""
    columns: dict[int, str] = field(default_factory=dict)
    settled: bool = True
    """False while the user has yet to say what a sheet that was not recognised holds."""

    @property
    def headers(self) -> list[str]:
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


def _guess(sheet: Sheet, tables: list[Table]) -> list[tuple[tuple[bool, int, bool], Table, int]]:
    """Each table at its likeliest header row, the best fit first."""
    ranked = []
    for table in tables:
        counts = [len(_columns(table, cells)) for cells in sheet.rows[:_TITLE_ROWS]]
        row = counts.index(max(counts))
        found = set(_columns(table, sheet.rows[row]).values())
        complete = all(column.name in found for column in table.columns if column.required)
        if found:
            ranked.append(
                ((_is_named(sheet, table), len(found) + 2 * complete, complete), table, row)
            )
    return sorted(ranked, key=lambda entry: entry[0], reverse=True)


def match(sheet: Sheet, choice: dict[str, Any]) -> Match:
    """`choice` is what the user has said: a table, and for some columns what they are."""
    filled = [sum(cell != "" for cell in cells) for cells in sheet.rows[:_TITLE_ROWS]]
    if not any(filled):
        return Match(sheet, settled=not any(any(row) for row in sheet.rows))
    widest, chosen = filled.index(max(filled)), choice.get("table")
    if chosen == IGNORE or (not chosen and sheet.name in NOTES_SHEETS):
        return Match(sheet, header=widest)
    ranked = _guess(sheet, [TABLES[chosen]] if chosen in TABLES else list(TABLES.values()))
    if chosen in TABLES:
        table, header = TABLES[chosen], ranked[0][2] if ranked else widest
    else:
        if not ranked or (len(ranked) > 1 and ranked[0][0] == ranked[1][0]):
            return Match(sheet, header=widest, settled=False)
        (named, _score, complete), table, header = ranked[0]
        # Unless its name tells, a sheet is taken for a table only on the evidence of its headers.
        known = len(_columns(table, sheet.rows[header]))
        if not named and not (complete and known >= min(3, filled[header])):
            return Match(sheet, header=header, settled=False)
    columns = _columns(table, sheet.rows[header])
    for index, name in choice.get("columns", {}).items():
        columns = {i: other for i, other in columns.items() if other != name and i != int(index)}
        if name in table.blanks:
            columns[int(index)] = name
    return Match(sheet, table, header, columns)
