"""A whole installation in one file, which loads into SQLite and PostgreSQL alike.

The file is gzipped JSON, one value on each line: a header with the format and the migrations that
the rows follow; for each table its name and columns, then its rows; and an end mark. Tables are
read and written through the models as those migrations left them, so a backup can be taken of an
old database, and an old backup restored and then migrated like any old database.
"""

import gzip
import json
import zlib
from collections.abc import Iterator
from datetime import date
from itertools import takewhile
from pathlib import Path
from typing import Any

from django.apps import apps
from django.conf import settings
from django.contrib.admin.models import LogEntry
from django.contrib.sessions.models import Session
from django.core.management.color import no_style
from django.db import IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.utils import timezone

from courses.db import bulk
from courses.operations.atomic_files import replacing
from courses.scheduling.loading import one_snapshot
from solver import InputError
from solver.text import unwritable

FORMAT = 1
_APP = "courses"
_KIND = "fagoc-timetable backup"
_END = {"end": True}
_TRANSIENT = ("upload", "user_groups", "user_user_permissions")


def _models(executor: MigrationExecutor, migration: str) -> dict[str, Any]:
    state = executor.loader.project_state((_APP, migration))
    found = state.apps.get_app_config(_APP).get_models(include_auto_created=True)
    return {str(model._meta.model_name): model for model in found}


def _applied(executor: MigrationExecutor) -> str | None:
    return max(
        (name for app, name in executor.loader.applied_migrations if app == _APP), default=None
    )


def write_backup(path: Path) -> None:
    """It sees the database at one moment, and holds nobody up."""
    with (
        replacing(path, 0o600) as file,
        gzip.open(file, "wt", 3, encoding="utf-8") as out,
        one_snapshot(),
    ):
        executor = MigrationExecutor(connection)
        migration = _applied(executor)
        if migration is None:
            raise InputError("", "There is nothing to back up: the database is empty.")

        def write(value: object) -> None:
            out.write(json.dumps(value, ensure_ascii=False, default=_iso) + "\n")

        write({"kind": _KIND, "format": FORMAT, "migration": migration})
        for name, model in _models(executor, migration).items():
            if name not in _TRANSIENT:
                columns = [field.attname for field in model._meta.concrete_fields]
                write({"table": name, "columns": columns})
                for row in model._base_manager.order_by("pk").values_list(*columns).iterator(5000):
                    write(row)
        write(_END)


def _iso(value: date) -> str:
    return value.isoformat()


def safety_backup() -> Path:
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
    """Replaces all data, in one transaction, and logs everyone out. The emptied database is
    migrated back to where the backup's was, and with the rows in it, forward to this version."""
    lines = _lines(path)
    header = next(lines, None)
    if not isinstance(header, dict) or header.get("kind") != _KIND:
        raise _damaged(path)
    executor, migration = MigrationExecutor(connection), str(header.get("migration"))
    if header.get("format") != FORMAT or (_APP, migration) not in executor.loader.graph.nodes:
        raise InputError(str(path), "This backup was made by a later version. Upgrade first.")
    newest = executor.loader.graph.leaf_nodes()
    # SQLite can change tables inside a transaction only if foreign keys were off when it began.
    with connection.constraint_checks_disabled(), transaction.atomic():
        _migrate(newest)
        _delete_everything()
        _migrate([(_APP, migration)])
        try:
            _load(path, lines, _models(executor, migration))
        except (IntegrityError, KeyError, TypeError):
            raise _damaged(path) from None
        _migrate(newest)


def _migrate(targets: list[tuple[str, str]]) -> None:
    if connection.vendor == "postgresql":  # it alters no table whose checks are still deferred
        connection.check_constraints()
    MigrationExecutor(connection).migrate(targets)


def _delete_everything() -> None:
    ours: Any = apps.get_app_config(_APP).get_models(include_auto_created=True)
    with connection.cursor() as cursor:
        for model in [*ours, LogEntry, Session]:
            cursor.execute(f"DELETE FROM {connection.ops.quote_name(model._meta.db_table)}")


def _load(path: Path, lines: Iterator[Any], models: dict[str, Any]) -> None:
    with connection.cursor() as cursor:
        marks: list[Any] = [next(lines, None)]

        def is_row(line: Any) -> bool:
            if not isinstance(line, list):
                marks.append(line)
            return isinstance(line, list)

        while marks and (mark := marks.pop()) != _END:
            model = models[mark["table"]]
            fields = [model._meta.get_field(name) for name in mark["columns"]]
            rows = (
                [
                    f.get_db_prep_save(value, connection)
                    for f, value in zip(fields, row, strict=True)
                ]
                for row in takewhile(is_row, lines)
            )
            bulk.insert_rows(model, [field.column for field in fields], rows)
        if mark != _END or next(lines, None) is not None:  # reading on checks the file's checksum
            raise _damaged(path)
        connection.check_constraints()
        for statement in connection.ops.sequence_reset_sql(no_style(), list(models.values())):
            cursor.execute(statement)
