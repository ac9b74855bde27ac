"""A weekly grid as a sheet of a workbook."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.cell_range import CellRange

from courses.display.grid_groups import By
from courses.display.grids import Card, Day, Grid
from courses.exporting.sheets import Book, cell, fit_to_width, link
from courses.models import Version

# The same hues as the cards on screen.
_COLOURS = [
    "DCEBFB",
    "FDE7D3",
    "DDF3E0",
    "F3E0F5",
    "FBF3C9",
    "D5F1F1",
    "FBDFE2",
    "E4E2FA",
    "E8F2CF",
    "EFE5DA",
    "FADFF0",
    "E2E8EE",
]
_HEADER_ROW = 4
_TIME_WIDTH, _DAY_WIDTH, _LANE_WIDTH = 13, 26, 20


class _Box(NamedTuple):
    """A rectangle of merged cells. Rows and columns are the sheet's, from 1."""

    row: int
    column: int
    rows: int
    columns: int
    text: str | None
    style: str


def grid_book() -> Book:
    book, line = Book(), Side("thin", color="B8C2CE")
    boxed = {
        "border": Border(line, line, line, line),
        "alignment": Alignment(horizontal="center", vertical="center", wrap_text=True),
        "font": Font(name="Calibri", size=10),
    }
    book.add_style("slot", **boxed)
    book.add_style("closed", fill=PatternFill("solid", fgColor="D9DFE6"), **boxed)
    for number, colour in enumerate(_COLOURS):
        book.add_style(f"card {number}", fill=PatternFill("solid", fgColor=colour), **boxed)
    book.add_style(
        "figure",
        number_format="#,##0",
        alignment=Alignment(horizontal="left"),
        font=Font(name="Calibri", size=11),
    )
    return book


def add_grid_sheet(book: Book, version: Version, grid: Grid, index: str = "") -> str:
    """Add a grid as a sheet, and return the sheet's name. A day has a column for each of its
    classes that meet at once. `index` names a sheet to link back to."""
    widths = []
    for band in grid.bands:
        widths.append(_TIME_WIDTH)
        for day in band.days:
            widths += [_DAY_WIDTH] if day.lanes == 1 else [_LANE_WIDTH] * day.lanes
    widths = widths or [_TIME_WIDTH, 3 * _DAY_WIDTH]
    sheet = book.sheet(grid.title, widths)
    fit_to_width(sheet, one_page=True)
    sheet.sheet_view.showGridLines = False
    for row in range(1, grid.rows + 1):
        sheet.row_dimensions[_HEADER_ROW + row].height = 58
    about = filter(None, [grid.note, str(version.term), str(version)])
    sheet.append([cell(sheet, grid.title, "title")])
    sheet.append([cell(sheet, " · ".join(about), "note")])
    sheet.append([link(sheet, _("Index"), index)] if index else [])
    _draw(sheet, list(_boxes(grid, len(widths))))
    return sheet.title


def _boxes(grid: Grid, width: int) -> Iterator[_Box]:
    column = 1
    for times, days in grid.bands:
        yield _Box(_HEADER_ROW, column, 1, 1, _("Time"), "header")
        for time in times:
            yield _Box(_HEADER_ROW + time.row, column, 1, 1, f"{time.start}–{time.end}", "slot")
        column += 1
        for day in days:
            yield from _day_boxes(grid, day, column)
            column += day.lanes
    row = _HEADER_ROW + grid.rows + 2 if grid.bands else _HEADER_ROW
    if grid.unscheduled:
        yield _Box(row, 1, 1, width, _("With no set time"), "header")
    for line, card in enumerate(grid.unscheduled, row + 1):
        text = _card_text(grid, card).replace("\n", " · ")
        yield _Box(line, 1, 1, 1, f"{card.item.unscheduled_hours} h", "slot")
        yield _Box(line, 2, 1, width - 1, text, f"card {card.item.colour}")


def _day_boxes(grid: Grid, day: Day, column: int) -> Iterator[_Box]:
    yield _Box(_HEADER_ROW, column, 1, day.lanes, day.name, "header")
    filled = {row for piece in day.pieces for row in range(piece.row, piece.row + piece.length)}
    for _slot, row, _start in day.cells:
        if row not in filled:
            yield _Box(_HEADER_ROW + row, column, 1, day.lanes, None, "slot")
    texts = {"closed": None, "free": _("Free"), "unavailable": _("Unavailable")}
    for kind, row, length, _start, _end in day.empty_slots:
        style = "slot" if kind == "free" else "closed"
        yield _Box(_HEADER_ROW + row, column, length, day.lanes, texts[kind], style)
    for stack in day.stacks:
        for card in stack.cards:
            is_last = card.lane == stack.lanes - 1
            yield _Box(
                row=_HEADER_ROW + card.row,
                column=column + card.lane,
                rows=card.length,
                columns=day.lanes - card.lane if is_last else 1,
                text=_card_text(grid, card),
                style=f"card {card.item.colour}",
            )


def _card_text(grid: Grid, card: Card) -> str:
    """A card's text, less what the sheet's title says. It has a code where a name is ambiguous."""
    item = card.item
    details = [
        item.subgroup_label if grid.by == By.COHORT else item.audience,
        item.professor_label if grid.by != By.PROFESSOR or item.other_professors else "",
        item.room if grid.by != By.ROOM and card.length else "",
        item.half_label if card.length else "",
    ]
    has_a_namesake = grid.by == By.COHORT and any(
        other.item.title == item.title and other.item.code != item.code for other in grid.cards
    )
    title = f"{item.title} ({item.code})" if has_a_namesake else item.title
    return f"{title}\n{' · '.join(filter(None, details))}"


def _draw(sheet: Any, boxes: list[_Box]) -> None:
    """Write the boxes. Each cell is styled, since Excel takes a merged cell's borders from all."""
    cells: dict[tuple[int, int], Any] = {}
    for box in boxes:
        rows = range(box.row, box.row + box.rows)
        columns = range(box.column, box.column + box.columns)
        cells |= {(r, c): cell(sheet, None, box.style) for r in rows for c in columns}
        cells[box.row, box.column] = cell(sheet, box.text, box.style)
        if len(rows) * len(columns) > 1:
            sheet.merged_cells.add(CellRange(None, columns[0], rows[0], columns[-1], rows[-1]))
    height = max((row for row, _column in cells), default=0)
    width = max((column for _row, column in cells), default=0)
    for row in range(_HEADER_ROW, height + 1):
        sheet.append([cells.get((row, column)) for column in range(1, width + 1)])
