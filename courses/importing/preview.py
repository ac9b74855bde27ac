"""What the user is shown of an import, as JSON: how the file was read, and what would change."""

import hashlib
import json
from itertools import islice
from typing import Any

from courses.db import bulk
from courses.importing import cells
from courses.importing.changes import Fault
from courses.importing.columns import Row, Table
from courses.importing.matching import Match
from courses.importing.plan import Plan
from courses.importing.schema import TABLES
from courses.importing.values import tidy
from solver.text import UNSTORABLE

_SAMPLES = 15

Report = dict[str, Any]


def report_of(plan: Plan, matches: list[Match]) -> Report:
    tables = (_table_report(plan, table) for name, table in TABLES.items() if name in plan.outcomes)
    return {
        "sheets": list(map(_sheet_report, matches)),
        "tables": [t for t in tables if t["added"] or t["changed"] or t["unchanged"]],
        "faults": list(map(_storable, plan.faults)),
        "fault_count": plan.fault_count,
        "notes": list(plan.notes.values()),
        "asks_for_weeks": plan.asks_for_weeks or plan.weeks is not None,
        "offers_to_correct": bool(plan.passes_kept or plan.corrects),
        "digest": _digest(plan),
    }


def has_news(report: Report) -> bool:
    """Whether applying the import would change anything."""
    changes = (table["added"] or table["changed"] for table in report.get("tables", ()))
    return bool(report.get("lessons")) or any(changes)


def _storable(fault: Fault) -> list[object]:
    """A fault quotes the file, which may hold characters that the database refuses."""
    return [UNSTORABLE.sub("?", part) if isinstance(part, str) else part for part in fault]


def _digest(plan: Plan) -> str:
    """Of every change, with the row that it would be made to. If it is not the one that the user
    saw, the data has changed under the preview."""
    digest = hashlib.sha256(repr(plan.clock.to_json()).encode())
    for name, outcome in sorted(plan.outcomes.items()):
        rows = [entry.row for entry in outcome.entries]
        rows += [plan.before(name)[key] for key in outcome.changed]
        for batch in bulk.batches(rows):
            digest.update(json.dumps([name, batch], default=_comparable).encode())
    return digest.hexdigest()


def _comparable(value: object) -> object:
    return sorted(value) if isinstance(value, frozenset) else str(value)


def _table_report(plan: Plan, table: Table) -> dict[str, Any]:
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
        }
        for i, header in enumerate(found.headers[:200])
        if header or i in found.columns
    ]
    return {
        "name": found.sheet.name,
        "table": found.table and found.table.name,
        "settled": found.settled,
        "columns": columns,
    }
