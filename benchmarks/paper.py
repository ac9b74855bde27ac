"""The paper's three crossovers at its best settings, and how often GRASP misses the exact grade.

python -m benchmarks.paper FILE [--seeds 10]
"""

import argparse
from statistics import fmean

from solver import PaperParameters, Settings, read_problem, solve
from solver.grades.grader import Grader
from solver.settings import Crossover, Engine


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("problem")
    parser.add_argument("--seeds", type=int, default=10)
    options = parser.parse_args()
    problem = read_problem(options.problem).problem
    grader = Grader(problem)
    print("| crossover | mean | least | most | seconds | grades missed | hours missed |")
    print("|---" * 7 + "|")
    for crossover in Crossover:
        hours, seconds, missed, lost = [], [], [], []
        for seed in range(options.seeds):
            paper = PaperParameters(crossover=crossover)
            result = solve(
                problem, Settings(seconds=600, seed=seed, engine=Engine.PAPER, paper=paper)
            )
            exact = grader.grade(result.timetable)
            short = sum(
                profile.worth(result.grades[key])[0] < profile.worth(exact.grades[key])[0]
                for profile in grader.profiles
                for key in profile.students
            )
            hours.append(result.hours)
            seconds.append(result.seconds)
            missed.append(short / len(problem.students))
            lost.append(exact.hours - result.hours)
        spread = f"{fmean(hours):,.0f} | {min(hours):,} | {max(hours):,}"
        print(
            f"| {crossover} | {spread} | {fmean(seconds):.2f} | {fmean(missed):.2%} | "
            f"{fmean(lost):.1f} |"
        )


if __name__ == "__main__":
    main()
