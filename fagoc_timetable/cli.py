"""The command line: the project's own commands, and Django's."""

import argparse
import gc
import io
import os
import sys
from importlib import import_module
from pathlib import Path

from solver import InputError

BAD_INPUT = 2

# These are not Django commands: the first two need no database, and the others start processes.
COMMANDS = {
    "solve": "find the best timetable for a problem file",
    "tune": "run the paper's parameter experiment on a problem file",
    "serve": "run the application: web server, workers and queue",
    "worker": "run one more worker",
}


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "fagoc_timetable.settings")
    gc.set_threshold(50_000)  # a college is many small objects, and collecting often finds none
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name's accent must not stop a command in cron
        sys.stdout.reconfigure(errors="backslashreplace")
    name = sys.argv[1] if len(sys.argv) > 1 else "help"
    if name == "version" or "--version" in sys.argv[1:]:  # Django would answer with its own
        print("fagoc-timetable", _version())
        return
    if name in COMMANDS:
        sys.exit(_run(name, sys.argv[2:]))
    if name in ("help", "-h", "--help") and len(sys.argv) <= 2:
        print("Commands:", *(f"    {key:8}{text}" for key, text in COMMANDS.items()), sep="\n")

    from django.core.management import execute_from_command_line

    execute_from_command_line(["fagoc-timetable", *sys.argv[1:]])


def _version() -> str:
    """The version of the installed package, or of a checkout that runs without being installed."""
    import tomllib
    from importlib import metadata

    try:
        return metadata.version("fagoc-timetable")
    except metadata.PackageNotFoundError:
        project = Path(__file__).parents[1] / "pyproject.toml"
        return tomllib.loads(project.read_text(encoding="utf-8"))["project"]["version"]


def _run(name: str, arguments: list[str]) -> int:
    command = import_module(f"fagoc_timetable.commands.{name}")
    parser = argparse.ArgumentParser(prog=f"fagoc-timetable {name}", description=COMMANDS[name])
    command.add_arguments(parser)
    try:
        return command.run(parser.parse_args(arguments))
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return BAD_INPUT
