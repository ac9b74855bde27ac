"""This checkout and an earlier commit, side by side: the first compile, moves a second, and hours.

python -m benchmarks.release COMMIT FILE... [--steps 2000000] [--seconds 30] [--seeds 3]

Only the public library is called. Runs on one thread go at the same time on one core, and count
processor time, so that a machine whose speed drifts slows both alike. That needs Linux. Runs on two
threads take turns.
"""

import argparse
import json
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import Any

_CHECKOUT = Path(__file__).parents[1]
_SOLVE = """
import json, os, sys, time
import solver

settings = solver.Settings(**json.loads(sys.argv[2]))
if settings.threads == 1:
    os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})
problem, _ = solver.read_problem(sys.argv[1])
times = [time.process_time()]
result = solver.solve(problem, settings, on_progress=lambda _: times.append(time.process_time()))
print(json.dumps({
    "until_first": times[1] - times[0],
    "searching": times[-1] - times[1],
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


def at_once(sources: list[Source], file: Path, **settings: object) -> list[dict[str, Any]]:
    with ThreadPoolExecutor(len(sources)) as pool:
        return list(pool.map(lambda source: source.solve(file, **settings), sources))


def compare(old: Source, new: Source, file: Path, options: argparse.Namespace) -> str:
    """One row of the table. Under a budget of moves the same work is timed; under one of seconds,
    the hours are compared."""
    ratios, alike, old_hours, new_hours = [], 0, [], []
    for seed in range(options.seeds):
        by_moves = {"steps": options.steps, "seconds": 3600, "threads": 1, "seed": seed}
        before, now = at_once([old, new], file, **by_moves)
        ratios.append(round(before["searching"] / now["searching"], 2))
        alike += before["timetable"] == now["timetable"]
        if not options.seconds:
            continue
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
    parser.add_argument("--seconds", type=float, default=30, help="0 leaves out the hours")
    parser.add_argument("--seeds", type=int, default=3)
    options = parser.parse_args()
    with TemporaryDirectory() as name:
        scratch = Path(name)
        archive = subprocess.check_output(
            ["git", "archive", options.commit, "solver"], cwd=_CHECKOUT
        )
        subprocess.run(["tar", "-x"], input=archive, cwd=scratch, check=True)
        old, new = Source(scratch, scratch / "old"), Source(_CHECKOUT, scratch / "new")
        before, now = (
            run["until_first"] for run in at_once([old, new], options.files[0], steps=1, threads=1)
        )
        print(f"First compile: {before:.1f} s, now {now:.1f} s, {now / before:.2f} times.")
        print("| problem | moves a second, now / before | same timetable | hours before | now |")
        print("|---" * 5 + "|", flush=True)
        for file in options.files:
            print(compare(old, new, file, options), flush=True)


if __name__ == "__main__":
    main()
