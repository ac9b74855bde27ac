"""What an import did to the database's tables, found by reading them before and after.

It knows nothing of how an import writes, so whatever a new step writes is undone too. Row numbers
only grow, so the rows that were added need no list: they are those past the last one before.
"""

import json
import zlib
from collections.abc import Iterable
from datetime import date
from typing import Any, NamedTuple

from django.apps import apps
from django.db import connection
from django.db.models import Max, QuerySet

from courses.db import bulk


class TableJournal(NamedTuple):
    model: str
    """Its label, such as "courses.student"."""
    last_before: int
    last_after: int
    columns: list[str]
    old_rows: list[Any]
    """Those that were changed or deleted, as they were. The row number comes first."""


def _last_pk(model: Any) -> int:
    return model._base_manager.aggregate(last=Max("pk"))["last"] or 0


def _columns_of(model: Any) -> list[str]:
    others = (field for field in model._meta.concrete_fields if not field.primary_key)
    return [model._meta.pk.attname, *(field.attname for field in others)]


class Snapshot:
    """One table as it is now. Of one that is only `added_to`, no row is read."""

    def __init__(self, model: Any, added_to: bool = False) -> None:
        self._model, self._last, self._columns = model, _last_pk(model), _columns_of(model)
        self._rows = {} if added_to else {row[0]: row for row in self._earlier_rows()}

    def _earlier_rows(self) -> Iterable[tuple[Any, ...]]:
        rows = self._model._base_manager.filter(pk__lte=self._last).order_by()
        return rows.values_list(*self._columns).iterator(20_000) if self._last else ()

    def journal(self) -> TableJournal | None:
        """What has been done to the table since, if anything. It uses the snapshot up."""
        for row in self._earlier_rows() if self._rows else ():
            if self._rows.get(row[0]) == row:
                del self._rows[row[0]]
        last, old_rows = _last_pk(self._model), list(self._rows.values())
        if last <= self._last and not old_rows:
            return None
        return TableJournal(
            self._model._meta.label_lower, self._last, last, self._columns, old_rows
        )


class RowsSnapshot:
    """A few rows of a table as they are now. Rows that are added to the table are not noticed."""

    def __init__(self, rows: QuerySet[Any]) -> None:
        self._model, self._columns = rows.model, _columns_of(rows.model)
        self._rows = list(rows.values_list(*self._columns))

    def journal(self) -> TableJournal | None:
        """Those that have been changed or deleted since, if any."""
        now: dict[int, Any] = {}
        for batch in bulk.batches(row[0] for row in self._rows):
            rows = self._model._base_manager.filter(pk__in=batch).values_list(*self._columns)
            now |= {row[0]: row for row in rows}
        old_rows = [row for row in self._rows if now.get(row[0]) != row]
        if not old_rows:
            return None
        return TableJournal(self._model._meta.label_lower, 0, 0, self._columns, old_rows)


def pack(tables: Iterable[TableJournal]) -> bytes:
    return zlib.compress(json.dumps(list(tables), default=_iso).encode(), 1)


def _iso(value: date) -> str:
    return value.isoformat()


def unpack(packed: bytes) -> list[TableJournal]:
    return list(map(TableJournal._make, json.loads(zlib.decompress(packed))))


def revert(table: TableJournal) -> None:
    """In plain SQL, since Django would fetch each row that it deletes. Foreign keys are checked
    at the end of the transaction, so tables can be reverted in any order."""
    model: Any = apps.get_model(table.model)
    quote = connection.ops.quote_name
    fields = [model._meta.get_field(name) for name in table.columns]
    name, pk = quote(model._meta.db_table), quote(fields[0].column)
    with connection.cursor() as cursor:
        added = [table.last_before, table.last_after]
        cursor.execute(f"DELETE FROM {name} WHERE {pk} > %s AND {pk} <= %s", added)
        for batch in bulk.batches(row[0] for row in table.old_rows):
            places = ", ".join(["%s"] * len(batch))
            cursor.execute(f"DELETE FROM {name} WHERE {pk} IN ({places})", batch)
    rows = (
        [
            field.get_db_prep_save(value, connection)
            for field, value in zip(fields, row, strict=True)
        ]
        for row in table.old_rows
    )
    bulk.insert_rows(model, [field.column for field in fields], rows)
