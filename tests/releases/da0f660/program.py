"""Uses every name of the library as this release documents it. Its argument is a problem file."""

import sys

import solver

problem, warnings = solver.read_problem(sys.argv[1])
reports = []
settings = solver.Settings(seconds=60, steps=20_000, seed=4, threads=1, comfort=True, allowance=0)
result = solver.solve(problem, settings, on_progress=reports.append, stop=lambda: False)

assert type(problem) is solver.Problem
assert type(result) is solver.Result
assert {type(report) for report in reports} == {solver.Progress}
assert result.status in (solver.Status.OPTIMAL, solver.Status.FEASIBLE)
assert result.reasons == ()
taught = {key: slots.bit_count() for key, (_professor, slots) in result.timetable.items()}
assert sum(taught[key] for grade in result.grades.values() for key in grade) == result.hours
assert result.hours <= result.bound

assert solver.solve(problem, settings, repair=result.timetable).timetable == result.timetable
paper = solver.Settings(engine="paper", paper=solver.PaperParameters(population=20), seconds=60)
assert solver.solve(problem, paper).hours > 0
try:
    solver.read_problem(__file__)
except solver.InputError:
    print("works")
