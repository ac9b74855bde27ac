"""`fagoc-timetable tune`: run the paper's parameter experiment, and write it as a workbook."""

import signal
import sys
from argparse import ArgumentParser, Namespace
from contextlib import closing
from pathlib import Path
from typing import Any

from openpyxl.chart import BarChart, Reference, ScatterChart, Series
from rich.console import Console
from rich.progress import track

from courses.exporting.sheets import Book
from courses.operations.atomic_files import replacing
from fagoc_timetable.commands.solve import EXIT_CODES
from solver import InputError, Settings, read_problem, solve
from solver.experiment import (
    COMBINATIONS,
    LEVELS,
    Journal,
    Trial,
    by_parameter,
    plan,
    run_trials,
    scores,
)
from solver.settings import Engine, usable_cores

INTERRUPTED = 130
_SCORE_COLUMNS = [("Runs", 8), ("Mean hours", 12), ("RPD (%)", 10), ("Mean seconds", 14)]


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("problem", type=Path)
    add("--out", type=Path, default=Path("tuning.xlsx"), help="the workbook (default: tuning.xlsx)")
    add("--sample", type=int, help=f"a seeded sample of the {len(COMBINATIONS)} combinations")
    add("--repeats", type=int, default=10, help="runs of each combination (default: 10)")
    add("--seed", type=int, default=0)
    add("--seconds", type=float, default=600, help="cap on each run (default: 600)")
    add("--processes", type=int, default=usable_cores(), help="default: all cores")


def run(options: Namespace) -> int:
    for name in ("sample", "repeats", "processes"):
        if getattr(options, name) is not None and getattr(options, name) < 1:
            raise InputError(f"--{name}", "It must be 1 or more.")
    problem = read_problem(options.problem).problem
    # One run here compiles the kernels for all processes, and shows that there is a timetable.
    one_step = Settings(seconds=options.seconds, seed=options.seed, engine=Engine.PAPER, steps=1)
    first = solve(problem, one_step)
    if not first.found:
        print(*first.reasons, sep="\n", file=sys.stderr)
        return EXIT_CODES[first.status]
    journal_path = options.out.with_name(options.out.name + ".journal")
    journal = Journal(journal_path, problem, options.seconds)
    wanted = plan(options.sample, options.repeats, options.seed)
    done = {trial[:2] for trial in journal.trials}
    todo = [task for task in wanted if task not in done]
    print(f"{len(wanted)} runs, {len(wanted) - len(todo)} already done.", file=sys.stderr)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        trials = run_trials(problem, todo, options.seconds, options.processes)
        with closing(trials):
            for trial in track(trials, "Running", len(todo), console=Console(stderr=True)):
                journal.add(trial)
    except KeyboardInterrupt:
        print("Interrupted. The same command goes on from here.", file=sys.stderr)
        return INTERRUPTED
    planned = set(wanted)
    with replacing(options.out) as file:
        file.write(workbook([trial for trial in journal.trials if trial[:2] in planned]))
    print(f"Wrote {options.out}.", file=sys.stderr)
    return 0


def workbook(trials: list[Trial]) -> bytes:
    book = Book()
    _parameters_sheet(book, trials)
    by_combination = scores(trials, lambda trial: trial.combination)
    ranked = sorted(by_combination.items(), key=lambda item: item[1][2:])
    rows = (
        [*(_cell(getattr(COMBINATIONS[key], name)) for name in LEVELS), *map(_cell, score)]
        for key, score in ranked
    )
    book.table("Combinations", [*((name, 13) for name in LEVELS), *_SCORE_COLUMNS], rows)
    sheet, chart = book.workbook.worksheets[-1], ScatterChart()
    rpd, seconds = (
        Reference(sheet, len(LEVELS) + n, 2, len(LEVELS) + n, len(ranked) + 1) for n in (3, 4)
    )
    series = Series(rpd, seconds)
    series.marker.symbol, series.graphicalProperties.line.noFill = "circle", True
    chart.series.append(series)
    sheet.add_chart(_titled(chart, "RPD against time", "Mean seconds", "RPD (%)"), "P2")
    book.table("Runs", [(name.capitalize(), 13) for name in Trial._fields], sorted(trials))
    return book.content()


def _cell(value: object) -> object:
    return round(value, 4) if isinstance(value, int | float) else str(value)


def _titled(chart: Any, title: str, x: str, y: str) -> Any:
    chart.title, chart.x_axis.title, chart.y_axis.title, chart.legend = title, x, y, None
    chart.x_axis.delete = chart.y_axis.delete = False
    return chart


def _parameters_sheet(book: Book, trials: list[Trial]) -> None:
    levels = {name: by_parameter(trials, name) for name in LEVELS}
    rows = [
        [name, str(value), *map(_cell, score)]
        for name, found in levels.items()
        for value, score in found.items()
    ]
    book.table("Parameters", [("Parameter", 24), ("Value", 8), *_SCORE_COLUMNS], rows)
    sheet, first = book.workbook.worksheets[-1], 2
    for n, (name, found) in enumerate(levels.items()):
        last = first + len(found) - 1
        for column, anchor, measure in ((5, "H", "RPD (%)"), (6, "R", "Mean seconds")):
            chart = BarChart()
            chart.add_data(Reference(sheet, column, first, column, last))
            chart.set_categories(Reference(sheet, 2, first, 2, last))
            sheet.add_chart(_titled(chart, name, "Value", measure), f"{anchor}{2 + 16 * n}")
        first = last + 1
