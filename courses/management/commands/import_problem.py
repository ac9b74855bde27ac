from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from courses.importing.problem_file import import_problem
from courses.importing.reused_codes import reused_code_warnings
from courses.management.base import DataCommand
from solver import read_problem
from solver.files import MAX_ID_LENGTH


class Command(DataCommand):
    help = "Import a FAGOC JSON file as a new term, all or nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("problem", type=Path)
        parser.add_argument("--term", help="the new term's name (default: the file's)")

    def handle(self, *args: Any, problem: Path, term: str | None, **options: Any) -> None:
        parsed = read_problem(problem)
        name = term or problem.name.removesuffix(".gz").removesuffix(".json")
        warnings = [*parsed.warnings, *reused_code_warnings(parsed.problem)]
        created = import_problem(parsed.problem, name[:MAX_ID_LENGTH], parsed.room_types)
        for warning in warnings:
            self.stderr.write(f"warning: {warning}")
        offerings, students = len(parsed.problem.offerings), len(parsed.problem.students)
        counts = f"{offerings} offerings, {students} students"
        self.stdout.write(f"Imported the term {created}: {counts}.")
