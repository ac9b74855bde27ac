"""The paper's experiment, section 4: every combination of parameters, several times each."""

import hashlib
import json
import os
import random
import signal
import threading
from collections import defaultdict
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import ProcessPoolExecutor, as_completed
from itertools import product
from multiprocessing import active_children, get_context, parent_process
from pathlib import Path
from statistics import fmean
from typing import Any, NamedTuple

from solver.api import solve
from solver.files import problem_document
from solver.model import Problem
from solver.settings import Crossover, Engine, PaperParameters, Settings
from solver.text import InputError, unwritable

LEVELS: dict[str, tuple[Any, ...]] = {
    "population": (20, 40),
    "crossover_percent": (20, 30),
    "mutation_tries": (2, 4),
    "tournament": (2, 4),
    "grasp_stale_iterations": (15, 25),
    "grasp_neighbours": (2, 4),
    "grasp_alpha_percent": (20, 40, 60),
    "stale_generations": (20, 40),
    "crossover": tuple(Crossover),
    "mutation_percent": (15, 30),
}
COMBINATIONS = [
    PaperParameters(**dict(zip(LEVELS, values, strict=True)))
    for values in product(*LEVELS.values())
]


class Trial(NamedTuple):
    """One run of the paper's engine. `combination` is a place in `COMBINATIONS`."""

    combination: int
    seed: int
    hours: int
    seconds: float


class Score(NamedTuple):
    """The means of a group of trials."""

    runs: int
    hours: float
    rpd: float
    """Relative percentage deviation below the best hours in the experiment: 0 is best."""
    seconds: float


def plan(sample: int | None, repeats: int, seed: int) -> list[tuple[int, int]]:
    """List the trials, as combination and seed. More samples or repeats extend a smaller plan."""
    order = random.Random(seed).sample(range(len(COMBINATIONS)), len(COMBINATIONS))
    return [
        (combination, seed + repeat) for combination in order[:sample] for repeat in range(repeats)
    ]


class Journal:
    """Finished trials, one on each line, so that an interrupted experiment goes on where it was."""

    def __init__(self, path: Path, problem: Problem, seconds: float) -> None:
        digest = hashlib.sha256(json.dumps(problem_document(problem)).encode()).hexdigest()
        self.path, header = path, json.dumps({"problem": digest, "seconds": seconds})
        try:
            *lines, _unfinished = path.read_text().split("\n") if path.exists() else [""]
            if lines and lines[0] != header:
                raise ValueError
            self.trials = [Trial(*json.loads(line)) for line in lines[1:]]
            with path.open("a") as file:
                file.truncate(sum(len(line) + 1 for line in lines))
                file.write("" if lines else header + "\n")
        except (ValueError, TypeError):
            raise InputError(
                str(path),
                "It is of another problem or time limit. Delete it, or choose another --out.",
            ) from None
        except OSError as error:
            raise unwritable(path, error) from None

    def add(self, trial: Trial) -> None:
        self.trials.append(trial)
        with self.path.open("a") as file:
            file.write(json.dumps(trial) + "\n")


_problem: Problem


def _prepare(problem: Problem) -> None:
    global _problem
    _problem = problem
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := parent_process():
        parent.join()
        os._exit(1)


def _trial(combination: int, seed: int, seconds: float) -> Trial:
    settings = Settings(
        seconds=seconds, seed=seed, threads=1, engine=Engine.PAPER, paper=COMBINATIONS[combination]
    )
    result = solve(_problem, settings)
    return Trial(combination, seed, result.hours, round(result.seconds, 4))


def run_trials(
    problem: Problem, todo: Iterable[tuple[int, int]], seconds: float, processes: int
) -> Generator[Trial, None, None]:
    """Run trials in processes, and yield each as it ends. Closing the generator ends the rest."""
    pool = ProcessPoolExecutor(processes, get_context("spawn"), _prepare, (problem,))
    try:
        for done in as_completed([pool.submit(_trial, *task, seconds) for task in todo]):
            yield done.result()
    except BaseException:
        for process in active_children():
            process.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


def scores(trials: list[Trial], group: Callable[[Trial], Any]) -> dict[Any, Score]:
    """A score for each value that `group` gives."""
    best = max(trial.hours for trial in trials) or 1
    groups = defaultdict(list)
    for trial in trials:
        groups[group(trial)].append(trial)
    found = {}
    for key, members in groups.items():
        hours = fmean(trial.hours for trial in members)
        found[key] = Score(
            runs=len(members),
            hours=hours,
            rpd=100 * (best - hours) / best,
            seconds=fmean(trial.seconds for trial in members),
        )
    return found


def by_parameter(trials: list[Trial], name: str) -> dict[Any, Score]:
    """A score for each level of one parameter, in order."""
    found = scores(trials, lambda trial: getattr(COMBINATIONS[trial.combination], name))
    return dict(sorted(found.items()))
