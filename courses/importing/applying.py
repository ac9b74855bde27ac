"""Write what a plan found, table by table. Of a row that changed, only the columns that changed
are written, so nothing is written that the preview did not show."""

from collections.abc import Callable, Iterator

from django.db import transaction

from courses import models
from courses.curriculum.recording_results import expect_results, mark_as_results
from courses.db import bulk
from courses.db.revisions_and_locks import data_changed
from courses.importing.changes import Changes, Outcome
from courses.importing.schema import TABLES
from courses.importing.table_writer import TableWriter, Write, pks_by_code
from courses.records.terms_and_weeks import set_clock
from courses.rollover.expected_entrants import update_placeholders

_LARGE_TABLES = ("history", "owed")
_LARGE_BATCH = 50_000
"""Large tables are written in parts, so that their progress can be shown."""
_LOGGED = {
    "courses": models.Course,
    "disciplines": models.Discipline,
    "professors": models.Professor,
    "students": models.Student,
}
"""The tables whose records have a page that lists who changed what."""


@transaction.atomic
def apply(plan: Changes, on_rows: Callable[[int], None] = lambda count: None) -> None:
    """Write all of a plan that has no fault, or nothing. `on_rows` is told of each batch."""
    assert not plan.fault_count
    set_clock(plan.term, plan.clock)
    writer = TableWriter(plan.term, plan.access.user)
    for name in TABLES:
        if name == "times" or name not in plan.outcomes:
            continue
        count = len(plan.outcomes[name].entries)
        if not count:
            continue
        if name == "history":
            expect_results(plan.term, _passes_and_failures(plan.outcomes[name]))
        size = _LARGE_BATCH if name in _LARGE_TABLES else count
        for batch in bulk.batches(_writes(plan, name), size):
            writer.write(name, batch)
            on_rows(len(batch))
        if name in _LOGGED:
            _log(plan, name)
        if name == "history":
            mark_as_results(plan.term, _new_failures(plan.outcomes[name]))
        data_changed()
    if any(plan.outcomes[name].entries for name in plan.outcomes.keys() & {"cohorts", "students"}):
        update_placeholders(plan.term)


def _passes_and_failures(history: Outcome) -> Iterator[tuple[str, str]]:
    """An exemption is no class's result: it frees the student from the class."""
    for entry in history.entries:
        if entry.row["outcome"] != models.HistoryEntry.Outcome.EXEMPTED:
            yield entry.row["student"], entry.row["discipline"]


def _new_failures(history: Outcome) -> list[tuple[str, str]]:
    """To fail again changes no row. It is told from an old failure that the file merely repeats by
    the file's bringing news of the same discipline."""
    rows = [entry.row for entry in history.entries]
    with_news = {row["discipline"] for row in rows}
    failures = [(row["student"], row["discipline"]) for row in rows if row["outcome"] == "failed"]
    return failures + [
        (student, discipline)
        for student, discipline in history.repeated_failures
        if discipline in with_news
    ]


def _writes(plan: Changes, name: str) -> Iterator[Write]:
    outcome, every_column = plan.outcomes[name], frozenset(TABLES[name].blanks)
    yield from (Write(entry.row, every_column) for entry in outcome.added.values())
    for key, entry in outcome.changed.items():
        old = plan.before(name)[key]
        yield Write(entry.row, frozenset(c for c in every_column if old[c] != entry.row[c]))


def _log(plan: Changes, name: str) -> None:
    pks, outcome = pks_by_code(_LOGGED[name]), plan.outcomes[name]
    same = {"model": _LOGGED[name]._meta.model_name, "author": str(plan.access.user)}
    changes = [models.Change(record=pks[code], created=True, **same) for (code,) in outcome.added]
    changes += [
        models.Change(record=pks[code], fields=plan.differences(name, (code,)), **same)
        for (code,) in outcome.changed
    ]
    models.Change.objects.bulk_create(changes, bulk.BATCH)
