"""The job that previews an uploaded file, or applies it."""

import logging
from collections.abc import Callable, Iterator
from contextlib import nullcontext, suppress
from itertools import islice
from typing import Any

from django.db import transaction
from django.utils import translation
from django.utils.translation import gettext as _
from openpyxl.utils import get_column_letter
from redis import RedisError

from courses import jobs, models
from courses.access import Access
from courses.errors import RefusedError
from courses.importing import cells, lessons
from courses.importing.applying import apply, differences
from courses.importing.matching import Match, match
from courses.importing.plan import Fault, Plan, Source
from courses.importing.reading import read_sheets
from courses.importing.schema import TABLES
from courses.importing.values import tidy
from solver.text import UNSTORABLE

QUEUE = "files"
_SAMPLES = 15
_REPORT_EVERY = 5000


def enqueue(upload: models.Upload) -> None:
    jobs.enqueue(QUEUE, "courses.importing.uploads.process", upload)


def percent_done(upload: models.Upload) -> int:
    """Kept in the queue's server, since nobody else sees what an import writes until it commits."""
    with suppress(RedisError):
        return int(jobs.queue(QUEUE).connection.get(f"fagoc:progress:{upload.uid}") or 0)
    return 0


def process(pk: int) -> None:
    upload = models.Upload.objects.select_related("term__week", "author").filter(pk=pk).first()
    if upload is None:
        return

    def publish(fraction: float) -> None:
        with suppress(RedisError):
            jobs.queue(QUEUE).connection.set(
                f"fagoc:progress:{upload.uid}", int(100 * fraction), ex=600
            )

    row = models.Upload.objects.filter(pk=pk)
    with jobs.claimed(QUEUE, upload) as mine, translation.override(upload.choices.get("language")):
        try:
            if mine:
                work_on(upload, publish)
        except RefusedError as refusal:
            row.update(state=models.State.FAILED, report={"error": str(refusal)})
        except Exception:
            logging.getLogger(__name__).exception("Upload %s failed", pk)
            row.update(state=models.State.FAILED, report={})


def work_on(
    upload: models.Upload, publish: Callable[[float], None] = lambda fraction: None
) -> None:
    """Applying checks everything again, against the data as it is by then."""
    chosen = upload.choices.get("sheets", {})
    sheets = read_sheets(upload.name, bytes(upload.content))
    matches = [match(sheet, chosen.get(str(n), {})) for n, sheet in enumerate(sheets)]
    if any(found.table for found in matches):
        for found in matches:  # beside real tables, one column of prose is a read-me
            found.settled |= sum(map(bool, found.headers)) <= 1
    total, done = (1 + upload.applying) * sum(len(sheet.rows) for sheet in sheets) + 1, 0

    def count(rows: int = 1) -> None:
        nonlocal done
        done += rows
        if done % _REPORT_EVERY < rows:
            publish(done / total)

    with transaction.atomic() if upload.applying else nullcontext():
        plan = Plan(upload.term, Access(upload.author), upload.choices.get("weeks"), count)
        plan.take([source for found in matches if (source := _source(plan, found))])
        timetable = lessons.read_timetable(plan) if plan.lessons else None
        if timetable and lessons.same_import(upload.term, timetable):
            timetable = None
        report = _report(plan, matches) | {"lessons": len(plan.lessons) if timetable else 0}
        fields: dict[str, Any] = {"state": models.State.DONE, "report": report, "applying": False}
        if upload.applying and not plan.fault_count:
            apply(plan, count)
            if timetable:
                report["version"] = lessons.save_timetable(
                    upload.term, timetable, upload.name, upload.author
                ).pk
            for table in report["tables"]:
                table["samples"] = []
            report |= {"applied": True, "sheets": []}
            fields["content"] = b""
        models.Upload.objects.filter(pk=upload.pk).update(**fields)


def _source(plan: Plan, found: Match) -> Source | None:
    sheet, headers = found.sheet, found.headers
    if not found.settled:
        plan.report(
            Fault(
                sheet.name,
                None,
                "",
                _("Say above which table this sheet holds, or that it is to be ignored."),
            )
        )
    if found.table is None:
        return None
    places = sorted(index for index in found.columns if index < len(headers))
    named = {found.columns[i]: f"{get_column_letter(i + 1)} ({headers[i]})" for i in places}
    if not places:
        plan.report(
            Fault(
                sheet.name,
                None,
                "",
                _("None of its columns was recognised. Say above what they are."),
            )
        )
    for i, header in enumerate(headers):
        if header and i not in places and header in (headers[place] for place in places):
            plan.report(
                Fault(
                    sheet.name,
                    found.header + 1,
                    f"{get_column_letter(i + 1)} ({header})",
                    _("Two columns have this header."),
                )
            )

    def rows() -> Iterator[tuple[int, list[Any]]]:
        header = sheet.rows[found.header]
        for number, row in enumerate(islice(sheet.rows, found.header + 1, None), found.header + 2):
            picked = [row[i] if i < len(row) else "" for i in places]
            if sheet.is_text and any(map(str.strip, row[len(header) :])):
                plan.report(
                    Fault(
                        sheet.name,
                        number,
                        "",
                        _(
                            "It has more cells than the header. A separator inside a value needs "
                            "quotation marks."
                        ),
                    )
                )
            elif row != header and any(cell != "" and not str(cell).isspace() for cell in picked):
                yield number, picked

    return Source(sheet.name, found.table, named, list(rows()))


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


def _report(plan: Plan, matches: list[Match]) -> dict[str, Any]:
    tables = []
    for name, table in TABLES.items():
        if outcome := plan.outcomes.get(name):
            writers = [cells.writer(column, plan.clock) for column in table.columns]

            def label(
                row: dict[str, Any], size: int, table: Any = table, writers: Any = writers
            ) -> str:
                texts = (
                    write(row[c.name])
                    for c, write in zip(table.columns[:size], writers, strict=False)
                )
                return " · ".join(str(text) for text in texts if text not in (None, ""))

            samples = [
                [label(e.row, table.key_size), differences(plan, name, key)]
                for key, e in islice(outcome.changed.items(), _SAMPLES)
            ]
            samples += [
                [label(e.row, max(table.key_size + 1, 5)), []]
                for e in islice(outcome.added.values(), _SAMPLES)
            ]
            counts = {
                "added": len(outcome.added),
                "changed": len(outcome.changed),
                "unchanged": outcome.unchanged,
            }
            if any(counts.values()):
                tables.append({"title": table.title, "samples": samples, **counts})
    return {
        "sheets": list(map(_sheet_report, matches)),
        "tables": tables,
        "faults": [
            [UNSTORABLE.sub("?", part) if isinstance(part, str) else part for part in fault]
            for fault in plan.faults
        ],
        "fault_count": plan.fault_count,
        "notes": list(plan.notes.values()),
        "asks_for_weeks": plan.asks_for_weeks or plan.weeks is not None,
    }
