"""What an import has found so far: the rows that it would add and change, and its faults."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from courses import models
from courses.accounts.permissions import Access
from courses.importing import cells
from courses.importing.columns import Row, Table
from courses.importing.current import Current, cohort_label
from courses.importing.questions import Questions
from courses.importing.schema import TABLES
from solver.model import cohort_name

MOST_FAULTS = 1000
_QUOTED = re.compile(r"“[^”]*”|(?<!\S)\S*\d\S*")
CODED_TABLES = ("shifts", "courses", "disciplines", "professors", "students")
"""The tables whose first column is a code by which other tables name their rows."""

Key = tuple[Any, ...]
"""The values that tell one row of a table from another."""


class Source(NamedTuple):
    """Rows of one table, with cells as they were written."""

    name: str
    table: Table
    headers: dict[str, str]
    """Column name -> what the source calls it. Rows have their cells in this order."""
    rows: Iterable[tuple[int, list[Any]]]
    """Each row's number, as its author sees it, and its cells."""


class Fault(NamedTuple):
    """Something wrong in the input, and its place. One fault stops the whole import."""

    sheet: str
    row: int | None
    column: str
    cause: str

    @property
    def kind(self) -> str:
        """The same for the faults of one column whose causes differ only in what they quote."""
        return "\n".join([self.sheet, self.column, _QUOTED.sub("", self.cause)])


class Entry(NamedTuple):
    """A row that has been read, with the place that a fault in it should name."""

    source: Source
    number: int
    row: Row


class LeftOut(NamedTuple):
    """A row that is not imported, as it was written."""

    source: Source
    number: int
    cells: list[Any]
    unknown: str
    """The table that lacks the record which it names."""


@dataclass
class Outcome:
    """What the import would do to one table."""

    added: dict[Key, Entry] = field(default_factory=dict)
    changed: dict[Key, Entry] = field(default_factory=dict)
    unchanged: int = 0
    repeated_failures: list[Key] = field(default_factory=list)
    """Of a history's unchanged rows, those that give a failure which is already recorded."""

    @property
    def entries(self) -> list[Entry]:
        return [*self.added.values(), *self.changed.values()]


class Changes:
    """The state that the steps of an import share. Each step sees the data as the tables before it
    would leave it, so a row can name a record that the same file adds.

    With `weeks`, the input gives loads for the whole term, and they are divided by it.
    """

    def __init__(self, term: models.Term, access: Access, weeks: int | None = None) -> None:
        self.term, self.access, self.weeks = term, access, weeks
        self.clock = term.clock
        self.faults: list[Fault] = []
        self.fault_count = 0
        self.faults_by_cause: Counter[str] = Counter()
        self.left_out: list[LeftOut] = []
        self.notes: dict[str, str] = {}
        self.questions = Questions({}, has_user=False)
        self.outcomes: dict[str, Outcome] = defaultdict(Outcome)
        self._before: dict[str, dict[Key, Row]] = {}
        self._directories: dict[str, cells.Directory] = {}

    def fault(self, entry: Entry, column: str | None, cause: str) -> None:
        """Report a fault in one cell, or with no column, in the whole row."""
        source, header = entry.source, ""
        if column:
            header = source.headers.get(column) or source.table[column].title
        self.report(Fault(source.name, entry.number, header, cause))

    def report(self, fault: Fault) -> None:
        """Every fault is counted, and the first ones are kept to be shown. Past those, so is the
        first of each new kind."""
        kind = fault.kind
        self.fault_count += 1
        self.faults_by_cause[kind] += 1
        is_new = self.faults_by_cause[kind] == 1 and len(self.faults) < 2 * MOST_FAULTS
        if len(self.faults) < MOST_FAULTS or is_new:
            self.faults.append(fault)

    def note(self, text: str) -> None:
        """Tell the user how something was understood. Of notes that begin alike, and so differ
        only in their example, the first is kept."""
        self.notes.setdefault(re.sub("“[^”]*”", "", text)[:30], text)

    def before(self, name: str) -> dict[Key, Row]:
        """A table's rows as the database has them."""
        if name not in self._before:
            rows = Current(self.term, self.clock).rows(name)
            self._before[name] = {TABLES[name].key(row): row for row in rows}
        return self._before[name]

    def after(self, name: str) -> dict[Key, Row]:
        """A table's rows as the import would leave them."""
        outcome = self.outcomes.get(name, Outcome())
        entries = outcome.added | outcome.changed
        return self.before(name) | {key: entry.row for key, entry in entries.items()}

    def differences(self, name: str, key: Key) -> list[list[str]]:
        """[column, before, after] for each column of a changed row, as the user would read them."""
        old, new = self.before(name)[key], self.outcomes[name].changed[key].row
        found = []
        for column in TABLES[name].columns:
            if old[column.name] != new[column.name]:
                write = cells.writer(column, self.clock)
                texts = write(old[column.name]), write(new[column.name])
                found.append([column.title, *("" if text is None else str(text) for text in texts)])
        return found

    def directory(self, name: str) -> cells.Directory:
        """A table's records, stored or read so far, by the ways in which a cell may name them."""
        if name not in self._directories:
            self._directories[name] = cells.Directory(name, self.note, self.questions)
            for key, row in self.before(name).items():
                self.add_to_directory(name, key, row)
        return self._directories[name]

    def add_to_directory(self, name: str, key: Key, row: Row) -> None:
        if name == "cohorts":
            self.directory(name).add(cohort_label(*key), cohort_name(*key))
        elif name in CODED_TABLES:
            # A student is never found by name: that would tell one coordinator of another's.
            self.directory(name).add(key[0], "" if name == "students" else row.get("name", ""))
