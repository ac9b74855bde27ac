"""What an import would add and change, and everything that is wrong with it. Nothing is written."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from courses import models
from courses.accounts.access import Access
from courses.importing import cells
from courses.importing.checks import check, complete, permit
from courses.importing.current import Current, cohort_label
from courses.importing.schema import TABLES, Column, Kind, Row, Table
from courses.importing.values import BadValueError, check_times
from courses.importing.vocabulary import NO_RESULT
from courses.models.clock import Clock, Gap

MOST_FAULTS = 1000
Key = tuple[Any, ...]
_RANK = {"failed": 0, "exempted": 1, "passed": 2}
_NAMED = ("shifts", "courses", "disciplines", "professors", "students")


class Source(NamedTuple):
    """Rows of one table, with cells as they were written."""

    name: str
    table: Table
    headers: dict[str, str]
    """Column name -> what the source calls it. Rows have their cells in this order."""
    rows: Iterable[tuple[int, list[Any]]]


class Fault(NamedTuple):
    sheet: str
    row: int | None
    column: str
    cause: str


class Entry(NamedTuple):
    source: Source
    number: int
    row: Row


@dataclass
class Outcome:
    added: dict[Key, Entry] = field(default_factory=dict)
    changed: dict[Key, Entry] = field(default_factory=dict)
    unchanged: int = 0

    @property
    def entries(self) -> list[Entry]:
        return [*self.added.values(), *self.changed.values()]


class Plan:
    """A column that a source lacks is left as it is. Nothing is ever deleted, except slots of the
    week."""

    def __init__(
        self,
        term: models.Term,
        access: Access,
        weeks: int | None = None,
        on_row: Callable[[], None] = lambda: None,
        corrects: bool = False,
    ) -> None:
        """With `weeks`, loads are for the whole term, and are divided by it. A failure replaces a
        recorded pass only if the import `corrects`: otherwise it is an earlier attempt."""
        self.corrects = corrects
        self.passes_kept = 0
        self.term, self.access, self.weeks, self._on_row = term, access, weeks, on_row
        self.clock = term.clock
        self.faults: list[Fault] = []
        self.fault_count = 0
        self.notes: dict[str, str] = {}
        self.asks_for_weeks = False
        self.outcomes: dict[str, Outcome] = defaultdict(Outcome)
        self.lessons: list[Entry] = []
        self._before: dict[str, dict[Key, Row]] = {}
        self._directories: dict[str, cells.Directory] = {}

    def fault(self, entry: Entry, column: str | None, cause: str) -> None:
        source = entry.source
        header = source.headers.get(column) or source.table[column].title if column else ""
        self.report(Fault(source.name, entry.number, header, cause))

    def report(self, fault: Fault) -> None:
        self.fault_count += 1
        if len(self.faults) < MOST_FAULTS:
            self.faults.append(fault)

    def note(self, text: str) -> None:
        self.notes.setdefault(text[:30], text)

    def before(self, name: str) -> dict[Key, Row]:
        if name not in self._before:
            rows = Current(self.term, self.clock).rows(name)
            self._before[name] = {TABLES[name].key(row): row for row in rows}
        return self._before[name]

    def after(self, name: str) -> dict[Key, Row]:
        outcome = self.outcomes.get(name, Outcome())
        return self.before(name) | {
            key: entry.row for key, entry in (outcome.added | outcome.changed).items()
        }

    def directory(self, name: str) -> cells.Directory:
        if name not in self._directories:
            self._directories[name] = cells.Directory(name, self.note)
            for key, row in self.before(name).items():
                self._enter(name, key, row)
        return self._directories[name]

    def _enter(self, name: str, key: Key, row: Row) -> None:
        if name == "cohorts":
            self.directory(name).add(cohort_label(*key), f"{key[0]} {key[1]}º {key[2]}")
        elif name in _NAMED:
            # A student is never found by name: that would tell one coordinator of another's.
            self.directory(name).add(key[0], "" if name == "students" else row.get("name", ""))

    def take(self, sources: list[Source]) -> None:
        by_table = {name: [s for s in sources if s.table.name == name] for name in TABLES}
        self._settle_week(by_table["term"], by_table.pop("times"))
        for name, found in by_table.items():
            entries = (entry for source in found for entry in self._read(source))
            if name == "lessons":
                self.lessons = [entry for entry in entries if self._is_whole(entry, entry.row)]
            elif found:
                self._compare(TABLES[name], self._distinct(TABLES[name], entries))
                check(self, name)

    def _settle_week(self, terms: list[Source], times: list[Source]) -> None:
        """First of all, since every set of slots is read against the week."""
        days, slots = self.clock.days, self.clock.times
        for source in (s for s in terms if "last_day" in s.headers):
            for _number, raw in source.rows:
                with suppress(BadValueError):
                    days = 1 + cells.parse(
                        source.table["last_day"],
                        raw[list(source.headers).index("last_day")],
                        self.clock,
                    )
        entries = [e for source in times for e in self._read(source) if self._is_whole(e, e.row)]
        if entries:
            try:
                check_times(
                    given := sorted((entry.row["start"], entry.row["end"]) for entry in entries)
                )
                slots = tuple(given)
            except BadValueError as error:
                self.fault(entries[0], None, str(error))
        said = _breaks_said(entries, self.clock)
        old, self.clock = self.clock, self.clock.changed_to(days, slots, said)
        if (self.clock.times, self.clock.breaks) != (old.times, old.breaks):
            if not self.access.has_all_courses:
                self.fault(
                    entries[0], None, _("Only someone who has all the courses may change this.")
                )
            self.outcomes["times"].added = {
                (entry.row["start"],): entry._replace(row=TABLES["times"].blanks | entry.row)
                for entry in entries
            }
            self._note_the_new_week()
        elif entries:
            self.outcomes["times"].unchanged = len(entries)

    def _note_the_new_week(self) -> None:
        self.note(_("The week's slots are replaced by those in the file."))
        if short := [str(gap) for gap, is_break in self.clock.gaps.items() if not is_break]:
            text = _(
                "These gaps are not breaks, so a pair of lessons can span them: %(gaps)s. You can "
                "change that on the page Week."
            )
            self.note(text % {"gaps": ", ".join(short)})

    def _read(self, source: Source) -> Iterator[Entry]:
        table = source.table
        readers = [(name, self._reader(table, table[name])) for name in source.headers]
        for number, raw in source.rows:
            self._on_row()
            entry, whole = Entry(source, number, {}), True
            for (name, read), cell in zip(readers, raw, strict=True):
                try:
                    entry.row[name] = read(cell)
                except BadValueError as error:
                    self.fault(entry, name, str(error))
                    whole = False
            if "group" in table.blanks:
                self._lengthen_group(entry.row)
            if all(entry.row.get(name, table.blanks[name]) is not None for name in table.key_names):
                self._enter(
                    table.name, table.key(entry.row), entry.row
                )  # so that no later row is blamed for it
            if whole:
                yield entry

    def _lengthen_group(self, row: Row) -> None:
        """The screens show FAGOC's group "A-ADM" as "A", and people copy what they see."""
        longer = f"{row.get('group', 'A')}-{row.get('course')}"
        if (row.get("course"), row.get("period"), longer) in self.before("cohorts"):
            row["group"] = longer

    def _reader(self, table: Table, column: Column) -> Callable[[Any], Any]:
        known: dict[tuple[type, Any], Any] = {}

        def read(raw: Any) -> Any:
            if (type(raw), raw) not in known:
                known[type(raw), raw] = self._value(table, column, raw)
            return known[type(raw), raw]

        return read

    def _value(self, table: Table, column: Column, raw: Any) -> Any:
        value = cells.parse(column, raw, self.clock)
        if value is None:
            return None
        if column.kind is Kind.DATE and isinstance(raw, str) and "/" in raw[:3] and value.day <= 12:
            self.note(
                _("Dates were read day first: %(given)s is in month %(month)s.")
                % {"given": raw, "month": value.month}
            )
        if column.refers and column.refers != table.name:
            find = self.directory(column.refers).find
            return frozenset(map(find, value)) if column.kind is Kind.CODES else find(value)
        if column is table.columns[0] and table.name in _NAMED:
            return self.directory(table.name).spelling(value)
        if column.kind is Kind.CODE and not column.refers:  # groups, curricula and rooms
            return self._label(value)
        return value

    def _label(self, value: str) -> str:
        """Spelled as it was the first time, whatever the case."""
        if "labels" not in self._directories:
            self._directories["labels"] = labels = cells.Directory("labels", self.note)
            for rows, name in (
                (self.term.cohorts, "group"),
                (models.Curriculum.objects, "name"),
                (models.Room.objects, "name"),
                (self.term.cohorts, "room"),
            ):
                for label in rows.values_list(name, flat=True):
                    labels.add(label)
        label = self._directories["labels"].spelling(value)
        self._directories["labels"].add(label)
        return label

    def _is_whole(self, entry: Entry, row: Row, only_key: bool = False) -> bool:
        table = entry.source.table
        columns = (
            table.columns[: table.key_size] if only_key or row.get("undescribed") else table.columns
        )
        missing = [c.name for c in columns if c.required and row.get(c.name) in (None, "")]
        for name in missing:
            if name in entry.source.headers:
                self.fault(entry, name, _("It cannot be empty."))
            elif (
                absent := Fault(
                    entry.source.name,
                    None,
                    table[name].title,
                    _("This column is needed, and was not found."),
                )
            ) not in self.faults:
                self.report(absent)
        return not missing

    def _distinct(self, table: Table, entries: Iterable[Entry]) -> dict[Key, Entry]:
        found: dict[Key, Entry] = {}
        for entry in entries:
            key, row = table.key(entry.row), entry.row
            if None in key and not self._is_whole(entry, row, only_key=True):
                continue
            if row.get("outcome") == NO_RESULT:
                self.note(
                    _(
                        "Rows with no result were left out: disciplines under way, suspended or "
                        "cancelled, and exemptions that were not granted."
                    )
                )
                continue
            first = found.setdefault(key, entry)
            if first.row == row:
                continue
            if table.name == "history" and first.row.get("outcome") and row.get("outcome"):
                found[key] = max(first, entry, key=lambda e: _RANK[e.row["outcome"]])
            else:
                self.fault(
                    entry,
                    None,
                    _("Row %(row)s is the same record, with other values.") % {"row": first.number},
                )
        return found

    def _compare(self, table: Table, entries: dict[Key, Entry]) -> None:
        before, outcome, allowed = (
            self.before(table.name),
            self.outcomes[table.name],
            permit(self, table.name),
        )
        for key, entry in entries.items():
            old = before.get(key)
            row = (old or table.blanks) | entry.row
            entry = entry._replace(row=row)
            if not self._is_whole(entry, row) or not complete(self, entry, entries[key].row, old):
                continue
            if not allowed(row, old):
                self.fault(entry, None, _("This belongs to a course that you do not coordinate."))
            elif row == old:
                outcome.unchanged += 1
            elif (
                table.name == "history" and old and row["outcome"] == "failed" and not self.corrects
            ):
                outcome.unchanged += 1
                self.passes_kept += 1
            else:
                (outcome.changed if old else outcome.added)[key] = entry
        if table.name == "history" and self.passes_kept:
            text = _(
                "Failures in disciplines that the student has passed: %(count)s. They were taken "
                "for earlier attempts, and the passes stay."
            )
            self.note(text % {"count": self.passes_kept})


def _breaks_said(slots: list[Entry], clock: Clock) -> dict[Gap, bool]:
    """Which gaps are breaks, as far as the week's table tells. A table with no column for that, in
    which some slots touch, shows its breaks by its gaps."""
    rows = sorted((slot.row for slot in slots), key=lambda row: row["start"])
    gaps = {Gap(row["end"], following["start"]): row for row, following in pairwise(rows)}
    if any("break_after" in row for row in rows):
        answers = {gap: row.get("break_after") for gap, row in gaps.items()}
        return {gap: answer for gap, answer in answers.items() if answer is not None}
    if any(gap.minutes == 0 for gap in gaps):
        return dict.fromkeys(gaps.keys() - clock.gaps.keys(), True)
    return {}
