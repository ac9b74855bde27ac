"""What comfort gains, and how long a repair and the search for a conflict take.

python -m benchmarks.steering FILE
"""

import argparse
import time
from dataclasses import replace

from solver import Problem, Settings, read_problem, solve
from solver.model import Timetable
from solver.rules import COMFORT_TERMS
from solver.rules.domains import domains_of

_SECONDS = 10


def repairs(problem: Problem, timetable: Timetable) -> None:
    """A few professors, in turn, swap an evening on which they teach for all the others."""
    week = problem.week
    for key in sorted(timetable)[:: len(timetable) // 3 + 1]:
        name, slots = timetable[key]
        left = week.all_slots & ~week.day_mask(week.cells(slots)[0][0])
        professors = {
            **problem.professors,
            name: replace(problem.professors[name], open_slots=left),
        }
        result = solve(replace(problem, professors=professors), repair=timetable)
        moved = sum(
            len(week.lessons(p.slots & ~timetable[k].slots)) for k, p in result.timetable.items()
        )
        handed = sum(p.professor != timetable[k].professor for k, p in result.timetable.items())
        print(
            f"repair: {result.status}, {moved} lessons moved, {handed} new professors, "
            f"{result.seconds:.1f} s"
        )


def conflict(problem: Problem) -> None:
    """Two classes of one cohort are confined to the same evening, which no count reveals."""
    fours = (
        [k for k in keys if problem.load(k) == 4] for keys in problem.offerings_by_cohort.values()
    )
    keys = next(found for found in fours if len(found) > 1)[:2]
    days = map(problem.week.day_mask, range(problem.week.days))
    day = next(
        day for day in days if all(domains_of(problem).reach[key] & day == day for key in keys)
    )
    confined = {key: replace(problem.offerings[key], open_slots=day) for key in keys}
    began = time.perf_counter()
    result = solve(replace(problem, offerings={**problem.offerings, **confined}))
    print(f"conflict: {result.status} in {time.perf_counter() - began:.1f} s:", *result.reasons)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem")
    problem = read_problem(parser.parse_args().problem).problem
    plain, gentle = (solve(problem, Settings(seconds=_SECONDS, comfort=on)) for on in (False, True))
    print(
        f"hours {plain.hours} -> {gentle.hours}, seconds {plain.seconds:.1f} -> "
        f"{gentle.seconds:.1f}"
    )
    for term in (term.name for term in COMFORT_TERMS):
        print(f"{term} {getattr(plain.comfort, term)} -> {getattr(gentle.comfort, term)}")
    repairs(problem, gentle.timetable)
    conflict(problem)


if __name__ == "__main__":
    main()
