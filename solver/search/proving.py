"""Lower a run's bound, with a share of its time."""

from typing import TYPE_CHECKING

from solver.budget import Budget
from solver.grades.packing import Packed
from solver.search.context import SearchContext

if TYPE_CHECKING:
    from solver.exact.proofs import CourseProofs

SMALL, TINY = 150, 40
"""In lessons: colleges on which proofs may well close the gap, by courses or as a whole."""
_COURSES_SHARE = 0.07
_LINEAR_SHARE = 0.2
_LEAST_SECONDS = 0.3
_LINEAR_OPTIONS_A_SECOND = 20_000
"""A programme that would not be solved in its time is not even built."""


class Prover:
    """It does nothing under a step budget, since how far a proof gets depends on the machine."""

    def __init__(self, context: SearchContext, profiles: Packed, until: float) -> None:
        self.context, self.run, self.profiles, self.until = context, context.run, profiles, until
        self._courses: CourseProofs | None = None
        self._tried_linear = self._linear_leads = False

    def after_round(self, rounds_done: int) -> None:
        """Prove, if it is time to. A small college is searched well first, so that only real
        losses are put to proof. A large one has one try."""
        run, lessons = self.run, self.context.lessons
        is_time = lessons < TINY or (rounds_done > 0 if lessons < SMALL else rounds_done == 0)
        if not is_time or run.hours >= run.bound or run.budget.steps:
            return
        left = (self.until - run.budget.used) * run.budget.seconds
        seconds = min(left / 2, 3) if lessons < SMALL else min(_COURSES_SHARE * left, 60)
        if seconds < _LEAST_SECONDS:
            return
        if lessons < TINY:
            self._whole(self._budget(seconds))
            return
        if not self._tried_linear:
            self._linear(self._budget(_LINEAR_SHARE * left))
        # Where the linear programme has explained a third of the gap, courses would not catch up.
        if run.hours < run.bound and not self._linear_leads:
            self._by_courses(self._budget(seconds))

    def _budget(self, seconds: float) -> Budget:
        return Budget(seconds, stop=lambda: self.run.budget.used >= self.until)

    def _whole(self, budget: Budget) -> None:
        from solver.exact.whole import solve_whole

        run, threads = self.run, self.run.settings.threads
        found, bound = solve_whole(run.problem, self.profiles, run.timetable, budget, threads)
        if found is not None and bound is not None:
            run.offer(found, run.grader.grade(found, budget.seconds_left))
            run.bound = min(run.bound, bound)

    def _linear(self, budget: Budget) -> None:
        from solver.exact.linear import has_something_to_say, linear_bound

        run, self._tried_linear = self.run, True
        is_affordable = (
            len(self.profiles.demand.options) < _LINEAR_OPTIONS_A_SECOND * budget.seconds
        )
        if is_affordable and (run.grader.scarce or has_something_to_say(run.problem)):
            bound = linear_bound(run.problem, self.profiles, budget)
            if bound is not None and bound < run.bound:
                self._linear_leads = 2 * (run.bound - bound) > bound - run.hours
                run.bound = bound

    def _by_courses(self, budget: Budget) -> None:
        from solver.exact.proofs import CourseProofs

        run = self.run
        if run.graded is not None:
            self._courses = self._courses or CourseProofs(run.problem, self.profiles)
            self._courses.work(run.graded.grades, budget, self.context.pool)
            run.bound = min(run.bound, self._courses.bound)
