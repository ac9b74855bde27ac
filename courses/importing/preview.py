"""What the user is shown of an import, as JSON: how the file was read, and what would change."""

import hashlib
import json
from itertools import islice
from typing import Any, NamedTuple

from courses.db import bulk
from courses.importing import cells
from courses.importing.change_set import ChangeSet
from courses.importing.changes import MOST_FAULTS, Fault
from courses.importing.columns import Row, Table
from courses.importing.matching import Match
from courses.importing.questions import Question, digest_of
from courses.importing.results import results_of
from courses.importing.schema import TABLES
from courses.importing.values import tidy
from solver.text import UNSTORABLE

_SAMPLES = 15

Report = dict[str, Any]


def report_of(plan: ChangeSet, matches: list[Match]) -> Report:
    tables = (_table_report(plan, table) for name, table in TABLES.items() if name in plan.outcomes)
    return {
        "sheets": list(map(_sheet_report, matches)),
        "tables": [t for t in tables if t["added"] or t["changed"] or t["unchanged"]],
        "faults": [list(map(_storable, fault)) for fault in plan.faults],
        "fault_count": plan.fault_count,
        "faults_by_cause": {
            _storable(k): n for k, n in plan.faults_by_cause.most_common(MOST_FAULTS)
        },
        "notes": list(plan.notes.values()),
        "results": [] if plan.fault_count else results_of(plan),
        "left_out": len(plan.left_out),
        "questions": list(map(_question_report, plan.questions.asked.values())),
        "digest": _digest(plan),
    }


def has_news(report: Report) -> bool:
    """Whether applying the import would change anything."""
    changes = (table["added"] or table["changed"] for table in report.get("tables", ()))
    return bool(report.get("lessons")) or any(changes)


def unused_headers(sheet: dict[str, Any]) -> list[str]:
    """Of one of a report's sheets."""
    return [c["header"] for c in sheet["columns"] if not c["column"] and not c.get("read_as")]


def unanswered(report: Report) -> list[dict[str, Any]]:
    """The questions that have neither an answer nor a proposal."""
    return [question for question in report.get("questions", ()) if question["outcome"] is None]


class FaultGroup(NamedTuple):
    """Faults with one cause. There may be more in `total` than were kept."""

    faults: list[Fault]
    total: int

    @property
    def others(self) -> int:
        return self.total - 1


def fault_groups(report: Report) -> list[FaultGroup]:
    by_kind: dict[str, list[Fault]] = {}
    for fault in map(Fault._make, report.get("faults", ())):
        by_kind.setdefault(fault.kind, []).append(fault)
    totals = report.get("faults_by_cause", {})
    return [FaultGroup(faults, totals.get(kind, len(faults))) for kind, faults in by_kind.items()]


def _storable(part: Any) -> Any:
    """Faults and questions quote the file, which may hold characters that the database refuses."""
    return UNSTORABLE.sub("?", part) if isinstance(part, str) else part


def _question_report(question: Question) -> dict[str, Any]:
    choices = {_storable(value): _storable(str(label)) for value, label in question.choices.items()}
    return {
        "id": digest_of(question.key),
        "text": _storable(str(question.text)),
        "choices": list(map(list, choices.items())),  # PostgreSQL would sort the keys of an object
        "outcome": _storable(question.outcome),
        "label": choices.get(_storable(question.outcome)),
        "rows": question.rows,
        "is_recalled": question.is_recalled,
    }


def _digest(plan: ChangeSet) -> str:
    """Of every change, with the row that it would be made to. If it is not the one that the user
    saw, the data has changed under the preview."""
    digest = hashlib.sha256(repr(plan.clock.to_json()).encode())
    for key, question in plan.questions.asked.items():
        digest.update(json.dumps([key, question.outcome]).encode())
    for name, outcome in sorted(plan.outcomes.items()):
        rows = [entry.row for entry in outcome.entries]
        rows += [plan.before(name)[key] for key in outcome.changed]
        for batch in bulk.batches(rows):
            digest.update(json.dumps([name, batch], default=_comparable).encode())
    return digest.hexdigest()


def _comparable(value: object) -> object:
    return sorted(value) if isinstance(value, frozenset) else str(value)


def _table_report(plan: ChangeSet, table: Table) -> dict[str, Any]:
    outcome = plan.outcomes[table.name]

    def label(row: Row, columns: int) -> str:
        texts = (cells.writer(c, plan.clock)(row[c.name]) for c in table.columns[:columns])
        return " · ".join(str(text) for text in texts if text not in (None, ""))

    changed = [
        [label(entry.row, table.key_size), plan.differences(table.name, key)]
        for key, entry in islice(outcome.changed.items(), _SAMPLES)
    ]
    added = [
        [label(entry.row, max(table.key_size + 1, 5)), []]
        for entry in islice(outcome.added.values(), _SAMPLES)
    ]
    return {
        "title": table.title,
        "samples": changed + added,
        "added": len(outcome.added),
        "changed": len(outcome.changed),
        "unchanged": outcome.unchanged,
    }


def _sheet_report(found: Match) -> dict[str, Any]:
    first = next(
        (row for row in found.sheet.rows[found.header + 1 : found.header + 9] if any(row)), []
    )
    columns = [
        {
            "index": i,
            "header": header[:80],
            "example": tidy(first[i])[:40] if i < len(first) else "",
            "column": found.columns.get(i),
            "read_as": found.also_read.get(i),
        }
        for i, header in enumerate(found.headers[:200])
        if header or i in found.columns or i in found.also_read
    ]
    return {
        "name": found.sheet.name,
        "table": found.table and found.table.name,
        "settled": found.settled,
        "columns": columns,
    }
