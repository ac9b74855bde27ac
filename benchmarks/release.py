"""This checkout and an earlier commit, side by side: the first compile, moves a second, and hours.

python -m benchmarks.release COMMIT FILE... [--steps 2000000] [--seconds 30] [--seeds 3]

The two take turns, each in a process of its own, and only the public library is called.
"""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

_CHECKOUT = Path(__file__).parents[1]
_SOLVE = """
import json, sys, time
import solver

problem, _ = solver.read_problem(sys.argv[1])
started = time.monotonic()
result = solver.solve(problem, solver.Settings(**json.loads(sys.argv[2])))
print(json.dumps({
    "overhead": time.monotonic() - started - result.seconds,
    "seconds": result.seconds,
    "hours": result.hours,
    "timetable": result.timetable,
}))
"""


class Source:
    """One copy of the code, with an empty cache of kernels."""

    def __init__(self, folder: Path, cache: Path) -> None:
        self.folder, self.cache = folder, cache

    def solve(self, file: Path, **settings: object) -> dict[str, Any]:
        command = [sys.executable, "-c", _SOLVE, str(file.resolve()), json.dumps(settings)]
        environment = os.environ | {"NUMBA_CACHE_DIR": str(self.cache)}
        return json.loads(subprocess.check_output(command, cwd=self.folder, env=environment))


def compare(old: Source, new: Source, file: Path, options: argparse.Namespace) -> str:
    """One row of the table. Under a budget of moves the same work is timed; under one of seconds,
    the hours are compared."""
    ratios, alike, old_hours, new_hours = [], 0, [], []
    for seed in range(options.seeds):
        by_moves = {"steps": options.steps, "seconds": 3600, "threads": 1, "seed": seed}
        before, now = old.solve(file, **by_moves), new.solve(file, **by_moves)
        ratios.append(round(before["seconds"] / now["seconds"], 2))
        alike += before["timetable"] == now["timetable"]
        by_time = {"seconds": options.seconds, "threads": 2, "comfort": False, "seed": seed}
        old_hours.append(old.solve(file, **by_time)["hours"])
        new_hours.append(new.solve(file, **by_time)["hours"])
    speed = f"{median(ratios):.2f} {ratios}"
    name = file.name.split(".")[0]
    return f"| {name} | {speed} | {alike} of {options.seeds} | {old_hours} | {new_hours} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("commit")
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--steps", type=int, default=2_000_000)
    parser.add_argument("--seconds", type=float, default=30)
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    with TemporaryDirectory() as name:
        scratch = Path(name)
        archive = subprocess.check_output(
            ["git", "archive", options.commit, "solver"], cwd=_CHECKOUT
        )
        subprocess.run(["tar", "-x"], input=archive, cwd=scratch, check=True)
        old, new = Source(scratch, scratch / "old"), Source(_CHECKOUT, scratch / "new")
        before, now = (source.solve(options.files[0], steps=1)["overhead"] for source in (old, new))
        print(f"First compile: {before:.1f} s, now {now:.1f} s, {now / before:.2f} times.")
        print("| problem | moves a second, now / before | same timetable | hours before | now |")
        print("|---" * 5 + "|", flush=True)
        for file in options.files:
            print(compare(old, new, file, options), flush=True)


if __name__ == "__main__":
    main()
