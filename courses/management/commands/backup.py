from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from courses.management.base import DataCommand
from courses.operations.backups import write_backup


class Command(DataCommand):
    help = "Write all data to one file. The application may be running."
    upgrades_first = False

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path)

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        write_backup(file)
        self.stdout.write(f"Backed up to {file}. It holds personal data: keep it safe.")
