"""Rows about students or disciplines that the college's data does not have.

A system's export holds former students and old disciplines too. Their rows are left out, or the
records are created, as the user prefers.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from courses.importing.changes import Changes, Entry, LeftOut, Source
from courses.importing.columns import Column, Row, Table
from courses.importing.schema import TABLES

_LEAVE_OUT, _CREATE = "leave out", "create"
_EXAMPLES = 3


class Stranger(NamedTuple):
    """Stands in a row for the code of a record that is not known."""

    table: str
    given: str


def may_name_strangers(table: Table, column: Column) -> bool:
    """Only in the tables that lose nothing else with a row. An offering that was left out would
    be a class that nobody teaches."""
    is_a_list = table.name in ("history", "owed", "qualifications")
    return is_a_list and column.refers in ("students", "disciplines")


class Strangers:
    """Holds such rows of one source until all have been seen, and then asks about them."""

    def __init__(self, changes: Changes, source: Source) -> None:
        self._changes, self._source = changes, source
        self._held: list[tuple[Entry, list[Any]]] = []

    def hold(self, entry: Entry, cells: list[Any]) -> None:
        self._held.append((entry, cells))

    def settle(self, are_all_rows: bool) -> Iterator[Entry]:
        """The rows whose records are to be created. Where no row is about known records, the
        likelier cause is a file sent before its students, so nothing is proposed."""
        proposal = None if are_all_rows else _LEAVE_OUT
        if self._ask("disciplines", "discipline", proposal) == _CREATE:
            self._create_disciplines()
        if self._ask("students", "student", proposal) == _CREATE:
            self._create_students()
        left_out = 0
        for entry, cells in self._held:
            unknown = [value for value in entry.row.values() if isinstance(value, Stranger)]
            if not unknown:
                yield entry
                continue
            left_out += 1
            self._changes.left_out.append(
                LeftOut(self._source, entry.number, cells, unknown[0].table)
            )
        if left_out and not self._changes.questions.unanswered:
            text = _(
                "%(sheet)s: rows about unknown students or disciplines were left out: %(count)s."
            )
            self._changes.note(text % {"sheet": self._source.name, "count": left_out})

    def _rows_naming(self, column: str) -> list[Row]:
        return [
            entry.row for entry, _cells in self._held if isinstance(entry.row.get(column), Stranger)
        ]

    def _ask(self, table: str, column: str, proposal: str | None) -> str | None:
        rows = self._rows_naming(column)
        if not rows:
            return None
        names = list(dict.fromkeys(row[column].given for row in rows))
        examples = ", ".join(names[:_EXAMPLES]) + ("…" if len(names) > _EXAMPLES else "")
        choices = {_LEAVE_OUT: _("Leave their rows out")}
        if table == "students":
            text = _("Unknown students: %(count)s (%(examples)s). What is to be done?")
            choices[_CREATE] = _("Create them, as students who have left")
        else:
            text = _("Unknown disciplines: %(count)s (%(examples)s). What is to be done?")
            if self._changes.access.has_all_courses:  # they will belong to no course
                choices[_CREATE] = _("Create them, with only a code")
        return self._changes.questions.ask(
            f"unknown:{table}:{self._source.name}",
            text % {"count": len(names), "examples": examples},
            choices,
            proposal,
            rows=len(rows),
            is_remembered=False,
        )

    def _create_disciplines(self) -> None:
        for row in self._rows_naming("discipline"):
            row["discipline"] = self._add(row["discipline"], {"undescribed": True})

    def _create_students(self) -> None:
        """A student joins the course of the first of their disciplines that the user coordinates.
        One who has none such is left out."""
        changes, rows = self._changes, self._rows_naming("student")
        disciplines = changes.after("disciplines")
        mine = set(changes.access.courses.values_list("code", flat=True))
        courses: dict[Stranger, str] = {}
        for row in rows:
            course = disciplines.get((row.get("discipline"),), {}).get("course")
            if course and (changes.access.has_all_courses or course in mine):
                courses.setdefault(row["student"], course)
        for row in rows:
            if course := courses.get(row["student"]):
                row["student"] = self._add(row["student"], {"course": course, "status": "left"})

    def _add(self, stranger: Stranger, values: Row) -> str:
        """The code of the stranger's new record, which is added to the plan the first time."""
        table, directory = TABLES[stranger.table], self._changes.directory(stranger.table)
        code = directory.spelling(stranger.given)
        if code not in directory.codes:
            directory.add(code)
            entry = Entry(
                Source(self._source.name, table, {}, ()), 0, table.blanks | values | {"code": code}
            )
            self._changes.outcomes[table.name].added[code,] = entry
        return code
