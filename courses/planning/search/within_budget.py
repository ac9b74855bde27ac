"""The search for the best choice of classes within one budget."""

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace
from itertools import product
from math import ceil

from courses.planning.options import PlanOptions
from courses.planning.search.decisions_and_gains import GainAttribution, PlanChange
from courses.planning.search.outcomes import PlanOutcome
from courses.planning.search.plan_problem import PlanProblem
from courses.problem.fixed_courses import held_in_place
from solver import Progress, Result, solve
from solver.diagnosis import Finding
from solver.model import Problem, Timetable, closable, may_be_dropped, with_only
from solver.rules import check_timetable, seats_taken, too_small

# Shares of a budget's seconds.
_ROUND_SHARES = (0.5, 0.1, 0.1)
_FROM_TODAY_SHARE = 0.2
_FURTHER_CLASSES_SHARE = 0.1
_REVERSAL_SHARE = 0.05
_MOST_REVERSALS = 6


class PointSolver:
    """Runs one point's searches, under one stop button and one clock."""

    def __init__(
        self,
        options: PlanOptions,
        stop: Callable[[], bool],
        on_progress: Callable[[Progress], None],
    ) -> None:
        self._options, self.is_stopped, self._on_progress = options, stop, on_progress
        self.seconds = 0.0
        self.reasons: tuple[Finding, ...] = ()
        """Why the last search found nothing."""

    @property
    def has_time_left(self) -> bool:
        """Whether the point may begin another search. A plan by steps does not read the clock."""
        is_late = self.seconds >= self._options.seconds and not self._options.steps_a_second
        return not is_late and not self.is_stopped()

    def solve(
        self,
        problem: Problem,
        share: float,
        start: Timetable,
        least_hours: int = 0,
        comfort: bool = True,
    ) -> Result:
        """Search for a share of the point's seconds. It gives up as soon as `least_hours` are
        proved to be out of reach."""
        is_hopeless = False

        def note(progress: Progress) -> None:
            nonlocal is_hopeless
            is_hopeless = progress.bound < least_hours
            self._on_progress(replace(progress, seconds=self.seconds + progress.seconds))

        def stop() -> bool:
            return is_hopeless or self.is_stopped()

        settings = self._options.settings_for(problem, share * self._options.seconds)
        settings = replace(settings, comfort=comfort)
        result = solve(problem, settings, start=start, stop=stop, on_progress=note)
        self.seconds += result.seconds
        self.reasons = result.reasons
        return result


class BudgetSearch:
    def __init__(self, plan: PlanProblem, solver: PointSolver) -> None:
        self._plan, self._solver = plan, solver

    def best_within(self, budget: int, start: PlanOutcome) -> PlanOutcome | None:
        """The outcome with the most student-hours. It is no worse than `start`, if that keeps to
        the budget."""
        plan = self._plan
        is_answer = plan.is_answer(start.timetable, budget)
        if is_answer and not closable(plan.problem):
            return start
        searched = self._searched(budget, start.timetable)
        if searched and not self._solver.is_stopped():
            searched = _better(self._from_today(searched, budget), searched)
        found = [one for one in (start if is_answer else None, searched) if one]
        if not self._solver.is_stopped():
            found += filter(None, [self._with_further_classes(one, budget) for one in found])
        if (best := _better(*found)) is None:
            return None
        best = self._without_empty_classes(self._without_needless_changes(best, budget))
        # With nothing to decide, a few hours more are no plan: nobody could accept them.
        return plan.today if best.timetable.keys() == plan.today.timetable.keys() else best

    def _searched(self, budget: int, start: Timetable) -> PlanOutcome | None:
        """Search the whole problem, in rounds. A search spends spare budget on any class that adds
        a single hour, and knows no largest size. What it should not have chosen is ruled out, and a
        shorter search spends those hours again."""
        plan, problem, best = self._plan, self._plan.within(budget), None
        for share in _ROUND_SHARES:
            result = self._solver.solve(problem, share, start)
            if not result.found:
                break
            outcome = self._without_weak_classes(plan.graded(result.timetable, result.grades))
            if not (too_large := plan.too_large(outcome)):
                best = _better(best, outcome)
            ruled_out = too_large | (result.timetable.keys() - outcome.timetable.keys())
            if not ruled_out or self._solver.is_stopped():
                break
            problem = with_only(problem, problem.offerings.keys() - ruled_out)
            start = plan.without(outcome.timetable, ruled_out)
        return best

    def _from_today(self, outcome: PlanOutcome, budget: int) -> PlanOutcome | None:
        """The outcome's classes in today's timetable, moving only the cohorts that they concern. A
        search of the whole may lose more elsewhere than its choice gains."""
        plan, today = self._plan, self._plan.today.timetable
        changes = [change for change in GainAttribution(plan, outcome).changes if change.opened]
        cohorts = {cohort for one in changes for cohort in one.candidate.adds[0].cohorts}
        new = (change for change in changes if not change.closed)
        cohorts |= {plan.data.students[code].cohort.key for one in new for code in one.affected}
        problem = plan.around(outcome.timetable, today, cohorts)
        start = {key: today.get(key, placed) for key, placed in outcome.timetable.items()}
        return self._worthwhile(self._solver.solve(problem, _FROM_TODAY_SHARE, start), budget)

    def _worthwhile(self, result: Result, budget: int) -> PlanOutcome | None:
        if not result.found:
            return None
        found = self._without_weak_classes(self._plan.graded(result.timetable, result.grades))
        return found if self._is_legal(found, budget) else None

    def _with_further_classes(self, outcome: PlanOutcome, budget: int) -> PlanOutcome | None:
        """Add classes in the gaps of a timetable in which nothing moves, though a class may close.
        One class gains less than two searches of the whole may differ by, so those can miss it."""
        plan, timetable = self._plan, outcome.timetable
        problem = plan.within(budget)
        further = {
            key: problem.offerings[key]
            for one in plan.candidates
            if not one.removes
            for key in one.offerings
            if key in problem.offerings and key not in timetable
        }
        if not further:
            return None
        held = {}
        for key, placement in timetable.items():
            may_close = problem.offerings[key].optional and not problem.offerings[key].merges
            pinned = held_in_place(problem, key, placement)
            held[key] = replace(pinned, optional=may_close, merges=frozenset())
        problem = replace(problem, offerings=held | further)
        result = self._solver.solve(problem, _FURTHER_CLASSES_SHARE, timetable, comfort=False)
        return self._worthwhile(result, budget)

    def _without_empty_classes(self, outcome: PlanOutcome) -> PlanOutcome:
        """Close the empty classes that today's timetable or new grades may have left open."""
        problem, sizes = self._plan.problem, seats_taken(self._plan.problem, outcome.grades)
        kept = {
            key: placement
            for key, placement in outcome.timetable.items()
            if sizes[key] or not may_be_dropped(problem, key)
        }
        return outcome._replace(timetable=kept, teaching_hours=self._plan.teaching_hours(kept))

    def _without_weak_classes(self, outcome: PlanOutcome) -> PlanOutcome:
        plan = self._plan
        while weak := self._weak_classes(outcome):
            outcome = plan.graded(plan.without(outcome.timetable, weak), outcome.grades)
        return outcome

    def _weak_classes(self, outcome: PlanOutcome) -> set[str]:
        """The new classes that gain too little, the weakest half of them: their students may make
        the others worth opening."""
        plan = self._plan
        small = set(too_small(plan.problem, outcome.timetable, outcome.grades))
        weak = [
            change
            for change in GainAttribution(plan, outcome).changes
            if change.candidate.is_new_class and not plan.is_marked(change.candidate)
            if change.hours < plan.least_gain(change.candidate) or small.intersection(change.opened)
        ]
        weak.sort(key=lambda change: change.hours / change.teaching_hours)
        return {key for change in weak[: ceil(len(weak) / 2)] for key in change.opened}

    def _without_needless_changes(self, outcome: PlanOutcome, budget: int) -> PlanOutcome:
        """Take back each needless change, if that costs no hour. To the search a swap that gains
        nothing is as good as none, but to a coordinator it is work for nothing."""
        plan, tried = self._plan, set[frozenset[str]]()
        while not self._solver.is_stopped() and len(tried) < _MOST_REVERSALS:
            for changes in self._needless_changes(outcome, budget):
                if (keys := frozenset(change.candidate.key for change in changes)) not in tried:
                    tried.add(keys)
                    break
            else:
                break
            choice = set(outcome.timetable).difference(*(change.opened for change in changes))
            choice.update(*(change.closed for change in changes))
            seconds = max(plan.options.seconds * _REVERSAL_SHARE, 0.5)
            other = repaired(plan, choice, outcome, seconds)
            if other and other.merit >= outcome.merit and self._is_legal(other, budget):
                outcome = other
        return outcome

    def _is_legal(self, outcome: PlanOutcome, budget: int) -> bool:
        return outcome.teaching_hours <= budget and self._plan.is_sound(outcome)

    def _needless_changes(self, outcome: PlanOutcome, budget: int) -> Iterator[list[PlanChange]]:
        """Each loss that the budget did not force, and each swap for a class that gains no more."""
        plan, spare = self._plan, budget - outcome.teaching_hours
        changes = sorted(GainAttribution(plan, outcome).changes, key=lambda one: one.hours)
        free = [one for one in changes if not plan.is_marked(one.candidate)]
        openings = [one for one in free if not one.closed]
        savings = [one for one in free if one.closed]
        yield from ([one] for one in savings if one.hours < 0 and -one.teaching_hours <= spare)
        for opening, saving in product(openings, savings):
            gain = opening.hours + saving.hours
            saved = -opening.teaching_hours - saving.teaching_hours
            if (gain, saved) <= (0, 0) and saved <= spare:
                yield [opening, saving]


def _better(*outcomes: PlanOutcome | None) -> PlanOutcome | None:
    """The outcome with the most merit. A tie goes to the first, which is the nearer to today."""
    return max(filter(None, outcomes), key=lambda one: one.merit, default=None)


def repaired(
    plan: PlanProblem, choice: Collection[str], near: PlanOutcome, seconds: float
) -> PlanOutcome | None:
    """A timetable of exactly these classes, as near as can be to an outcome's. A class that the
    outcome does not have starts from where it is today."""
    problem = plan.with_exactly(choice)
    known = {**plan.today.timetable, **near.timetable}
    baseline = {key: known[key] for key in problem.offerings if key in known}
    if len(baseline) == len(choice) and not check_timetable(problem, baseline):
        return plan.graded(baseline, near.grades, problem)
    result = solve(problem, plan.options.settings_for(problem, seconds), repair=baseline)
    return plan.graded(result.timetable, result.grades, problem) if result.found else None
