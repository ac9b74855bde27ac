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
assert 0 < result.hours <= result.bound
assert all(key in result.timetable for grade in result.grades.values() for key in grade)

classes = result.timetable
for placement in classes.values():
    professor, slots = placement
    held = [lesson.start + n for lesson in placement.lessons for n in range(lesson.length)]
    assert (professor, slots) == (placement.professors[0], sum(1 << slot for slot in held))
assert [lesson.length for lesson in classes["ENF-SEM"].lessons] == [3]
assert len(classes["ENF-SEM"].professors) == 2
assert classes["ENF-LAB"].room in ("Lab 1", "Lab 2")
assert (classes["ENF-HIS"].half, classes["ENF-ANA"].half) == (2, None)
assert not classes["ENF-MET"].lessons
assert result.teaching_hours == 30 + ("ENF-ESP" in classes)

assert solver.solve(problem, settings, repair=classes).timetable == classes
assert solver.solve(problem, settings, start=classes).hours >= result.hours
paper = solver.Settings(engine="paper", paper=solver.PaperParameters(population=20), seconds=60)
try:
    solver.solve(problem, paper)
except solver.InputError:
    print("works")
else:
    sys.exit("The paper's engine took rules that it does not know.")
