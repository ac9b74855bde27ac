"""The main stage: anneal for student-hours, and prove how far that can go.

Temperatures and fines are in student-hours. The values come from a random search over generated
colleges, in which none of them mattered by more than the difference between two seeds.
"""

from itertools import count
from typing import TYPE_CHECKING

from solver.budget import Budget
from solver.grades.kernel import TICKS
from solver.grades.packing import Packed
from solver.grades.profiles import ignoring_own_cohort
from solver.result import Stage
from solver.search.audience import audience_of
from solver.search.team import MOST_FINE, new_goal
from solver.search.workshop import Workshop, between

if TYPE_CHECKING:
    from solver.exact.proofs import CourseProofs

_HOT, _HOT_IN_A_HURRY, _COLD = 4.0, 2.5, 0.45
_FINE = 3.0
_CLOSING = 0.83
"""From here on in a round, fines rise until the timetable is legal."""
_QUICK_SWEEPS = 20
_QUICK_STEPS = 200_000
"""Quick rounds, each four times the last, go on until so many moves: easy colleges end there."""
_LONGEST_SWEEPS = 60_000
"""Past this length, starting again gains more."""
_USUAL_PACE = 250_000
"""Moves a second on one thread."""
_HURRY_SWEEPS = 6_000
"""With time for fewer in each thread, threads share one timetable and do not race."""
_REGROUP_EVERY = 0.02
_HARVESTS = (0.4, 0.6, 0.75)
_PROOF_SHARE = 0.07
_SMALL, _TINY = 150, 40
"""In lessons: colleges on which proofs may well close the gap, by courses or as a whole."""


def raise_hours(shop: Workshop, until: float) -> None:
    run = shop.run
    run.stage = Stage.HOURS
    if run.hours < run.bound and run.budget.used < until:
        _HoursStage(shop, until).work()


class _HoursStage:
    def __init__(self, shop: Workshop, until: float) -> None:
        self.shop, self.run, self.until = shop, shop.run, until
        self.merged = Packed(shop.problem, ignoring_own_cohort(shop.run.grader.profiles))
        self.audience = audience_of(shop.problem, self.merged, shop.prices)
        # Where pairs can overlap, swaps alone do not reach every timetable.
        relocations = 0.05 * shop.problem.week.pairs_overlap
        target = self.audience.most_ticks / TICKS
        goal = new_goal(graded=True, per_tick=1 / TICKS, target=target, relocate_share=relocations)
        self.team = shop.team(self.audience, goal)
        self.proofs: CourseProofs | None = None

    def _goes_on(self) -> bool:
        run = self.run
        return run.hours < run.bound and run.budget.used < self.until and not self.team.on_target

    def work(self) -> None:
        budget, lessons = self.run.budget, self.shop.lessons
        for sweeps in (_QUICK_SWEEPS * 4**n for n in count()):
            self._cool(sweeps, hurried=True)
            if not self._goes_on() or budget.steps_taken + 4 * sweeps * lessons > _QUICK_STEPS:
                break
        for turn in count():
            # A small college is searched well first, so that only real losses are put to proof.
            due = (turn > 0 or lessons < _TINY) if lessons < _SMALL else turn == 0
            if due and self.run.hours < self.run.bound:
                self._prove()
            if not self._goes_on():
                return
            longest = min(_LONGEST_SWEEPS, 2_000 * 3**turn) if lessons < _SMALL else _LONGEST_SWEEPS
            sweeps = longest * self.run.settings.threads
            self._cool(sweeps, hurried=self._is_hurried(), long=True)

    def _is_hurried(self) -> bool:
        budget, threads = self.run.budget, self.run.settings.threads
        steps = budget.steps / threads if budget.steps else budget.seconds * _USUAL_PACE
        return steps * (self.until - budget.used) < _HURRY_SWEEPS * self.shop.lessons

    def _cool(self, sweeps: int, hurried: bool, long: bool = False) -> None:
        team, harvests, regrouped = self.team, list(_HARVESTS if long else ()), 0.0
        for done in self.shop.round(team, sweeps, self.until):
            if harvests and done > harvests[0]:
                del harvests[0]
                self._harvest()
            team.goal["temperature"] = between(_HOT_IN_A_HURRY if hurried else _HOT, _COLD, done)
            team.goal["least_fine"] = between(_FINE, MOST_FINE, (done - _CLOSING) / (1 - _CLOSING))
            self.shop.turn(team, together=hurried and done < 0.99, short=not long)
            if not hurried:
                team.sample()
                if done > regrouped + _REGROUP_EVERY:
                    regrouped = done
                    team.follow_the_best()
            self._preview()
        self.shop.offer(team)

    def _harvest(self) -> None:
        """A hot walk is seldom legal. Force a copy of it to be, so that a stop has something to
        keep."""
        with self.team.excursion():
            self.team.goal["temperature"] = _COLD
            for done in self.shop.round(self.team, 25, self.until):
                self.team.goal["least_fine"] = between(2 * _FINE, MOST_FINE, 1.5 * done)
                self.shop.turn(self.team, together=done < 0.8, short=True)

    def _preview(self) -> None:
        if not self.run.grader.scarce and (best := self.team.best):
            hours = self.audience.settled_hours + self.team.best_total("ticks") // TICKS
            self.run.preview(hours, lambda: self.shop.encoding.decode(best))

    def _prove(self) -> None:
        """Left out under a step budget, since how far a proof gets depends on the machine."""
        run, lessons = self.run, self.shop.lessons
        left = (self.until - run.budget.used) * run.budget.seconds
        seconds = min(left / 2, 3) if lessons < _SMALL else min(_PROOF_SHARE * left, 60)
        if run.budget.steps or seconds < 0.3 or run.graded is None:
            return
        from solver.exact.proofs import CourseProofs, solve_whole

        def stopped() -> bool:
            return run.budget.used >= self.until

        budget = Budget(seconds, stop=stopped)
        if lessons < _TINY:
            found, bound = solve_whole(
                run.problem, self.merged, run.timetable, budget, run.settings.threads
            )
            if found is not None and bound is not None:
                run.offer(found, run.grader.grade(found, budget.seconds_left))
                run.bound = min(run.bound, bound)
        else:
            self.proofs = self.proofs or CourseProofs(run.problem, self.merged)
            self.proofs.work(run.graded.grades, budget, self.shop.pool)
            run.bound = min(run.bound, self.proofs.bound)
        if not run.grader.scarce:
            self.team.goal["target"] = run.bound - self.audience.settled_hours
