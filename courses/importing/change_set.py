"""Compare an import's rows with the database, table by table. Nothing is written."""

from collections.abc import Callable, Iterable, Iterator

from django.utils.translation import gettext as _

from courses import models
from courses.accounts.permissions import Access
from courses.importing.changes import Changes, Entry, Key, Source
from courses.importing.checks import check_table, note_outdated_lessons, settle_row
from courses.importing.columns import Table
from courses.importing.discipline_checks import settle_weeks
from courses.importing.permissions import permission_for
from courses.importing.placeholder_rows import without_placeholders
from courses.importing.rows import RowReader
from courses.importing.schema import TABLES
from courses.importing.subgroups import match_subgroups
from courses.importing.vocabulary import NO_RESULT
from courses.importing.week import settle_week

__all__ = ["ChangeSet", "Entry", "Source"]

_OUTCOME_RANK = {"failed": 0, "exempted": 1, "passed": 2}
"""Of several attempts at one discipline, the highest counts."""


class ChangeSet(Changes):
    """What an import would add and change, and everything that is wrong with it.

    A column that a source lacks is left as it is. Nothing is ever deleted, except slots of the
    week. A failure replaces a recorded pass only if the import `corrects`, or its user says so:
    otherwise it is taken for an earlier attempt.
    """

    def __init__(
        self,
        term: models.Term,
        access: Access,
        weeks: int | None = None,
        on_row: Callable[[], None] = lambda: None,
        corrects: bool = False,
    ) -> None:
        super().__init__(term, access, weeks)
        self.corrects = corrects
        self.passes_kept = self.rows_without_result = 0
        self._reader = RowReader(self, on_row)

    def take(self, sources: list[Source]) -> None:
        """Read all the sources: the week first, and then each table after those that it names."""
        by_table: dict[str, list[Source]] = {name: [] for name in TABLES}
        for source in sources:
            by_table[source.table.name].append(source)
        settle_week(self, by_table["term"], self._complete_entries(by_table.pop("times")))
        for name, found in by_table.items():
            if found:
                entries = self._distinct(TABLES[name], self._entries(found))
                if name == "disciplines":
                    settle_weeks(self, entries)
                if name == "offerings":
                    entries = match_subgroups(entries, self.before(name))
                if name == "students":
                    entries = without_placeholders(self, entries, by_table["cohorts"])
                self._compare(TABLES[name], entries)
                check_table(self, name)
        note_outdated_lessons(self)

    def _entries(self, sources: list[Source]) -> Iterator[Entry]:
        for source in sources:
            yield from self._reader.entries(source)

    def _complete_entries(self, sources: list[Source]) -> list[Entry]:
        """For the tables whose rows are not laid over stored ones, and so must stand alone."""
        return [entry for entry in self._entries(sources) if self._reader.has_required(entry)]

    def _distinct(self, table: Table, entries: Iterable[Entry]) -> dict[Key, Entry]:
        """One entry for each record. Two that disagree are a fault, except in a history."""
        found: dict[Key, Entry] = {}
        for entry in entries:
            key, row = table.key(entry.row), entry.row
            if None in key and not self._reader.has_required(entry, only_key=True):
                continue
            if row.get("outcome") == NO_RESULT:
                self.rows_without_result += 1
                continue
            first = found.setdefault(key, entry)
            if first.row == row:
                continue
            if table.name == "history" and first.row.get("outcome") and row.get("outcome"):
                found[key] = max(first, entry, key=lambda e: _OUTCOME_RANK[e.row["outcome"]])
            else:
                text = _("Row %(row)s is the same record, with other values.")
                self.fault(entry, None, text % {"row": first.number})
        if table.name == "history" and self.rows_without_result:
            text = _(
                "Rows with no result were left out (%(count)s): disciplines under way, suspended "
                "or cancelled, and exemptions that were not granted."
            )
            self.note(text % {"count": self.rows_without_result})
        return found

    def _compare(self, table: Table, entries: dict[Key, Entry]) -> None:
        before, outcome = self.before(table.name), self.outcomes[table.name]
        allowed = permission_for(self, table.name)
        for key, given in entries.items():
            old = before.get(key)
            row = (old or table.blanks) | given.row
            entry = Entry(given.source, given.number, row)
            if not self._reader.has_required(entry) or not settle_row(self, entry, given.row):
                continue
            if not allowed(row, old):
                self.fault(entry, None, _("This belongs to a course that you do not coordinate."))
            elif row == old:
                outcome.unchanged += 1
                if table.name == "history" and row["outcome"] == "failed":
                    outcome.repeated_failures.append(key)
            elif old is None:
                outcome.added[key] = entry
            elif table.name == "history" and row["outcome"] == "failed" and self._keeps_a_pass():
                outcome.unchanged += 1
                self.passes_kept += 1
            else:
                outcome.changed[key] = entry
        if table.name == "history" and self.passes_kept:
            text = _(
                "Failures in disciplines that the student has passed: %(count)s. They were taken "
                "for earlier attempts, and the passes stay."
            )
            self.note(text % {"count": self.passes_kept})

    def _keeps_a_pass(self) -> bool:
        """Called for each row that gives a failure where a pass is recorded."""
        if self.corrects:
            return False
        text = _("The file gives failures where a pass is recorded. Which is right?")
        choices = {
            "keep": _("Keep the passes: the failures were earlier attempts"),
            "replace": _("The passes are wrong: replace them with these failures"),
        }
        answer = self.questions.ask("passes", text, choices, "keep", rows=1, is_remembered=False)
        return answer == "keep"
