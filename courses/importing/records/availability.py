"""When professors can teach: in one column, or in a column or a row for each day or time."""

import re
from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from courses.importing import values, week_values
from courses.importing.changes import Changes
from courses.importing.phrases.times import Times, is_a_time, times_within
from courses.importing.records.evidence import SheetColumn, reads
from courses.importing.records.frame import Frame, text_of
from courses.importing.records.headers import ideas_of, read_header, sense_of
from courses.importing.records.layout import MOST_COLUMNS, TITLE_ROWS
from courses.importing.sheets import Sheet
from courses.importing.values import words

FIELD_OF_SENSE = {
    "can": "closed_slots",
    "cannot": "closed_slots",
    "prefers": "preferred_slots",
    "avoids": "disliked_slots",
}
_OF_THE_ROW = ("day", "time", "shift", "start", "end")
_TICKS = ("✓", "✔", "✔️", "☑", "✅", "•", "●", "*", "+")
_ALL_DAY = "qualquer"
_IGNORED = "-"
_SOME = 0.2
_OF_A_PERSON = ("name", "email", "stamp", "professor", "professor_name", "professor_either")

Entry = tuple[str, ...]


def time_columns(plan: Changes, columns: Sequence[SheetColumn]) -> list[SheetColumn]:
    """Those that say when, by their header or by their values. To pass one over would leave its
    professors free all week, so even remarks that only mention days are asked about."""
    found = []
    for column in columns:
        if column.role == "times" or (column.role in _OF_THE_ROW and _says_when(column)):
            found.append(column)
        elif column.role in (None, "unused", "day", "time") and _is_meant_as_times(plan, column):
            column.role = "times"
            found.append(column)
    return found


def _says_when(column: SheetColumn) -> bool:
    if column.role in ("start", "end"):
        return column.mostly(reads(week_values.clock_time))
    return column.share(is_a_time) > _SOME


def _is_meant_as_times(plan: Changes, column: SheetColumn) -> bool:
    has_the_header = column.role in ("day", "time") and bool(column.sample)
    if not has_the_header and column.share(times_within) <= _SOME:
        return False
    text = _("Column %(column)s holds %(examples)s. What is it?")
    answer = plan.questions.ask(
        f"times:{words(column.label)}",
        text % {"column": column.title, "examples": column.examples},
        {"times": _("Availability"), _IGNORED: _("Nothing to import")},
        "times" if has_the_header or column.mostly(is_a_time) else _IGNORED,
    )
    return answer == "times"


def is_a_table_of_times(sheet: Sheet) -> bool:
    """Whether a sheet with days across the top holds people's answers, and is no timetable."""
    for top, row in enumerate(sheet.rows[:TITLE_ROWS]):
        headers = [read_header(values.tidy(cell)) for cell in row[:MOST_COLUMNS]]
        days = [n for n, header in enumerate(headers) if header.role == "times"]
        if days and any(header.role in _OF_A_PERSON for header in headers):
            below = sheet.rows[top + 1 : top + TITLE_ROWS]
            cells = [
                text for row in below for n in days if n < len(row) and (text := text_of(row[n]))
            ]
            is_said = any(headers[n].sense for n in days)
            has_classes = any(header.role in ("group", "period") for header in headers)
            answers = sum(is_a_time(cell) or _is_a_mark(cell) for cell in cells)
            names_disciplines = any("discipline" in header.ideas for header in headers)
            return not has_classes and (
                is_said or (2 * answers > len(cells) and not names_disciplines)
            )
    return False


def _is_a_mark(cell: str) -> bool:
    return cell in _TICKS or reads(values.flag)(cell) or bool(sense_of(ideas_of(cell)))


class Availability:
    """Puts what each row says into a frame, as a list of entries under each sense."""

    def __init__(self, plan: Changes, columns: list[SheetColumn], surrounding_text: str) -> None:
        self.plan, self.surrounding_text = plan, surrounding_text
        self.of_the_row = [column for column in columns if column.role in _OF_THE_ROW]
        self.answers = [column for column in columns if column.role == "times"]
        unclear = [c for c in self.answers if not c.header.sense] or (
            [] if self.answers else self.of_the_row
        )
        self.sense = self._ask_sense(unclear) if unclear else None

    def _ask_sense(self, columns: list[SheetColumn]) -> str | None:
        """The headers do not say it, so the cells or the title can at most propose it."""
        in_cells = {sense_of(ideas_of(cell)) for column in columns for cell in column.sample}
        proposal = sense_of(ideas_of(self.surrounding_text)) or "can"
        if "cannot" in in_cells:
            proposal = "cannot" if in_cells == {"cannot"} else "can"
        titles = [column.title for column in columns]
        text = _("What do the days and times in %(columns)s say?")
        answer = self.plan.questions.ask(
            "sense:" + words(" ".join(column.label for column in columns)),
            text % {"columns": " … ".join(dict.fromkeys((titles[0], titles[-1])))},
            {
                "can": _("When each professor can teach"),
                "cannot": _("When each professor cannot teach"),
                "prefers": _("When each professor prefers to teach"),
                _IGNORED: _("Nothing to import"),
            },
            proposal if proposal in ("cannot", "prefers") else "can",
            is_remembered=False,
        )
        return None if answer == _IGNORED else answer

    def read_into(self, frame: Frame, rows: list[list[Any]]) -> None:
        for column in self.answers:
            if sense := column.header.sense or self.sense:
                frame.titles.setdefault(FIELD_OF_SENSE[sense], column.title)
                cells = frame.cells.setdefault(sense, [[] for _row in rows])
                for entries, row in zip(cells, rows, strict=True):
                    entries += self._entries(column, sense, row)
        if not self.answers and self.sense:
            frame.titles[FIELD_OF_SENSE[self.sense]] = self.of_the_row[0].title
            frame[self.sense] = [[when] if (when := self._when(row)) else [] for row in rows]
        frame.is_a_form = not self.of_the_row and any(
            c.header.times or "?" in c.label for c in self.answers
        )
        if "can" in frame:
            self.plan.note(
                _("The file says when professors can teach. All their other times are closed.")
            )

    def _when(self, row: list[Any]) -> Entry:
        """What a row's own day, shift and times say."""
        cells = {column.role: row[column.index] for column in self.of_the_row}
        ends = [cell for role in ("start", "end") if text_of(cell := cells.pop(role, ""))]
        span = "-".join(map(_time_text, ends))
        return tuple(filter(None, [*map(text_of, cells.values()), span]))

    def _entries(self, column: SheetColumn, sense: str, row: list[Any]) -> list[Entry]:
        """A cell that says "no" still gives an entry, of no slots: the professor did answer."""
        raw = row[column.index]
        cell, around = text_of(raw), (*filter(None, [column.header.times]), *self._when(row))
        if not cell:
            return []
        if is_a_time(cell) or not _is_a_mark(cell):
            return [(*around, raw.strip() if isinstance(raw, str) else cell)]
        own_sense = sense_of(ideas_of(cell))
        if own_sense and "?" in ideas_of(cell) and not re.match(r"nao|sem", words(cell)):
            return [(*around, cell)]  # it says more than a mark does, and is a fault
        if own_sense:
            is_marked = (own_sense == "cannot") == (sense == "cannot")
            is_marked ^= words(cell).startswith("sem ")
        else:
            is_marked = cell in _TICKS or values.flag(cell)
        return [(*around, _ALL_DAY)] if is_marked else [("nenhum",)]


def _time_text(cell: object) -> str:
    return week_values.clock_time(cell) if reads(week_values.clock_time)(cell) else text_of(cell)


def slots_of(entries: dict[str, list[Entry]]) -> dict[str, Times]:
    """A professor's cells in the workbook's columns, from the entries under each sense."""
    cells = {}
    for sense, found in entries.items():
        if sense not in ("can", "cannot"):
            cells[FIELD_OF_SENSE[sense]] = Times(tuple(found))
    if entries.get("can") or "cannot" in entries:
        only = tuple(entries["can"]) if entries.get("can") else None
        cells["closed_slots"] = Times(tuple(entries.get("cannot", ())), all_but=only)
    return cells
