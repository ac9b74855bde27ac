import json
from argparse import ArgumentParser
from datetime import date
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from courses.dates.publication_in_force import in_force
from courses.exporting.solution_file import solution_of
from courses.management.base import DataCommand, term_named
from courses.operations.atomic_files import replacing
from courses.problem.term_data import one_snapshot
from courses.versions.storing import published_version


class Command(DataCommand):
    help = "Write a term's newest version as a solution file, with the ids of export_problem."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("term", help="the term's name")
        parser.add_argument("--out", type=Path, required=True)
        parser.add_argument("--published", action="store_true", help="the latest publication")
        parser.add_argument(
            "--date", type=date.fromisoformat, help="the publication in force on this day"
        )

    def handle(self, *args: Any, term: str, out: Path, published: bool, **options: Any) -> None:
        with one_snapshot():
            found = term_named(term)
            version = published_version(found) if published else found.versions.first()
            if day := options.get("date"):
                version, published = in_force(found, day), True
            if version is None:
                kind = "published version" if published else "version"
                raise CommandError(f"The term {term} has no {kind}.", returncode=2)
            document = solution_of(version)
        with replacing(out) as file:
            file.write(json.dumps(document, ensure_ascii=False).encode())
        if version.is_out_of_date:
            self.stderr.write(
                "warning: the data has changed since this version was made, so it may not be a "
                "solution of the problem that export_problem writes now."
            )
