"""The main stage: rounds of annealing for student-hours, and proofs of how far that can go.

A *sweep* is one move for each lesson.
"""

from itertools import count

from solver.result import Stage
from solver.search.stages.anneal_profiles import ProfileSearch
from solver.search.stages.anneal_seats import WARM, seat_round
from solver.search.stages.context import SearchContext
from solver.search.stages.proving import SMALL, Prover

_QUICK_SWEEPS = 20
_QUICK_STEPS = 200_000
"""Quick rounds, each four times the last, go on until so many moves: easy colleges end there."""
_LONGEST_SWEEPS = 60_000
"""The longest round. Past this length, starting again gains more."""
_FIRST_SWEEPS_IF_SMALL = 2_000
_TRIAL_SWEEPS, _TRIAL_SHARE = 1_000, 0.03
_CLEAR_LEAD = 0.4
"""A form has won its trial when it is nearer to the bound than the other by this share."""
_SEATS_BIND = 0.25
"""Seats bind when they account for this share of what the profiles' timetable falls short by."""
_EARLY_END = 0.3
"""The share of the time by which a round with scarce seats ends, so that a stop finds it done."""
_SEATING_SHARE = 0.15
"""The share of a round by profiles that is kept for fitting the timetable to the seats."""


def raise_hours(context: SearchContext, until: float) -> None:
    """Work until the hours meet the bound, or the share `until` of the budget is used."""
    run = context.run
    run.stage = Stage.HOURS
    if run.can_gain(until):
        stage = _HoursStage(context, until)
        if run.grader.scarce:
            stage.with_scarce_seats()
        else:
            stage.with_seats_for_all()


def long_round_sweeps(context: SearchContext, rounds_done: int, first_if_small: int) -> int:
    """The sweeps of the next long round. A small college's rounds start short, and triple."""
    sweeps = _LONGEST_SWEEPS
    if context.lessons < SMALL:
        sweeps = min(sweeps, first_if_small * 3**rounds_done)
    return sweeps * context.run.settings.threads


class _HoursStage:
    def __init__(self, context: SearchContext, until: float) -> None:
        self.context, self.run, self.until = context, context.run, until
        self.prover = Prover(context, until)

    def _goes_on(self) -> bool:
        return self.run.can_gain(self.until)

    def with_seats_for_all(self) -> None:
        search = ProfileSearch(self.context, self.run.timetable)
        sweeps = _QUICK_SWEEPS
        while True:
            search.round(sweeps, self.until)
            sweeps *= 4
            next_end = self.run.budget.steps_taken + sweeps * self.context.lessons
            if not self._goes_on() or search.annealer.on_target or next_end > _QUICK_STEPS:
                break
        for rounds_done in count():
            self.prover.after_round(rounds_done)
            if not self._goes_on() or search.annealer.on_target:
                return
            sweeps = long_round_sweeps(self.context, rounds_done, _FIRST_SWEEPS_IF_SMALL)
            search.round(sweeps, self.until, long=True)

    def with_scarce_seats(self) -> None:
        budget, search = self.run.budget, self._better_form()
        for rounds_done in count():
            self.prover.after_round(rounds_done)
            if not self._goes_on():
                return
            sweeps = long_round_sweeps(self.context, rounds_done, _FIRST_SWEEPS_IF_SMALL)
            early_end = _EARLY_END * self.until
            end = early_end if budget.used < 0.75 * early_end else self.until
            if search is None or search.annealer.on_target:
                seat_round(self.context, sweeps, 1, end)
            else:
                self._profiles_then_seats(search, sweeps, end - budget.used, long=True)

    def _better_form(self) -> ProfileSearch | None:
        """The search by profiles, or None if the one by seats does better.

        Profiles win where students are alike and seats only pinch; seats win where they bind. Each
        form has a short trial. A close one is mostly luck, and then what seats cost decides.
        """
        run, first = self.run, self.run.timetable
        by_seats = seat_round(self.context, _TRIAL_SWEEPS, _TRIAL_SHARE, self.until)
        if not self._goes_on():
            return None
        search = ProfileSearch(self.context, first)
        by_profiles = self._profiles_then_seats(search, _TRIAL_SWEEPS, _TRIAL_SHARE)
        widest_gap = run.bound - min(by_seats, by_profiles)
        if not self._goes_on() or abs(by_seats - by_profiles) > _CLEAR_LEAD * widest_gap:
            return search if by_profiles > by_seats else None
        lost_to_seats = run.grader.hours_with_seats_for_all(search.best) - by_profiles
        return search if lost_to_seats < _SEATS_BIND * (run.bound - by_profiles) else None

    def _profiles_then_seats(
        self, search: ProfileSearch, sweeps: int, share: float, long: bool = False
    ) -> int:
        """Take about that share of the budget. Returns the hours that this round reached."""
        until = min(self.run.budget.used + (1 - _SEATING_SHARE) * share, self.until)
        search.round(sweeps, until, long)
        if not self._goes_on():
            return self.run.hours
        sweeps, share = int(_SEATING_SHARE * sweeps), _SEATING_SHARE * share
        return seat_round(self.context, sweeps, share, self.until, WARM, search.best)
