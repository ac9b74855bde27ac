"""Which of a file's sheets hold a timetable, and the one list of lessons that they make."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from courses.importing.changes import Changes, Fault
from courses.importing.matching import IGNORE, NOTES_SHEETS, Match
from courses.importing.records.availability import is_a_table_of_times
from courses.importing.schema import TABLES
from courses.importing.sheets import LongText, Sheet, column_title
from courses.importing.timetables.layouts.cards import CardReader, Known
from courses.importing.timetables.layouts.grid_lessons import (
    GridSheet,
    are_in_pairs,
    card_reader,
    grid_sheet,
)
from courses.importing.timetables.layouts.list_columns import lesson_list
from courses.importing.timetables.layouts.lists import LessonList
from courses.importing.timetables.layouts.written import Written, cell_text
from courses.importing.values import words

_OUR_SUMMARY = ("Resumo", "Summary")
_OUR_GRADES = "Grades"


class TimetableSheets:
    """`chosen` is what the user has said of each sheet, by its number."""

    def __init__(self, sheets: list[Sheet], chosen: Mapping[str, Any]) -> None:
        found = {n: _layout(sheet, chosen.get(str(n), {})) for n, sheet in enumerate(sheets)}
        layouts = {n: layout for n, layout in found.items() if layout}
        if all(isinstance(one, GridSheet) and _is_blank(one) for one in layouts.values()):
            layouts = {}
        self._layouts = list(layouts.values())
        self.matches = {
            n: Match(layout.sheet, TABLES["lessons"], layout.header, layout.columns)
            for n, layout in layouts.items()
        }
        """By number: the sheets that no table of records is to be looked for in."""
        if layouts and sheets[0].name in _OUR_SUMMARY:
            for n, sheet in enumerate(sheets):
                if n not in layouts and str(n) not in chosen and _only_reports(sheet):
                    self.matches[n] = Match(sheet)

    def __bool__(self) -> bool:
        return bool(self._layouts)

    def adopt(self, matches: list[Match]) -> None:
        """Take the sheets that only their names or their headers show to be tables of lessons."""
        for n, found in enumerate(matches):
            if n not in self.matches and found.table is TABLES["lessons"]:
                self._layouts.append(layout := LessonList(found.sheet, found.header, {}))
                layout.overrule(found.columns)

    def lessons(self, changes: Changes, known: Known) -> "Readings":
        """Grids of professors and rooms count only where they do not repeat the cohorts'."""
        if faults := [fault for layout in self._layouts for fault in _long_cells(layout)]:
            for fault in faults:
                changes.report(fault)
            return Readings([], [])
        lists = [layout for layout in self._layouts if isinstance(layout, LessonList)]
        listed = [written for layout in lists for written in layout.lessons(changes)]
        grids = [layout for layout in self._layouts if isinstance(layout, GridSheet)]
        reader = CardReader(known) if listed else card_reader(grids, known, changes)
        in_pairs = are_in_pairs(grids, changes)
        drawn: list[Written] = []
        of_others: list[Written] = []
        for sheet in grids:
            sheet.report_strays(changes)
            for written, is_of_a_cohort in sheet.lessons(reader, in_pairs):
                (drawn if is_of_a_cohort else of_others).append(written)
        if not _repeats(of_others, drawn):
            drawn += of_others
        if _repeats(drawn, listed) or _repeats(listed, drawn):
            return Readings(listed, drawn)
        return Readings(listed + drawn, [])


class Readings(NamedTuple):
    lessons: list[Written]
    repeated: list[Written]
    """The grids' lessons, in a file that has one timetable both as a list and as grids."""


def _layout(sheet: Sheet, choice: Mapping[str, Any]) -> LessonList | GridSheet | None:
    table = choice.get("table")
    if table not in (None, "", "lessons") or (not table and sheet.name in NOTES_SHEETS):
        return None
    listed = lesson_list(sheet)
    has_a_column_for_each_day = listed and "weekday" in listed.roles.values()
    grid = grid_sheet(sheet) if has_a_column_for_each_day or not listed else None
    if grid and (grid.boxes or not listed):
        return grid
    if has_a_column_for_each_day and not table and is_a_table_of_times(sheet):
        return None
    if not listed and table:
        listed = lesson_list(sheet, is_certain=True)
    if listed:
        columns = choice.get("columns", {}).items()
        listed.overrule({int(n): None if name == IGNORE else name for n, name in columns})
    return listed


def _long_cells(layout: LessonList | GridSheet) -> Iterator[Fault]:
    """A fault for each cell of a lesson that is too long to be read. A long footnote is none."""
    sheet = layout.sheet
    long_cells = (
        (row, column, cell)
        for row, cells in enumerate(sheet.rows)
        for column, cell in enumerate(cells)
        if isinstance(cell, LongText)
    )
    for row, column, cell in long_cells:
        if isinstance(layout, LessonList):
            is_read = row > layout.header and column in layout.roles
        else:
            is_read = any(cell_text(cell) in box.text for box in layout.boxes)
        if is_read:
            yield Fault(sheet.name, row + 1, column_title(column), cell.cause)


def _is_blank(sheet: GridSheet) -> bool:
    return not sheet.boxes and not sheet.unscheduled


def _only_reports(sheet: Sheet) -> bool:
    """Our full export also has figures, the students' classes, and a sheet for an idle room."""
    is_only_a_title = not any(any(row) for row in sheet.rows[2:])
    return sheet.name in (*_OUR_SUMMARY, _OUR_GRADES) or is_only_a_title


def _disciplines(lessons: list[Written]) -> set[str]:
    return {words(written.discipline) for written in lessons}


def _repeats(some: list[Written], others: list[Written]) -> bool:
    """Whether two parts of a file are mostly about the same disciplines."""
    names = _disciplines(some)
    return 2 * len(names & _disciplines(others)) > len(names) > 0
