"""The main stage: anneal for student-hours, and prove how far that can go.

Temperatures and penalties are in student-hours. The values come from a random search over
generated colleges, in which none of them mattered by more than the difference between two seeds.
A *sweep* is one move for each lesson.
"""

from itertools import count
from typing import TYPE_CHECKING

from solver.budget import Budget
from solver.grades.kernel import TICKS
from solver.grades.packing import Packed
from solver.grades.profiles import ignoring_own_cohort
from solver.result import Stage
from solver.search.context import SearchContext
from solver.search.parameters import MOST_PENALTY, SearchParameters, geometric
from solver.search.tracked import tracked_profiles

if TYPE_CHECKING:
    from solver.exact.proofs import CourseProofs

_HOT, _HOT_IN_A_HURRY, _COLD = 4.0, 2.5, 0.45
_PENALTY = 3.0
_CLOSING = 0.83
"""From here on in a round, penalties rise until the timetable is legal."""
_QUICK_SWEEPS = 20
_QUICK_STEPS = 200_000
"""Quick rounds, each four times the last, go on until so many moves: easy colleges end there."""
_LONGEST_SWEEPS = 60_000
"""Past this length, starting again gains more."""
_FIRST_SWEEPS_IF_SMALL = 2_000
_USUAL_PACE = 250_000
"""Moves a second on one thread."""
_HURRY_SWEEPS = 6_000
"""With time for fewer in each thread, threads share one timetable and do not race."""
_REGROUP_EVERY = 0.02
_HARVESTS = (0.4, 0.6, 0.75)
"""The points in a long round at which a legal timetable is put by."""
_HARVEST_SWEEPS = 25
_PROOF_SHARE = 0.07
_SMALL, _TINY = 150, 40
"""In lessons: colleges on which proofs may well close the gap, by courses or as a whole."""


def raise_hours(context: SearchContext, until: float) -> None:
    """Work until the hours meet the bound, or the share `until` of the budget is used."""
    run = context.run
    run.stage = Stage.HOURS
    if run.hours < run.bound and run.budget.used < until:
        stage = _HoursStage(context, until)
        stage.quick_rounds()
        stage.long_rounds()


class _HoursStage:
    def __init__(self, context: SearchContext, until: float) -> None:
        self.context, self.run, self.until = context, context.run, until
        problem = context.problem
        self.merged = Packed(problem, ignoring_own_cohort(self.run.grader.profiles))
        self.tracked = tracked_profiles(problem, self.merged, context.prices)
        self.parameters = SearchParameters(
            per_tick=1 / TICKS,
            target=self.tracked.most_ticks / TICKS,
            # Where pairs can overlap, swaps alone do not reach every timetable.
            relocate_share=0.05 if problem.week.pairs_overlap else 0.0,
        )
        self.annealer = context.annealer(self.parameters, self.tracked)
        self.proofs: CourseProofs | None = None

    def _goes_on(self) -> bool:
        run = self.run
        has_time = run.budget.used < self.until
        return run.hours < run.bound and has_time and not self.annealer.on_target

    def quick_rounds(self) -> None:
        budget, sweeps = self.run.budget, _QUICK_SWEEPS
        while True:
            self._cool(sweeps, hurried=True)
            sweeps *= 4
            next_end = budget.steps_taken + sweeps * self.context.lessons
            if not self._goes_on() or next_end > _QUICK_STEPS:
                return

    def long_rounds(self) -> None:
        for number in count():
            if self._is_time_to_prove(number) and self.run.hours < self.run.bound:
                self._prove()
            if not self._goes_on():
                return
            sweeps = _LONGEST_SWEEPS
            if self.context.lessons < _SMALL:
                sweeps = min(sweeps, _FIRST_SWEEPS_IF_SMALL * 3**number)
            self._cool(sweeps * self.run.settings.threads, hurried=self._is_hurried(), long=True)

    def _is_time_to_prove(self, rounds_done: int) -> bool:
        """A small college is searched well first, so that only real losses are put to proof."""
        if self.context.lessons < _TINY:
            return True
        return rounds_done > 0 if self.context.lessons < _SMALL else rounds_done == 0

    def _is_hurried(self) -> bool:
        budget, threads = self.run.budget, self.run.settings.threads
        steps = budget.steps / threads if budget.steps else budget.seconds * _USUAL_PACE
        return steps * (self.until - budget.used) < _HURRY_SWEEPS * self.context.lessons

    def _cool(self, sweeps: int, hurried: bool, long: bool = False) -> None:
        annealer, parameters = self.annealer, self.parameters
        harvests, regrouped = list(_HARVESTS if long else ()), 0.0
        for done in self.context.round(annealer, sweeps, self.until):
            if harvests and done > harvests[0]:
                del harvests[0]
                self._harvest()
            closing = (done - _CLOSING) / (1 - _CLOSING)
            parameters.temperature = geometric(_HOT_IN_A_HURRY if hurried else _HOT, _COLD, done)
            parameters.least_penalty = geometric(_PENALTY, MOST_PENALTY, closing)
            self.context.turn(annealer, together=hurried and done < 0.99, short=not long)
            if not hurried:
                annealer.sample()
                if done > regrouped + _REGROUP_EVERY:
                    regrouped = done
                    annealer.follow_the_best()
            self._preview()
        self.context.offer(annealer)

    def _harvest(self) -> None:
        """A hot walk is seldom legal. Force a copy of it to be, so that a stop has something to
        keep."""
        with self.annealer.excursion():
            self.parameters.temperature = _COLD
            for done in self.context.round(self.annealer, _HARVEST_SWEEPS, self.until):
                self.parameters.least_penalty = geometric(2 * _PENALTY, MOST_PENALTY, 1.5 * done)
                self.context.turn(self.annealer, together=done < 0.8, short=True)

    def _preview(self) -> None:
        if not self.run.grader.scarce and (best := self.annealer.best):
            hours = self.tracked.settled_hours + self.annealer.best_totals.ticks // TICKS
            self.run.preview(hours, lambda: self.context.encoding.decode(best))

    def _prove(self) -> None:
        """Lower the bound. It is left out under a step budget, since how far a proof gets depends
        on the machine."""
        run, lessons = self.run, self.context.lessons
        left = (self.until - run.budget.used) * run.budget.seconds
        seconds = min(left / 2, 3) if lessons < _SMALL else min(_PROOF_SHARE * left, 60)
        if run.budget.steps or seconds < 0.3 or run.graded is None:
            return
        from solver.exact.proofs import CourseProofs
        from solver.exact.whole import solve_whole

        budget = Budget(seconds, stop=lambda: run.budget.used >= self.until)
        if lessons < _TINY:
            found, bound = solve_whole(
                run.problem, self.merged, run.timetable, budget, run.settings.threads
            )
            if found is not None and bound is not None:
                run.offer(found, run.grader.grade(found, budget.seconds_left))
                run.bound = min(run.bound, bound)
        else:
            self.proofs = self.proofs or CourseProofs(run.problem, self.merged)
            self.proofs.work(run.graded.grades, budget, self.context.pool)
            run.bound = min(run.bound, self.proofs.bound)
        if not run.grader.scarce:
            self.parameters.target = run.bound - self.tracked.settled_hours
