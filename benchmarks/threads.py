"""The two ways in which threads anneal, each forced for a whole run, side by side.

python -m benchmarks.threads FILE [FILE ...] [--seconds 15] [--seeds 3]
"""

import argparse
import math
from pathlib import Path
from unittest.mock import patch

from solver import Problem, Settings, read_problem, solve
from solver.search.stages import anneal_profiles

# The search shares one timetable when it has time for fewer sweeps than this.
WAYS = {"together": math.inf, "apart": 0}


def hours_reached(problem: Problem, way: str, seconds: float, seed: int) -> int:
    """Solve on two threads. Both ways start from the same heat, so that only the way differs."""
    same_heat = anneal_profiles._HOT_IN_A_HURRY
    with patch.multiple(anneal_profiles, _HURRY_SWEEPS=WAYS[way], _HOT=same_heat):
        return solve(problem, Settings(seconds=seconds, seed=seed, threads=2, comfort=False)).hours


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--seconds", type=float, default=15)
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    print("| problem | way | hours of each seed |\n|---|---|---|")
    for path in options.files:
        problem = read_problem(path).problem
        for way in WAYS:
            seeds = range(options.seeds)
            hours = [hours_reached(problem, way, options.seconds, seed) for seed in seeds]
            print(f"| {path.name.split('.')[0]} | {way} | {hours} |", flush=True)


if __name__ == "__main__":
    main()
