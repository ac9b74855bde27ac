from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from courses.exporting.problem_file import problem_file
from courses.management.base import DataCommand, term_named
from courses.operations.atomic_files import replacing


class Command(DataCommand):
    help = "Write a term as a FAGOC JSON file."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("term", help="the term's name")
        parser.add_argument("--out", type=Path, required=True, help="gzipped if it ends in .gz")

    def handle(self, *args: Any, term: str, out: Path, **options: Any) -> None:
        found = term_named(term)
        with replacing(out) as file:
            file.write(problem_file(found, compress=out.suffix == ".gz"))
