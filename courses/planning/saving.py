"""The fewest teaching hours with which every student keeps each discipline that they have today.

A budget's search adds students' hours up, so it takes from one to give to another. Here nobody
wants any discipline but today's. Today's total is then reached only if nobody loses one, and what
is left is to find the least budget that still reaches it.
"""

from dataclasses import replace

from courses.planning.outcomes import Outcome
from courses.planning.problems import PlanProblem, covered_by
from courses.planning.searching import Solver
from solver import Result, Settings
from solver.diagnosis import least_teaching_hours
from solver.model import Problem, closable, with_only

_TRIES = 5


def harmless_saving(plan: PlanProblem, solver: Solver) -> Outcome | None:
    """None only if what the coordinator has marked allows no timetable."""
    today, problem = plan.today, _wanting_only_todays(plan)
    is_answer = plan.is_answer(today.timetable, today.teaching_hours)
    if is_answer and not closable(problem):
        return today
    settings = Settings(seconds=plan.options.seconds / _TRIES, comfort=False)
    best = solver.solve(problem, settings, today.timetable)
    if not best.found:
        return None
    too_little = least_teaching_hours(problem) - 1
    while solver.seconds < plan.options.seconds - settings.seconds and not solver.is_stopped():
        budget = (too_little + best.teaching_hours) // 2
        if budget <= too_little:
            break
        limited = replace(problem, most_teaching_hours=budget)
        result = solver.solve(limited, settings, best.timetable, least_hours=best.hours)
        if result.found and result.hours >= best.hours:
            best = result
        else:
            too_little = budget
    if is_answer and plan.teaching_hours(best.timetable) >= today.teaching_hours:
        return today
    return _finished(plan, solver, problem, best, replace(settings, comfort=True))


def _wanting_only_todays(plan: PlanProblem) -> Problem:
    """With no class that is not open today, unless it is a merge or must open."""
    problem, today = plan.problem, plan.today
    students = {}
    for code, student in problem.students.items():
        kept = covered_by(plan.everything, today.grades[code])
        unwanted = (key for key in student.owed if problem.equivalence_class(key) not in kept)
        students[code] = replace(student, removed=student.removed.union(unwanted))
    offerings = {
        key
        for key, offering in problem.offerings.items()
        if key in today.timetable or offering.merges or not offering.optional
    }
    return replace(with_only(problem, offerings), students=students)


def _finished(
    plan: PlanProblem, solver: Solver, problem: Problem, best: Result, settings: Settings
) -> Outcome:
    """Made comfortable, and with whatever further disciplines its students can now take."""
    chosen = replace(plan.with_exactly(best.timetable), students=problem.students)
    polished = solver.solve(chosen, settings, best.timetable)
    if polished.found and polished.hours >= best.hours:
        best = polished
    outcome = plan.graded(best.timetable, best.grades)
    load = plan.problem.load
    for code, grade in best.grades.items():
        if sum(map(load, outcome.grades[code])) < sum(map(load, grade)):  # a seat changed hands
            return outcome._replace(grades=best.grades, hours=best.hours)
    return outcome
