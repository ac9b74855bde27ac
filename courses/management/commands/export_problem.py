from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from courses.exporting.problem_file import problem_file
from courses.files import replacing
from courses.management.base import DataCommand
from courses.models import Term


class Command(DataCommand):
    help = "Write a term as a FAGOC JSON file."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("term", help="the term's name")
        parser.add_argument("--out", type=Path, required=True, help="gzipped if it ends in .gz")

    def handle(self, *args: Any, term: str, out: Path, **options: Any) -> None:
        found = Term.objects.filter(name=term).first()
        if found is None:
            names = ", ".join(Term.objects.values_list("name", flat=True)) or "none"
            raise CommandError(f"There is no term named {term}. Terms: {names}.", returncode=2)
        with replacing(out) as file:
            file.write(problem_file(found, compress=out.suffix == ".gz"))
