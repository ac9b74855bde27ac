from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError
from django.db import connection

from courses.management.base import DataCommand
from courses.models import Term, User
from courses.operations.backups import restore_backup, safety_backup


class Command(DataCommand):
    help = "Replace all data with a backup's, all or nothing. The application may be running."
    upgrades_first = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument(
            "--replace", action="store_true", help="needed if there is data to replace"
        )

    def handle(self, *args: Any, file: Path, replace: bool, **options: Any) -> None:
        has_tables = Term._meta.db_table in connection.introspection.table_names()
        if has_tables and (Term.objects.exists() or User.objects.exists()):
            if not replace:
                raise CommandError(
                    "This installation holds data. Add --replace to replace it.", returncode=2
                )
            self.stderr.write(f"The present data is saved in {safety_backup()}")
        restore_backup(file)
        self.stdout.write(f"Restored {file}.")
