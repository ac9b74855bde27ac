"""Read a source's cells into rows, in which each reference has become a record's own code."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from courses import models
from courses.importing import cells
from courses.importing.changes import CODED_TABLES, Changes, Entry, Fault, Source
from courses.importing.columns import Column, Kind, Row, Table
from courses.importing.questions import Question
from courses.importing.unknowns import unknown_words
from courses.importing.unknowns.unknown_records import Stranger, Strangers, may_name_strangers
from courses.importing.values import BadValueError
from courses.records.rooms import room_types


class _Reading(NamedTuple):
    """What came of a cell: a value, a `Stranger` or an error, and the questions that it raised."""

    value: Any
    questions: list[Question]


def _names_only_a_curriculum(entry: Entry) -> bool:
    """One with no disciplines yet has a row in which both the discipline and period are empty."""
    names = "discipline", "period"
    return all(name in entry.source.headers and entry.row[name] is None for name in names)


class RowReader:
    """Faults and notes go to `changes`. `on_row` is called for each row, to show progress."""

    def __init__(self, changes: Changes, on_row: Callable[[], None]) -> None:
        self.changes, self._on_row = changes, on_row
        self._met_a_stranger = False

    def entries(self, source: Source) -> Iterator[Entry]:
        """The rows in which every cell can be read."""
        table = source.table
        readers = [(name, self._column_reader(table, table[name])) for name in source.headers]
        has_groups = "group" in table.blanks
        is_named_by_others = table.name in (*CODED_TABLES, "cohorts")
        strangers, has_known_rows = Strangers(self.changes, source), False
        for number, raw in source.rows:
            self._on_row()
            row: Row = {}
            entry, readable, self._met_a_stranger = Entry(source, number, row), True, False
            for (name, read), cell in zip(readers, raw, strict=True):
                try:
                    row[name] = read(cell)
                except cells.UnansweredError:
                    readable = False
                except BadValueError as error:
                    self.changes.fault(entry, name, str(error))
                    readable = False
            if has_groups:
                self._lengthen_group(row)
            if is_named_by_others and None not in (key := table.key(row)):
                # Even a row with a fault is listed, so that no later row is blamed for naming it.
                self.changes.add_to_directory(table.name, key, row)
            if not self._met_a_stranger:
                has_known_rows = True
                if readable:
                    yield entry
            elif readable:
                strangers.hold(entry, raw)
        yield from strangers.settle(are_all_rows=not has_known_rows)

    def has_required(
        self, entry: Entry, only_key: bool = False, but_for: tuple[str, ...] = ()
    ) -> bool:
        """Whether a row has every value that it needs. Each one that it lacks is reported."""
        source, row = entry.source, entry.row
        if not any(row.get(name) in (None, "") for name in source.table.required_names):
            return True
        columns = source.table.columns
        if source.table.name == "curricula" and _names_only_a_curriculum(entry):
            columns = columns[:2]
        elif only_key or row.get("undescribed"):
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
        plain: dict[tuple[type, Any], Any] = {}
        troubled: dict[tuple[type, Any], _Reading] = {}

        def read(raw: Any) -> Any:
            cell = type(raw), raw
            if cell in plain:
                return plain[cell]
            if reading := troubled.get(cell):
                for question in reading.questions:
                    question.rows += 1
            else:
                reading = self._reading(table, column, raw)
                if not reading.questions and not isinstance(reading.value, Stranger | Exception):
                    plain[cell] = reading.value
                    return reading.value
                troubled[cell] = reading
            if isinstance(reading.value, BadValueError):
                raise reading.value.with_traceback(None)
            self._met_a_stranger |= isinstance(reading.value, Stranger)
            return reading.value

        return read

    def _reading(self, table: Table, column: Column, raw: Any) -> _Reading:
        questions = self.changes.questions
        with questions.watching() as asked:
            try:
                return _Reading(self._value(table, column, raw), asked)
            except cells.UnknownRecordError as error:
                if column.refers and questions.has_user and may_name_strangers(table, column):
                    return _Reading(Stranger(column.refers, error.given), asked)
                return _Reading(error, asked)
            except BadValueError as error:
                return _Reading(error, asked)

    def _parse(self, column: Column, raw: Any) -> Any:
        try:
            return cells.parse(column, raw, self.changes.clock)
        except BadValueError:
            if not unknown_words.can_ask(self.changes.questions, column, raw):
                raise
        return unknown_words.ask_meaning(self.changes.questions, column, raw)

    def _value(self, table: Table, column: Column, raw: Any) -> Any:
        value = self._parse(column, raw)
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
