"""How a search is to be run."""

import os
from dataclasses import dataclass, field
from enum import StrEnum

from solver.text import InputError, gettext_noop

MAX_SECONDS = 86_400
MAX_THREADS = 256
MAX_SEED = 2**31 - 1


class Engine(StrEnum):
    DEFAULT = "default"
    PAPER = "paper"


class Crossover(StrEnum):
    CX = "CX"
    OX = "OX"
    PMX = "PMX"


def _require(name: str, value: float, least: float, most: float, whole: bool = True) -> None:
    if whole and not (isinstance(value, int) and least <= value <= most):
        wrong = gettext_noop(
            "A whole number from %(least)s to %(most)s is expected, not %(value)s."
        )
    elif not least <= value <= most:
        wrong = gettext_noop("A number from %(least)s to %(most)s is expected, not %(value)s.")
    else:
        return
    raise InputError(name, wrong, least=least, most=most, value=value)


@dataclass(frozen=True, kw_only=True)
class PaperParameters:
    """The paper's ten parameters, at its best values. docs/paper.md gives their symbols."""

    population: int = 20
    tournament: int = 4
    crossover: Crossover = Crossover.CX
    crossover_percent: int = 20
    mutation_percent: int = 15
    mutation_tries: int = 4
    stale_generations: int = 20
    grasp_stale_iterations: int = 15
    grasp_neighbours: int = 2
    grasp_alpha_percent: int = 20

    def __post_init__(self) -> None:
        for name, (least, most) in PAPER_RANGES.items():
            _require(name, getattr(self, name), least, most)
        _require("tournament", self.tournament, 1, self.population)
        if self.crossover not in list(Crossover):
            raise InputError("crossover", _ONE_OF, choices=list(Crossover), value=self.crossover)


_ONE_OF = gettext_noop("One of %(choices)s is expected, not %(value)s.")
PAPER_RANGES = {
    "population": (2, 1000),
    "tournament": (1, 1000),
    "crossover_percent": (0, 100),
    "mutation_percent": (0, 100),
    "mutation_tries": (1, 1000),
    "stale_generations": (1, 100_000),
    "grasp_stale_iterations": (1, 1000),
    "grasp_neighbours": (0, 100),
    "grasp_alpha_percent": (1, 100),
}


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The options of `solve`. A value out of range raises `InputError`."""

    seconds: float = 30
    seed: int = 0
    threads: int = field(default_factory=usable_cores)
    engine: Engine = Engine.DEFAULT
    comfort: bool = True
    allowance: int = 0
    """How many student-hours comfort may cost."""
    steps: int | None = None
    """A budget of moves. With one thread, and seconds to spare, a seed then replays exactly."""
    paper: PaperParameters = PaperParameters()

    def __post_init__(self) -> None:
        _require("seconds", self.seconds, 0.01, MAX_SECONDS, whole=False)
        _require("seed", self.seed, 0, MAX_SEED)
        _require("threads", self.threads, 1, MAX_THREADS)
        _require("allowance", self.allowance, 0, 10**9)
        if self.steps is not None:
            _require("steps", self.steps, 1, 10**15)
        if self.engine not in list(Engine):
            raise InputError("engine", _ONE_OF, choices=list(Engine), value=self.engine)
