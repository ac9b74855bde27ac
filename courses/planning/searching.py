"""The search for the best choice of classes within one budget."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from math import ceil

from courses.planning.decisions import Account, Change
from courses.planning.outcomes import Outcome
from courses.planning.problems import PlanProblem
from solver import Progress, Result, Settings, solve
from solver.diagnosis import Finding
from solver.model import Problem, Timetable, closable, with_only
from solver.rules import check_grades, check_timetable, too_small

_ROUNDS = (0.7, 0.2, 0.1)
"""Shares of a budget's seconds."""
_SECOND_THOUGHTS = 6
_SECOND_THOUGHT_SHARE = 0.05
"""Of a budget's seconds, for each."""


class Solver:
    """Runs one point's searches, under one stop button and one clock."""

    def __init__(self, stop: Callable[[], bool], on_progress: Callable[[Progress], None]) -> None:
        self.is_stopped, self._on_progress = stop, on_progress
        self.seconds = 0.0
        self.reasons: tuple[Finding, ...] = ()
        """Why the last search found nothing."""

    def solve(
        self, problem: Problem, settings: Settings, start: Timetable, least_hours: int = 0
    ) -> Result:
        """It gives up as soon as `least_hours` are proved to be out of reach."""
        is_hopeless = False

        def note(progress: Progress) -> None:
            nonlocal is_hopeless
            is_hopeless = progress.bound < least_hours
            self._on_progress(replace(progress, seconds=self.seconds + progress.seconds))

        def stop() -> bool:
            return is_hopeless or self.is_stopped()

        result = solve(problem, settings, start=start, stop=stop, on_progress=note)
        self.seconds += result.seconds
        self.reasons = result.reasons
        return result


class BudgetSearch:
    def __init__(self, plan: PlanProblem, solver: Solver) -> None:
        self._plan, self._solver, self._seconds = plan, solver, plan.options.seconds

    def best_within(self, budget: int, start: Outcome) -> Outcome | None:
        """The most student-hours. It is no worse than `start`, if that keeps to the budget."""
        plan = self._plan
        is_answer = plan.is_answer(start.timetable, budget)
        if is_answer and not closable(plan.problem):
            return start
        found = self._with_worthwhile_classes(budget, start.timetable)
        if found is None:
            return start if is_answer else None
        found = self._reconsidered(found, budget)
        return start if is_answer and start.merit >= found.merit else found

    def _with_worthwhile_classes(self, budget: int, start: Timetable) -> Outcome | None:
        """The search spends what is left of a budget on any class that adds a single hour. Those
        that add too little are ruled out, and a shorter search spends their hours again. After the
        last, they are only taken out."""
        plan, problem, best = self._plan, self._plan.within(budget), None
        for share in _ROUNDS:
            result = self._solver.solve(problem, Settings(seconds=self._seconds * share), start)
            if not result.found:
                break
            outcome, ruled_out = plan.graded(result.timetable, result.grades), set[str]()
            while weak := self._weak_classes(outcome):
                ruled_out |= weak
                kept = {key: one for key, one in outcome.timetable.items() if key not in weak}
                outcome = plan.graded(kept, outcome.grades)
            if best is None or outcome.merit >= best.merit:
                best = outcome
            if not ruled_out or self._solver.is_stopped():
                break
            problem = with_only(problem, problem.offerings.keys() - ruled_out)
            start = {key: one for key, one in best.timetable.items() if key in problem.offerings}
        return best

    def _weak_classes(self, outcome: Outcome) -> set[str]:
        """The new classes that gain too little, the weakest half of them: their students may make
        the others worth opening."""
        plan = self._plan
        small = set(too_small(plan.problem, outcome.timetable, outcome.grades))
        weak = [
            change
            for change in Account(plan, outcome).changes
            if change.candidate.is_new_class and not plan.is_settled(change.candidate)
            if change.hours < plan.least_gain(change.candidate) or small.intersection(change.opened)
        ]
        weak.sort(key=lambda change: change.hours / change.teaching_hours)
        return {key for change in weak[: ceil(len(weak) / 2)] for key in change.opened}

    def _reconsidered(self, outcome: Outcome, budget: int) -> Outcome:
        """To the search, a swap that gains nothing is as good as none. To a coordinator it is
        trouble for nothing, so each is taken back if that costs no hour."""
        plan, tried = self._plan, set[frozenset[str]]()
        while not self._solver.is_stopped() and len(tried) < _SECOND_THOUGHTS:
            for changes in self._doubtful(outcome, budget):
                if (keys := frozenset(change.candidate.key for change in changes)) not in tried:
                    tried.add(keys)
                    break
            else:
                break
            choice = set(outcome.timetable).difference(*(change.opened for change in changes))
            choice.update(*(change.closed for change in changes))
            seconds = max(self._seconds * _SECOND_THOUGHT_SHARE, 0.5)
            other = repaired(plan, choice, outcome, seconds)
            if other and other.merit >= outcome.merit and self._is_legal(other, budget):
                outcome = other
        return outcome

    def _is_legal(self, outcome: Outcome, budget: int) -> bool:
        plan, timetable = self._plan, outcome.timetable
        return plan.is_answer(timetable, budget) and not check_grades(
            plan.problem, timetable, outcome.grades
        )

    def _doubtful(self, outcome: Outcome, budget: int) -> Iterator[list[Change]]:
        """A loss that the budget did not force, and a swap for a class that gains no more."""
        plan, spare = self._plan, budget - outcome.teaching_hours
        free = [one for one in Account(plan, outcome).changes if not plan.is_settled(one.candidate)]
        openings = sorted((one for one in free if not one.closed), key=lambda one: one.hours)
        savings = sorted((one for one in free if one.closed), key=lambda one: one.hours)
        yield from ([one] for one in savings if one.hours < 0 and -one.teaching_hours <= spare)
        for opening in openings:
            for saving in savings:
                gain, cost = (
                    opening.hours + saving.hours,
                    opening.teaching_hours + saving.teaching_hours,
                )
                if (gain, -cost) <= (0, 0) and -cost <= spare:
                    yield [opening, saving]


def repaired(
    plan: PlanProblem, choice: Collection[str], near: Outcome, seconds: float
) -> Outcome | None:
    """A timetable of exactly these classes, as near as can be to an outcome's. A class that the
    outcome does not have starts from where it is today."""
    problem = plan.with_exactly(choice)
    known = {**plan.today.timetable, **near.timetable}
    baseline = {key: known[key] for key in problem.offerings if key in known}
    if len(baseline) == len(choice) and not check_timetable(problem, baseline):
        return plan.graded(baseline, near.grades, problem)
    result = solve(problem, Settings(seconds=seconds), repair=baseline)
    return plan.graded(result.timetable, result.grades, problem) if result.found else None
