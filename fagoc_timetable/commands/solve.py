"""`fagoc-timetable solve`: solve a problem file, with no database."""

import json
import signal
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields
from pathlib import Path

from rich import progress as bars
from rich.console import Console

from courses.operations.atomic_files import replacing
from fagoc_timetable.stop_signals import StopRequest
from solver import InputError, PaperParameters, Progress, Settings, Status, read_problem, solve
from solver.files import solution_document
from solver.settings import Crossover, Engine, usable_cores
from solver.warmup import is_compiled

EXIT_CODES = {Status.OPTIMAL: 0, Status.FEASIBLE: 0, Status.INFEASIBLE: 3, Status.UNKNOWN: 4}


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("problem", type=Path, help="a FAGOC JSON file, gzipped or not")
    add("--out", type=Path, required=True, help="where to write the solution")
    add("--seconds", type=float, default=30, help="cap on the search (default: 30)")
    add("--seed", type=int, default=0)
    add("--threads", type=int, default=usable_cores(), help="default: all cores")
    add("--engine", choices=[engine.value for engine in Engine], default=Engine.DEFAULT)
    add("--no-comfort", action="store_true", help="end as soon as nothing better can exist")
    add("--allowance", type=int, default=0, help="student-hours that comfort may cost")
    add("--steps", type=int, help="budget of moves; with --threads 1 a seed replays exactly")
    paper = parser.add_argument_group("the paper engine's parameters")
    for field in fields(PaperParameters):
        flag, note = "--" + field.name.replace("_", "-"), f"default: {field.default}"
        if field.name == "crossover":
            choices = [crossover.value for crossover in Crossover]
            paper.add_argument(flag, choices=choices, default=field.default, help=note)
        else:
            paper.add_argument(flag, type=int, default=field.default, metavar="N", help=note)


def run(options: Namespace) -> int:
    paper = {field.name: getattr(options, field.name) for field in fields(PaperParameters)}
    settings = Settings(
        seconds=options.seconds,
        seed=options.seed,
        threads=options.threads,
        engine=options.engine,
        comfort=not options.no_comfort,
        allowance=options.allowance,
        steps=options.steps,
        paper=PaperParameters(**paper),
    )
    if options.out.resolve() == options.problem.resolve():
        raise InputError("--out", "The solution would overwrite the problem.")
    problem, warnings = read_problem(options.problem)
    for warning in warnings:
        _say(f"warning: {warning}")
    if not is_compiled():
        _say("Compiling the search. This takes up to a minute, the first time only.")
    stop = StopRequest(signal.SIGINT, signal.SIGTERM)  # the best so far is then kept
    with replacing(options.out) as file, stop, _progress(settings) as show:
        result = solve(problem, settings, stop=stop.is_made, on_progress=show)
        file.write(json.dumps(solution_document(problem, result), ensure_ascii=False).encode())
    for line in (*result.notes, *result.reasons):
        _say(str(line))
    if result.found:
        gap = result.bound - result.hours
        verdict = f"at most {gap:,} from the best" if gap else "proved best"
        _say(f"{result.hours:,} student-hours, {verdict}, in {result.seconds:.2f} s")
    return EXIT_CODES[result.status]


def _say(line: str) -> None:
    print(line, file=sys.stderr)


def _describe(progress: Progress) -> str:
    hours = "no timetable yet" if progress.hours is None else f"{progress.hours:,} hours"
    return f"{progress.stage.replace('_', ' ')}: {hours}, bound {progress.bound:,}"


@contextmanager
def _progress(settings: Settings) -> Iterator[Callable[[Progress], None]]:
    """Show the progress: as a bar on a terminal, and elsewhere as a line every few seconds."""
    console, next_line = Console(stderr=True), 0.0
    columns = bars.BarColumn(), bars.TimeElapsedColumn(), bars.TextColumn("{task.description}")
    with bars.Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as bar:
        task = bar.add_task("", total=settings.seconds)

        def show(progress: Progress) -> None:
            nonlocal next_line
            bar.update(task, completed=progress.seconds, description=_describe(progress))
            if not console.is_terminal and progress.seconds >= next_line:
                next_line = progress.seconds + 5
                _say(f"{progress.seconds:6.1f} s  {_describe(progress)}")

        yield show
