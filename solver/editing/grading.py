"""Grades and bounds for drafts. Numba is loaded by the first call, not by importing this."""

from typing import TYPE_CHECKING

from solver.model import Problem, once_per_problem

if TYPE_CHECKING:
    from solver.grades.grader import Grader


@once_per_problem
def draft_grader(problem: Problem) -> "Grader":
    """A grader that also judges timetables which break rules, as drafts may."""
    from solver.grades.grader import Grader

    return Grader(problem, any_placement=True)


@once_per_problem
def quick_bound(problem: Problem) -> int:
    """An upper limit on hours that takes no search to prove."""
    from solver.grades.bounds import profile_bound

    bound, _prices = profile_bound(problem, draft_grader(problem))
    return bound
