"""Keep the database from giving a deleted row's number to a new row.

Some numbers are held where no foreign key follows them: a class's further professors, logs of
changes, journals, and other programs that use the API. A new record with an old number would
inherit all that. Each table counts the numbers that it has given, but a new database starts from
its rows, and so does a table that SQLite rebuilds in a migration.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from django.db import connection

_COUNTERS = {
    "sqlite": "SELECT name, seq FROM sqlite_sequence",
    "postgresql": """
        SELECT owner.relname, COALESCE(pg_sequence_last_value(counter.oid), 0)
        FROM pg_class counter
        JOIN pg_depend link ON link.objid = counter.oid AND link.deptype IN ('a', 'i')
        JOIN pg_class owner ON owner.oid = link.refobjid
        WHERE counter.relkind = 'S' AND pg_table_is_visible(owner.oid)
    """,
}


def last_numbers() -> dict[str, int]:
    """By the name of each of the college's tables, the last row number that it gave."""
    if not (tables := _tables()):
        return {}
    with connection.cursor() as cursor:
        cursor.execute(_COUNTERS[connection.vendor])
        counted = dict(cursor.fetchall())
    return {table: counted.get(table, 0) for table in tables}


def continue_after(numbers: Mapping[str, int]) -> None:
    """Make each table's next row number larger than the one given for it, and than all its rows'.
    No counter goes back."""
    with connection.cursor() as cursor:
        for table, counted in last_numbers().items():
            cursor.execute(f"SELECT COALESCE(MAX(id), 0) FROM {connection.ops.quote_name(table)}")
            last = max(cursor.fetchone()[0], numbers.get(table, 0))
            if last <= counted:
                continue
            if connection.vendor == "postgresql":
                cursor.execute("SELECT setval(pg_get_serial_sequence(%s, 'id'), %s)", [table, last])
            else:
                cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
                cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, last])


@contextmanager
def keeping_row_numbers() -> Iterator[None]:
    """Keep every table's counter through a migration, which may rebuild the table."""
    before = last_numbers()
    yield
    continue_after(before)


def _tables() -> list[str]:
    return [name for name in connection.introspection.table_names() if name.startswith("courses_")]
