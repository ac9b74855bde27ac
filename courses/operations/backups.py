"""A whole installation in one file, which loads into SQLite and PostgreSQL alike.

The file is gzipped JSON, one value on each line: a header with the format, the migrations that the
rows follow and each table's last row number; for each table its name and columns, then its rows;
and an end mark. Tables are read and written through the models as those migrations left them, so a
backup can be taken of an old database, and an old backup restored and then migrated like any other.
"""

import gzip
import json
import zlib
from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import methodcaller
from pathlib import Path
from typing import Any

from django.conf import settings
from django.contrib.admin.models import LogEntry
from django.contrib.sessions.models import Session
from django.db import IntegrityError, connection, transaction
from django.utils import timezone

from courses.db import bulk, migrating, row_number_reuse
from courses.operations.atomic_files import replacing
from courses.problem.term_data import one_snapshot
from solver import InputError
from solver.text import unwritable

FORMAT = 1
_KIND = "fagoc-timetable backup"
_END = {"end": True}
_TRANSIENT = ("upload", "lastimport", "user_groups", "user_user_permissions")


def write_backup(path: Path) -> None:
    """Write all data to a file. It sees the database at one moment, and holds nobody up."""
    with (
        replacing(path, 0o600) as file,
        gzip.open(file, "wt", 3, encoding="utf-8") as out,
        one_snapshot(),
    ):
        migration = migrating.applied_migration()
        if migration is None:
            raise InputError("", "There is nothing to back up: the database is empty.")

        def write(value: object) -> None:
            out.write(
                json.dumps(value, ensure_ascii=False, default=methodcaller("isoformat")) + "\n"
            )

        header = {"kind": _KIND, "format": FORMAT, "migration": migration}
        write(header | {"last_numbers": row_number_reuse.last_numbers()})
        for name, model in migrating.models_at(migration).items():
            if name not in _TRANSIENT:
                columns = [field.attname for field in model._meta.concrete_fields]
                write({"table": name, "columns": columns})
                for row in model._base_manager.order_by("pk").values_list(*columns).iterator(5000):
                    write(row)
        write(_END)


def safety_backup() -> Path:
    """Back up into the data folder before a migration or a restore, and return the file's path."""
    folder = settings.DATA_DIR / "backups"
    try:
        folder.mkdir(mode=0o700, exist_ok=True)
    except OSError as error:
        raise unwritable(folder, error) from None
    path = folder / f"{timezone.now():%Y-%m-%d-%H%M%S-%f}.backup"
    write_backup(path)
    return path


def _lines(path: Path) -> Iterator[Any]:
    try:
        with gzip.open(path, "rt", encoding="utf-8", newline="\n") as file:
            yield from map(json.loads, file)
    except FileNotFoundError:
        raise InputError(str(path), "There is no such file.") from None
    except (OSError, EOFError, ValueError, zlib.error):
        raise _damaged(path) from None


def _damaged(path: Path) -> InputError:
    return InputError(str(path), "This is not a backup, or it is damaged. Nothing was changed.")


def restore_backup(path: Path) -> None:
    """Replace all data, in one transaction, and logs everyone out. The rows go into tables
    such as the backup's database had, and those are then migrated to this version."""
    lines = _lines(path)
    header = next(lines, None)
    if not isinstance(header, dict) or header.get("kind") != _KIND:
        raise _damaged(path)
    migration = str(header.get("migration"))
    if header.get("format") != FORMAT or not migrating.is_known(migration):
        raise InputError(str(path), "This backup was made by a later version. Upgrade first.")
    # SQLite can change tables inside a transaction only if foreign keys were off when it began.
    with connection.constraint_checks_disabled(), transaction.atomic():
        if migrating.applied_migration() != migration:
            migrating.drop_tables()
        migrating.create_tables(migration)
        models = migrating.models_at(migration)
        with connection.cursor() as cursor:
            for model in (*models.values(), LogEntry, Session):
                cursor.execute(f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)}")
        try:
            _load(path, lines, models)
            row_number_reuse.continue_after(dict(header.get("last_numbers", {})))
        except (IntegrityError, KeyError, TypeError, ValueError):
            raise _damaged(path) from None
        migrating.migrate()


def _load(path: Path, lines: Iterator[Any], models: dict[str, Any]) -> None:
    """Insert a backup's rows. A line that is no row is a mark: a table's heading, or the end."""
    mark: Any = None
    for are_rows, group in groupby(lines, key=lambda line: isinstance(line, list)):
        if are_rows:
            _insert(models[mark["table"]], mark["columns"], group)
            continue
        for following in group:
            if mark == _END or (following != _END and following["table"] not in models):
                raise _damaged(path)
            mark = following
    if mark != _END:  # the file was read to its last byte, so gzip has checked its checksum too
        raise _damaged(path)
    connection.check_constraints()


def _insert(model: Any, columns: list[str], rows: Iterable[list[Any]]) -> None:
    fields = [model._meta.get_field(name) for name in columns]

    def for_database(row: list[Any]) -> list[Any]:
        pairs = zip(fields, row, strict=True)
        return [field.get_db_prep_save(value, connection) for field, value in pairs]

    bulk.insert_rows(model, [field.column for field in fields], map(for_database, rows))
