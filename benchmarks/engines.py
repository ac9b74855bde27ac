"""The default engine, the paper's and one plain CP-SAT model, side by side.

python -m benchmarks.engines [FILE | SIZE ...] [--seconds 30] [--plot hours.png]
"""

import argparse
import json
import resource
from pathlib import Path
from statistics import median
from typing import NamedTuple

from matplotlib.figure import Figure
from ortools.sat.python import cp_model

from solver import Problem, Progress, Settings, read_problem, solve
from solver.exact.whole_model import WholeModel
from solver.files import solution_document
from solver.grades.grader import Grader
from solver.model import Timetable
from solver.settings import Engine, usable_cores
from solver.synthetic import generate_college
from solver.time_budget import Budget

ENGINES = ("default", "one-thread", "paper", "cp-sat")


class Outcome(NamedTuple):
    trace: list[tuple[float, int]]
    """Seconds, and the hours of the best legal timetable by then."""
    bound: int


def run_engine(
    name: str, problem: Problem, options: argparse.Namespace, seed: int, out: Path | None
) -> Outcome:
    trace: list[tuple[float, int]] = []

    def note(progress: Progress) -> None:
        if progress.hours is not None:
            trace.append((progress.seconds, progress.hours))

    settings = Settings(
        seconds=options.seconds,
        seed=seed,
        comfort=False,
        threads=1 if name == "one-thread" else usable_cores(),
        engine=Engine.PAPER if name == "paper" else Engine.DEFAULT,
    )
    stop_at = options.stop_at or options.seconds
    result = solve(
        problem, settings, on_progress=note, stop=lambda: bool(trace) and trace[-1][0] > stop_at
    )
    if out:
        out.write_text(json.dumps(solution_document(problem, result)))
    return Outcome([*trace, (result.seconds, result.hours)], result.bound)


def run_cp_sat(problem: Problem, seconds: float, seed: int) -> Outcome:
    """Each timetable that it finds is scored with the best grades, as the others' are."""
    budget, grader = Budget(seconds), Grader(problem)
    whole = WholeModel(problem, grader.packed)
    timetables = whole.timetables
    timetables.model.maximize(whole.hours)
    found: list[tuple[float, Timetable]] = []

    class Recorder(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self) -> None:
            found.append((budget.elapsed, timetables.timetable(self)))  # type: ignore[arg-type]

    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = max(budget.seconds_left, 0)
    solver.parameters.num_workers, solver.parameters.random_seed = usable_cores(), seed
    solver.solve(timetables.model, Recorder())
    trace, best, ended = [], 0, budget.elapsed
    for at, timetable in found:
        trace.append((at, best := max(best, grader.hours(timetable))))
    return Outcome([*trace, (ended, best)], int(solver.best_objective_bound))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problems", nargs="*", default=["12"], help="files, or numbers of courses")
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--engines", nargs="+", choices=ENGINES, default=ENGINES)
    parser.add_argument("--plot", type=Path)
    parser.add_argument("--solutions", type=Path, help="a folder to write the solutions to")
    parser.add_argument("--groups", type=int, default=1, help="of a generated college")
    parser.add_argument("--spare-seats", type=int, help="of a generated college")
    parser.add_argument("--stop-at", type=float, help="press stop after so many seconds")
    options = parser.parse_args()
    figure = Figure(figsize=(8, 4 * len(options.problems)), layout="constrained")
    print("| problem | engine | median hours | each seed | bound | first, s | end, s | peak MB |")
    print("|---" * 8 + "|")
    for row, given in enumerate(options.problems, 1):
        name = Path(given).name.split(".")[0]
        axes = figure.add_subplot(len(options.problems), 1, row)
        for engine in options.engines:
            outcomes = []
            for seed in range(options.seeds):
                problem = (
                    generate_college(
                        int(given), groups=options.groups, spare_seats=options.spare_seats
                    )
                    if given.isdecimal()
                    else read_problem(given).problem
                )
                out = options.solutions and options.solutions / f"{name}.{engine}.{seed}.json"
                if engine == "cp-sat":
                    outcomes.append(run_cp_sat(problem, options.seconds, seed))
                else:
                    outcomes.append(run_engine(engine, problem, options, seed, out))
            hours = [outcome.trace[-1][1] for outcome in outcomes]
            first, end = (median(outcome.trace[i][0] for outcome in outcomes) for i in (0, -1))
            bound = median(outcome.bound for outcome in outcomes)
            peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024
            figures = f"{median(hours):,} | {hours} | {bound:,} | {first:.2f} | {end:.2f} | {peak}"
            print(f"| {name} | {engine} | {figures} |", flush=True)
            if hours[0]:
                axes.step(*zip(*outcomes[0].trace, strict=True), where="post", label=engine)
        axes.set(title=name, xlabel="seconds", ylabel="student-hours")
        axes.grid(alpha=0.3)
        axes.legend()
    if options.plot:
        figure.savefig(options.plot, dpi=100)


if __name__ == "__main__":
    main()
