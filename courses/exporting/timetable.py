"""A version as an Excel workbook, whole or in part."""

from collections import Counter
from collections.abc import Iterator, Sequence

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.worksheet.cell_range import CellRange

from courses.display import labels
from courses.display.grids import By, Card, Grid, grade_grid, grids_for
from courses.exporting.sheets import Book, cell, fit_to_width
from courses.models import Grade, ScheduledClass, Version
from courses.models.clock import day_name
from courses.scheduling.versions import seats_of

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
_FIRST_ROW = 5


def whole_workbook(version: Version, grades: QuerySet[Grade]) -> bytes:
    """`grades` are those that the reader may see."""
    book, classes = _grid_book(), list(version.classes.all())
    _summary(book, version, classes)
    _classes_sheet(book, version, classes, seats_of(version))
    _grades_sheet(book, version, classes, grades)
    for by in (By.COHORT, By.PROFESSOR):
        for grid in grids_for(version.clock, classes, by):
            _grid_sheet(book, version, grid)
    return book.content()


def part_workbook(version: Version, grids: Sequence[Grid]) -> bytes:
    book = _grid_book()
    for grid in grids:
        _grid_sheet(book, version, grid)
    shown = {card.item.uid: card.item for grid in grids for day in grid.days for card in day.cards}
    _classes_sheet(book, version, list(shown.values()), seats_of(version))
    return book.content()


def student_workbook(version: Version, grade: Grade) -> bytes:
    book = _grid_book()
    _grid_sheet(
        book,
        version,
        grade_grid(version.clock, grade, version.classes.filter(uid__in=grade.classes)),
    )
    return book.content()


def enrolment_workbook(version: Version, grades: QuerySet[Grade]) -> bytes:
    book = Book()
    _grades_sheet(book, version, list(version.classes.all()), grades)
    return book.content()


def _grid_book() -> Book:
    book, line = Book(), Side("thin", color="B8C2CE")
    boxed = {
        "border": Border(line, line, line, line),
        "alignment": Alignment(horizontal="center", vertical="center", wrap_text=True),
        "font": Font(name="Calibri", size=10),
    }
    book.add_style("slot", **boxed)
    for number, colour in enumerate(_COLOURS):
        book.add_style(f"card {number}", fill=PatternFill("solid", fgColor=colour), **boxed)
    book.add_style(
        "figure",
        number_format="#,##0",
        alignment=Alignment(horizontal="left"),
        font=Font(name="Calibri", size=11),
    )
    return book


def _summary(book: Book, version: Version, classes: list[ScheduledClass]) -> None:
    sheet = book.sheet(_("Summary"), [52, 44])
    fit_to_width(sheet)
    sheet.append([cell(sheet, f"{version.term} · {version}", "title")])
    sheet.append([])
    rows = [
        (_("Student-hours a week"), version.hours),
        (_("Result"), labels.verdict(version)),
        (_("Classes"), len(classes)),
        (_("Students"), version.grades.count()),
        (_("Students with an empty grade"), version.grades.filter(hours=0).count()),
        (_("Classes that students take with their own cohort"), version.own_cohort),
        (_("Created"), f"{timezone.localtime(version.created_at):%d/%m/%Y %H:%M}"),
        *((str(term.label), term.amount) for term in labels.comfort_terms(version.comfort)),
    ]
    for row in rows:
        sheet.append([cell(sheet, value, "figure") for value in row])


def _classes_sheet(
    book: Book, version: Version, classes: list[ScheduledClass], seats: Counter[str]
) -> None:
    """A row for each pair or single. The timetable importer reads these columns back."""
    columns = [
        *((_("Course"), 10), (_("Cohort"), 16), (_("Day"), 15), (_("Start"), 8), (_("End"), 8)),
        *((_("Discipline code"), 14), (_("Discipline"), 46), (_("Professor code"), 14)),
        *((_("Professor"), 30), (_("Room"), 14), (_("Hours"), 8), (_("Students"), 10)),
    ]

    def rows() -> Iterator[list[object]]:
        for item in sorted(classes, key=lambda item: (item.cohort_names, item.name)):
            for first, length in item.lessons:
                day, start, end = version.clock.span(first, length)
                yield [
                    *(item.cohorts[0]["course"], item.cohort_names, day_name(day), start, end),
                    *(item.code, item.name, item.professor_code, item.professor_name),
                    *(item.room, length, seats[item.uid]),
                ]

    book.table(_("Classes"), columns, rows())


def _grades_sheet(
    book: Book, version: Version, classes: list[ScheduledClass], grades: QuerySet[Grade]
) -> None:
    """A row for each student and class."""
    columns = [
        *((_("Registration number"), 14), (_("Student"), 32), (_("Student's cohort"), 16)),
        *((_("Owed code"), 14), (_("Discipline code"), 14), (_("Discipline"), 46)),
        *((_("Class's cohort"), 16), (_("Professor"), 30), (_("Hours"), 8), (_("Times"), 36)),
        (_("Students"), 10),
    ]
    details = {
        c.uid: (
            c.code,
            c.name,
            c.cohort_names,
            c.professor_label,
            c.hours,
            version.clock.describe_lessons(c.lessons),
        )
        for c in classes
    }
    rows = (
        (code, name, cohort, owed, *details[uid], weight)
        for code, name, cohort, taken, weight in grades.values_list(
            "code", "name", "cohort", "classes", "weight"
        )
        for uid, owed in taken.items()
    )
    book.table(_("Grades"), columns, rows)


def _card_text(grid: Grid, card: Card) -> str:
    item = card.item
    who = [item.cohort_names] * (grid.by != By.COHORT) + [item.professor_label] * (
        grid.by != By.PROFESSOR
    )
    return "\n".join([item.name, " · ".join(filter(None, [*who, item.room]))])


def _grid_sheet(book: Book, version: Version, grid: Grid) -> None:
    sheet = book.sheet(grid.title, [13, *[26] * len(grid.days)])
    fit_to_width(sheet, one_page=True)
    sheet.sheet_view.showGridLines = False
    at: dict[tuple[int, int], list[Card]] = {}
    for day in grid.days:
        for card in day.cards:
            for row in range(card.row, card.row + card.length):
                at.setdefault((day.number, row), []).append(card)
    for row in range(len(grid.times)):
        sheet.row_dimensions[_FIRST_ROW + row].height = 58
    sheet.append([cell(sheet, grid.title, "title")])
    sheet.append([cell(sheet, f"{version.term} · {version}", "note")])
    sheet.append([])
    sheet.append(
        [cell(sheet, text, "header") for text in (_("Time"), *(d.name for d in grid.days))]
    )
    for row, time in enumerate(grid.times, 1):
        cells = [cell(sheet, f"{time.start}–{time.end}", "slot")]
        for day in grid.days:
            cards, line, column = (
                at.get((day.number, row), []),
                _FIRST_ROW + row - 1,
                day.number + 2,
            )
            text = "\n".join(_card_text(grid, card) for card in cards) or None
            if cards and cards == at.get((day.number, row - 1)):
                sheet.merged_cells.add(CellRange(None, column, line - 1, column, line))
                text = None
            cells.append(cell(sheet, text, f"card {cards[0].item.colour}" if cards else "slot"))
        sheet.append(cells)
