"""Write many rows quickly."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import islice
from typing import Any

from django.db import connection
from django.db.models import Model, QuerySet, Value

BATCH = 500


def batches(items: Iterable[Any], size: int = BATCH) -> Iterable[list[Any]]:
    """The items in lists that are short enough for one query's parameters."""
    iterator = iter(items)
    while batch := list(islice(iterator, size)):
        yield batch


def insert_rows(
    model: type[Model], columns: Sequence[str], rows: Iterable[Sequence[object]], clause: str = ""
) -> None:
    """Insert rows of plain numbers and text, ten times quicker than by building model instances.
    `clause` is SQL that goes after the values."""
    quote = connection.ops.quote_name
    head = f"INSERT INTO {quote(model._meta.db_table)} ({', '.join(map(quote, columns))}) VALUES "
    places = f"({', '.join(['%s'] * len(columns))})"
    with connection.cursor() as cursor:
        for batch in batches(rows):
            values: list[Any] = [value for row in batch for value in row]
            cursor.execute(head + ", ".join([places] * len(batch)) + clause, values)


def copy_rows(rows: QuerySet[Any], field: str, owner: int) -> None:
    """Copy rows inside the database, in order, with the foreign key `field` set to `owner`."""
    options, quote = rows.model._meta, connection.ops.quote_name
    kept = [one for one in options.concrete_fields if not one.primary_key and one.name != field]
    columns = ", ".join(quote(one.column) for one in [*kept, options.get_field(field)])
    select = rows.order_by("pk").values_list(*(one.attname for one in kept), Value(owner))
    sql, parameters = select.query.sql_with_params()
    with connection.cursor() as cursor:
        cursor.execute(f"INSERT INTO {quote(options.db_table)} ({columns}) {sql}", parameters)


class _LinkTable:
    """The table behind a many-to-many field, such as `Discipline.prerequisites`. Django does not
    document how to find its columns, so only this class does it."""

    def __init__(self, relation: Any) -> None:
        field = relation.field
        self.model = relation.through
        self.owner_field: str = field.m2m_field_name()
        self.columns: tuple[str, str] = (field.m2m_column_name(), field.m2m_reverse_name())
        """The owner's column, and the target's."""
        self.symmetrical: bool = field.remote_field.symmetrical


def links_of(relation: Any, **filters: object) -> dict[int, list[int]]:
    """A many-to-many field's rows, by owner. `filters` apply to the owner."""
    table = _LinkTable(relation)
    conditions = {f"{table.owner_field}__{lookup}": value for lookup, value in filters.items()}
    found: dict[int, list[int]] = {}
    for owner, target in table.model.objects.filter(**conditions).values_list(*table.columns):
        found.setdefault(owner, []).append(target)
    return found


def add_links(relation: Any, pairs: Iterable[tuple[int, int]]) -> None:
    """Add (owner, target) rows to a many-to-many field. A symmetrical one needs both ways."""
    table = _LinkTable(relation)
    insert_rows(table.model, table.columns, pairs, " ON CONFLICT DO NOTHING")


def set_links(relation: Any, links: Mapping[int, Iterable[int]]) -> None:
    """Replace the given owners' rows in a many-to-many field."""
    table = _LinkTable(relation)
    owner_column, target_column = table.columns
    for batch in batches(links):
        table.model.objects.filter(**{f"{owner_column}__in": batch}).delete()
        if table.symmetrical:
            table.model.objects.filter(**{f"{target_column}__in": batch}).delete()
    pairs = {(owner, target) for owner, targets in links.items() for target in targets}
    if table.symmetrical:
        pairs |= {(target, owner) for owner, target in pairs}
    insert_rows(table.model, table.columns, sorted(pairs))


def upsert(model: Any, rows: Iterable[Model], fields: Sequence[str]) -> dict[str, int]:
    """Insert records, or update those whose code exists. Returns every code's row number."""
    model.objects.bulk_create(
        rows, BATCH, update_conflicts=True, unique_fields=["code"], update_fields=fields
    )
    return dict(model.objects.values_list("code", "pk"))
