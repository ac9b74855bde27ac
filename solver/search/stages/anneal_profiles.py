"""Anneal for student-hours with each profile at its exact best grade, and seats only as prices.

Temperatures and penalties are in student-hours. Most values come from a random search over
generated colleges, in which none of them mattered by more than the difference between two seeds.
`_HOT_PER_STUDENT`, `_HURRY_SWEEPS` and `_CHECKPOINTS` rest on a few runs each, so are less sure.
"""

from collections.abc import Iterator
from dataclasses import replace

from solver.grades.arrays import TICKS
from solver.grades.packing import seats_or_endless
from solver.model import Problem, Resource, Timetable, closable, expected_sizes
from solver.rules.rows import ChoiceCost, CostRow
from solver.search.encoding.tracked_profiles import tracked_profiles
from solver.search.parameters import MOST_PENALTY, SearchParameters, geometric
from solver.search.stages.context import SearchContext

_HOT, _HOT_IN_A_HURRY, _COLD = 4.0, 2.5, 0.45
_HOT_PER_STUDENT = 2.0
"""A cap on heat, by a profile's mean size: where few students are alike, each loss is small."""
_PENALTY = 3.0
_CLOSING = 0.83
"""From this share of a round on, penalties rise until the timetable is legal."""
_HURRY_SWEEPS = 3_000
"""The fewest sweeps in each thread for which threads work apart. With fewer, they work together."""
_CHECKPOINTS = (0.25, 0.45, 0.6, 0.75)
"""The shares of the budget at which a long round saves a legal timetable."""
_CHECKPOINT_SWEEPS = 25
_CHOICE_SHARE = 0.06
_TEACHING_PRICE = 0.3


def hours_parameters(problem: Problem) -> SearchParameters:
    """The parameters of a search that scores student-hours alone."""
    # Where lessons can overlap in part, swaps alone do not reach every timetable.
    has_shapes = any(offering.lessons for offering in problem.offerings.values())
    relocate_share = 0.05 if problem.week.pairs_overlap or has_shapes else 0.0
    parameters = SearchParameters(per_tick=1 / TICKS, relocate_share=relocate_share)
    if closable(problem):
        parameters.allow_choice(_CHOICE_SHARE)
        parameters.teaching_price = _TEACHING_PRICE
    if has_shapes:  # wide swaps seldom find windows that cut no lesson
        return replace(
            parameters, focus_share=0.7, whole_course_share=0.03, some_cohorts_share=0.12
        )
    return parameters


def penalty_at(done: float) -> float:
    """The least penalty, when that share of a round is done."""
    return geometric(_PENALTY, MOST_PENALTY, (done - _CLOSING) / (1 - _CLOSING))


def _hours_lost_to_rooms(problem: Problem) -> Iterator[CostRow]:
    """Price each room at the hours of those likely not to fit, since profiles count no seats."""
    for key in filter(problem.chooses_room, problem.offerings):
        students = min(expected_sizes(problem)[key], seats_or_endless(problem.most_seats(key)))
        for room in filter(None, problem.rooms_for(key)):
            left_out = students - seats_or_endless(problem.seats(key, room))
            if left_out > 0:
                yield ChoiceCost(key, Resource.room(room), left_out * problem.load(key))


class ProfileSearch:
    """A search for hours by profiles: one walk from `start`, which each round heats and cools."""

    def __init__(self, context: SearchContext, start: Timetable | None) -> None:
        self.context, self.run, profiles = context, context.run, context.profiles_for_hours
        self.tracked = tracked_profiles(profiles, context.prices)
        weights = profiles.demand.profiles["weight"]
        self._hottest = _HOT_PER_STUDENT * float(weights.mean())
        self.parameters = hours_parameters(context.problem)
        self.parameters.target = self.tracked.most_ticks / TICKS
        costs = list(_hours_lost_to_rooms(context.problem)) or None
        self.parameters.per_cost = 1 if costs else 0
        self.annealer = context.annealer(self.parameters, self.tracked, costs, start)

    @property
    def best(self) -> Timetable:
        assert self.annealer.best is not None
        return self.context.encoding.decode(self.annealer.best)

    def round(self, sweeps: int, until: float, long: bool = False) -> None:
        """Cool once, and offer the run the best timetable so far."""
        annealer, parameters = self.annealer, self.parameters
        if not self.run.grader.scarce:
            parameters.target = min(parameters.target, self.run.bound - self.tracked.settled_hours)
        hurried = not long or self.context.sweeps_left(until) < _HURRY_SWEEPS
        hot = min(_HOT_IN_A_HURRY if hurried else _HOT, self._hottest)
        budget = self.run.budget
        checkpoints = [share for share in _CHECKPOINTS if long and share > budget.used]
        for done in self.context.round(annealer, sweeps, until):
            if checkpoints and budget.used > checkpoints[0] and done < _CLOSING:
                del checkpoints[0]
                self._checkpoint(until)
            parameters.temperature = geometric(hot, _COLD, done)
            parameters.least_penalty = penalty_at(done)
            self.context.turn(annealer, together=hurried and done < 0.99, short=not long)
            if not hurried:
                annealer.regroup_if_due(done)
            if not self.run.grader.scarce:
                self.context.preview(annealer, self.tracked)
        self.context.end_legally(annealer, until)
        self.context.offer(annealer)

    def _checkpoint(self, until: float) -> None:
        """Cool a copy of the hot walk until it is legal, so that a stop has something to keep."""
        with self.annealer.excursion():
            self.parameters.temperature = _COLD
            for done in self.context.round(self.annealer, _CHECKPOINT_SWEEPS, until):
                self.parameters.least_penalty = geometric(2 * _PENALTY, MOST_PENALTY, 1.5 * done)
                self.context.turn(self.annealer, together=done < 0.8, short=True)
