"""Read a source's cells into rows, in which each reference has become a record's own code."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from courses import models
from courses.curriculum.rooms import room_types
from courses.importing import cells
from courses.importing.changes import CODED_TABLES, Changes, Entry, Fault, Source
from courses.importing.columns import Column, Kind, Row, Table
from courses.importing.values import BadValueError


class RowReader:
    """Faults and notes go to `changes`. `on_row` is called for each row, to show progress."""

    def __init__(self, changes: Changes, on_row: Callable[[], None]) -> None:
        self.changes, self._on_row = changes, on_row

    def entries(self, source: Source) -> Iterator[Entry]:
        """The rows in which every cell can be read."""
        table = source.table
        readers = [(name, self._column_reader(table, table[name])) for name in source.headers]
        for number, raw in source.rows:
            self._on_row()
            entry, readable = Entry(source, number, {}), True
            for (name, read), cell in zip(readers, raw, strict=True):
                try:
                    entry.row[name] = read(cell)
                except BadValueError as error:
                    self.changes.fault(entry, name, str(error))
                    readable = False
            if "group" in table.blanks:
                self._lengthen_group(entry.row)
            key = table.key(entry.row)
            if None not in key:
                # Even a row with a fault is listed, so that no later row is blamed for naming it.
                self.changes.add_to_directory(table.name, key, entry.row)
            if readable:
                yield entry

    def has_required(
        self, entry: Entry, only_key: bool = False, but_for: tuple[str, ...] = ()
    ) -> bool:
        """Whether a row has every value that it needs. Each one that it lacks is reported."""
        source, row = entry.source, entry.row
        columns = source.table.columns
        if only_key or row.get("undescribed"):
            columns = columns[: source.table.key_size]
        needed = (column for column in columns if column.required and column.name not in but_for)
        missing = [column for column in needed if row.get(column.name) in (None, "")]
        for column in missing:
            if column.name in source.headers:
                self.changes.fault(entry, column.name, _("It cannot be empty."))
                continue
            cause = _("This column is needed, and was not found.")
            absent = Fault(source.name, None, column.title, cause)
            if absent not in self.changes.faults:
                self.changes.report(absent)
        return not missing

    def _lengthen_group(self, row: Row) -> None:
        """The screens show FAGOC's group "A-ADM" as "A", and people copy what they see."""
        longer = f"{row.get('group', 'A')}-{row.get('course')}"
        if (row.get("course"), row.get("period"), longer) in self.changes.before("cohorts"):
            row["group"] = longer

    def _column_reader(self, table: Table, column: Column) -> Callable[[Any], Any]:
        """A large table repeats a few values many times, so each is worked out once."""
        known: dict[tuple[type, Any], Any] = {}

        def read(raw: Any) -> Any:
            if (type(raw), raw) not in known:
                known[type(raw), raw] = self._value(table, column, raw)
            return known[type(raw), raw]

        return read

    def _value(self, table: Table, column: Column, raw: Any) -> Any:
        value = cells.parse(column, raw, self.changes.clock)
        if value is None:
            return None
        if column.kind is Kind.DATE:
            self._note_a_doubtful_date(raw, value)
        if column.refers and column.refers != table.name:
            find = self.changes.directory(column.refers).find
            if column.kind is Kind.TEAM:
                return tuple(map(find, value))
            return frozenset(map(find, value)) if column.kind is Kind.CODES else find(value)
        if column is table.columns[0] and table.name in CODED_TABLES:
            return self.changes.directory(table.name).spelling(value)
        labels = self._labels_for(column)
        if labels and value:
            value = labels.spelling(value)
            labels.add(value)
        return value

    def _labels_for(self, column: Column) -> cells.Directory | None:
        """The texts whose spelling this column follows: "lab" must not become a second "Lab"."""
        if column.name in ("type", "room_type"):
            return self._room_types
        if column.name == "subgroup":
            return self._subgroups
        return self._labels if column.kind is Kind.CODE and not column.refers else None

    @cached_property
    def _room_types(self) -> cells.Directory:
        of_offerings = self.changes.term.offerings.values_list("room_type", flat=True)
        return self._directory_of([*room_types(), *of_offerings])

    @cached_property
    def _subgroups(self) -> cells.Directory:
        return self._directory_of(self.changes.term.offerings.values_list("subgroup", flat=True))

    def _directory_of(self, labels: Iterable[str | None]) -> cells.Directory:
        directory = cells.Directory("labels", self.changes.note)
        for label in filter(None, labels):
            directory.add(label)
        return directory

    def _note_a_doubtful_date(self, raw: object, value: date) -> None:
        if isinstance(raw, str) and "/" in raw[:3] and value.day <= 12:
            text = _("Dates were read day first: %(given)s is in month %(month)s.")
            self.changes.note(text % {"given": raw, "month": value.month})

    @cached_property
    def _labels(self) -> cells.Directory:
        """Groups, curricula and rooms keep the spelling that they had the first time."""
        return self._directory_of(
            [
                *self.changes.term.cohorts.values_list("group", flat=True),
                *models.Curriculum.objects.values_list("name", flat=True),
                *models.Room.objects.values_list("name", flat=True),
            ]
        )
