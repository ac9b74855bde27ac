"""Write many rows quickly."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

from django.db import connection
from django.db.models import Model

BATCH = 500


def batches(items: Iterable[Any], size: int = BATCH) -> Iterable[list[Any]]:
    iterator = iter(items)
    while batch := list(islice(iterator, size)):
        yield batch


def insert_rows(
    model: type[Model], columns: Sequence[str], rows: Iterable[Sequence[object]], clause: str = ""
) -> None:
    """For plain numbers and text. Ten times quicker than building model instances."""
    quote = connection.ops.quote_name
    head = f"INSERT INTO {quote(model._meta.db_table)} ({', '.join(map(quote, columns))}) VALUES "
    places = f"({', '.join(['%s'] * len(columns))})"
    with connection.cursor() as cursor:
        for batch in batches(rows):
            values: list[Any] = [value for row in batch for value in row]
            cursor.execute(head + ", ".join([places] * len(batch)) + clause, values)


def _link_table(relation: Any) -> tuple[Any, str, str]:
    field = relation.field
    return relation.through, field.m2m_column_name(), field.m2m_reverse_name()


def links_of(relation: Any, **filters: object) -> dict[int, list[int]]:
    """A many-to-many field's rows, by owner. `filters` apply to the owner."""
    table, owner, target = _link_table(relation)
    conditions = {
        f"{relation.field.m2m_field_name()}__{key}": value for key, value in filters.items()
    }
    found: dict[int, list[int]] = {}
    for key, value in table.objects.filter(**conditions).values_list(owner, target):
        found.setdefault(key, []).append(value)
    return found


def add_links(relation: Any, pairs: Iterable[tuple[int, int]]) -> None:
    """Add (owner, target) rows to a many-to-many field that is not symmetrical."""
    table, owner, target = _link_table(relation)
    insert_rows(table, (owner, target), pairs, " ON CONFLICT DO NOTHING")


def set_links(relation: Any, links: Mapping[int, Iterable[int]]) -> None:
    """Replace the given owners' rows in a many-to-many field."""
    table, owner, target = _link_table(relation)
    pairs = {(key, value) for key, values in links.items() for value in values}
    symmetrical = relation.field.remote_field.symmetrical
    for batch in batches(links):
        for column in (owner, target) if symmetrical else (owner,):
            table.objects.filter(**{f"{column}__in": batch}).delete()
    if symmetrical:
        pairs |= {(value, key) for key, value in pairs}
    insert_rows(table, (owner, target), sorted(pairs))


def upsert(model: Any, rows: Iterable[Model], fields: Sequence[str]) -> dict[str, int]:
    """Insert records, or update those whose code exists. Returns every code's row number."""
    model.objects.bulk_create(
        rows, BATCH, update_conflicts=True, unique_fields=["code"], update_fields=fields
    )
    return dict(model.objects.values_list("code", "pk"))
