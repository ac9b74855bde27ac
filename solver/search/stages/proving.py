"""Lower a run's bound, with a share of its time."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from solver.model import closable, minimums
from solver.run import Run
from solver.search.stages.context import SearchContext
from solver.time_budget import Budget

if TYPE_CHECKING:
    from solver.exact.course_bounds import CourseProofs
    from solver.exact.whole_model import LaterAim, Solution, WholeModel

SMALL, TINY = 150, 40
"""Under so many lessons, proofs may well close the gap: by courses, or for the whole college."""
_COURSES_SHARE = 0.07
_LINEAR_SHARE = 0.2
_LEAST_SECONDS = 0.3
_LATER_AIM_SECONDS = 1.5
LINEAR_OPTIONS_A_SECOND = 20_000
"""About how fast a linear programme is solved. One that would be too slow is not even built."""


class Prover:
    """Lowers the bound between rounds. It does nothing under a budget of steps, since how far a
    proof gets depends on the machine."""

    def __init__(self, context: SearchContext, until: float) -> None:
        self.context, self.run, self.until = context, context.run, until
        self.profiles = context.profiles_for_hours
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
            self._whole(self._budget(seconds), by_cores=rounds_done % 2 == 0)
            return
        if closable(run.problem) and run.problem.most_teaching_hours is not None:
            return  # what follows knows nothing of a budget
        if not self._tried_linear:
            self._linear(self._budget(_LINEAR_SHARE * left))
        # Where the linear programme has explained a third of the gap, courses would not catch up.
        if run.hours < run.bound and not self._linear_leads:
            self._by_courses(self._budget(seconds))

    def _budget(self, seconds: float) -> Budget:
        return Budget(seconds, stop=lambda: self.run.budget.used >= self.until)

    def _whole(self, budget: Budget, by_cores: bool) -> None:
        from solver.exact.whole_model import WholeModel

        run, whole = self.run, WholeModel(self.run.problem, self.profiles)
        if found := whole.most_hours(run.timetable, budget, run.settings.threads, by_cores):
            _offer(run, found)
            run.bound = min(run.bound, found.bound)

    def _linear(self, budget: Budget) -> None:
        from solver.exact.linear_bound import has_something_to_say, linear_bound

        run, self._tried_linear = self.run, True
        is_affordable = len(self.profiles.demand.options) < LINEAR_OPTIONS_A_SECOND * budget.seconds
        if is_affordable and (run.grader.scarce or has_something_to_say(run.problem)):
            bound = linear_bound(run.problem, self.profiles, budget)
            if bound is not None and bound < run.bound:
                self._linear_leads = 2 * (run.bound - bound) > bound - run.hours
                run.bound = bound

    def _by_courses(self, budget: Budget) -> None:
        from solver.exact.course_bounds import CourseProofs

        run = self.run
        if run.graded is not None:
            self._courses = self._courses or CourseProofs(run.problem, self.profiles)
            self._courses.work(run.graded.grades, budget, self.context.pool)
            run.bound = min(run.bound, self._courses.bound)


def settle_tie_break(run: Run, until: float, aim: "Callable[[WholeModel], LaterAim]") -> None:
    """Let CP-SAT find a tiny college's best timetable for a later aim, with no fewer hours."""
    seconds = min((until - run.budget.used) * run.budget.seconds, _LATER_AIM_SECONDS)
    if run.timetable is None or run.budget.steps or seconds < _LEAST_SECONDS:
        return
    from solver.exact.whole_model import WholeModel

    budget = Budget(seconds, stop=lambda: run.budget.used >= until)
    if found := aim(WholeModel(run.problem, run.grader.packed))(run.hours, run.timetable, budget):
        _offer(run, found)


def _offer(run: Run, found: "Solution") -> None:
    grader = run.grader
    run.offer(found.timetable, grader.grade(found.timetable, held=grader.held(found.grades)))
    if minimums(run.problem):  # CP-SAT may have filled a class that the grader could not
        run.offer(found.timetable, grader.filled(found.timetable, found.grades))
