"""What the stages of one search share: the arrays, the threads and the pacing."""

from collections.abc import Collection, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property

from solver.grades.arrays import TICKS
from solver.grades.packing import Packed
from solver.grades.profiles import for_hours_alone
from solver.grades.seats.seat_allocation import Held
from solver.model import Timetable
from solver.rules.domains import domains_of
from solver.rules.rows import CostRow
from solver.run import Run
from solver.search.encoding.cost_tables import with_costs
from solver.search.encoding.model_building import with_students
from solver.search.encoding.timetables import Encoding
from solver.search.encoding.tracked_profiles import TrackedProfiles, tracked_profiles
from solver.search.parallel import ParallelAnnealer
from solver.search.parameters import MOST_PENALTY, SearchParameters, geometric
from solver.search.stages.first_timetable import first_timetable

_LEAST_TURN, _MOST_TURN = 2_000, 5_000
"""Moves between two looks at the clock: 10 to 50 ms."""
_USUAL_PACE = 250_000
"""Moves a second on one thread."""
_OVERTIME_SWEEPS, _OVERTIME_SHARE = 200, 0.015
_OVERTIME_TEMPERATURE = 3.0


class SearchContext:
    """Stages make annealers here, pace them against the run's budget, and offer what they find."""

    def __init__(self, run: Run, pool: ThreadPoolExecutor) -> None:
        self.run, self.pool, self.problem = run, pool, run.problem
        self.encoding = Encoding(domains_of(run.problem))
        self.lessons = len(self.encoding.model.lessons)
        # At the full price nobody would care whether a sought-after class can be attended at all.
        self.prices = run.prices // 2
        self._annealers = 0

    @cached_property
    def profiles(self) -> TrackedProfiles:
        """The profiles whose grades depend on the timetable, and those who share scarce seats."""
        grader = self.run.grader
        tracked = tracked_profiles(grader.uncontested, 0 * self.prices)
        return tracked._replace(seating=grader.seating) if grader.scarce else tracked

    @cached_property
    def profiles_for_hours(self) -> Packed:
        """All profiles, merged where they differ only in their own cohort or their periods."""
        return Packed(self.problem, for_hours_alone(self.run.grader.profiles))

    def begin(self, start: Timetable, opening: Collection[str] = ()) -> bool:
        """Give the run its first legal timetable: see `first_timetable`. False if none is found."""
        found = first_timetable(self.run, self.encoding, start, opening=opening)
        return found is not None and self.run.offer(self.encoding.decode(found))

    def annealer(
        self,
        parameters: SearchParameters,
        profiles: TrackedProfiles | None = None,
        costs: Iterable[CostRow] | None = None,
        start: Timetable | None = None,
    ) -> ParallelAnnealer:
        """Make an annealer that follows these profiles and costs. It starts from the run's best
        timetable and seats, or from `start` with the seats shared afresh."""
        run, encoding, model = self.run, self.encoding, self.encoding.model
        seats = held = None
        if profiles is not None:
            model, parameters.graded = with_students(model, profiles.packed), True
            if profiles.seating:
                graded = run.grader.grade(start) if start else run.graded
                seats = profiles.seating.empty
                held = profiles.seating.options_in(graded.grades if graded else {})
        if costs is not None:
            model, parameters.costed = with_costs(model, encoding, costs), True
        self._annealers += 1
        seed, threads = run.settings.seed * 64 + self._annealers, run.settings.threads
        annealer = ParallelAnnealer(encoding, model, parameters, seed, threads, self.pool, seats)
        start = start or run.timetable or {}
        annealer.leave_alone(encoding.offering_numbers[key] for key in run.unfilled - start.keys())
        annealer.start_from(encoding.encode(start), held)
        return annealer

    def round(self, annealer: ParallelAnnealer, sweeps: float, until: float) -> Iterator[float]:
        """Yield how far a round has gone, from 0 to 1; the caller takes a turn each time. It ends
        after `sweeps` moves for each lesson, or when the share `until` of the budget is used."""
        budget = self.run.budget
        began, first_step = budget.used, budget.steps_taken
        while (used := budget.used) < until and not annealer.on_target:
            by_steps = (budget.steps_taken - first_step) / (sweeps * self.lessons)
            if by_steps >= 1:
                return
            yield max(by_steps, (used - began) / (until - began))
            self.run.report()

    def sweeps_left(self, until: float) -> float:
        """About how many sweeps each thread could make before that share of the budget is used."""
        budget, threads = self.run.budget, self.run.settings.threads
        steps = budget.steps / threads if budget.steps else budget.seconds * _USUAL_PACE
        return steps * (until - budget.used) / self.lessons

    def turn(self, annealer: ParallelAnnealer, together: bool = False, short: bool = False) -> None:
        """Anneal for a moment. Threads that work together take short turns, or they drift apart."""
        steps = 300 + self.lessons // 2 if together or short else max(self.lessons, _LEAST_TURN)
        self.run.budget.steps_taken += annealer.turn(min(steps, _MOST_TURN), together)

    def cool(
        self, annealer: ParallelAnnealer, sweeps: float, until: float, hot: float, cold: float
    ) -> None:
        """Anneal for one plain round, from one temperature down to another."""
        for done in self.round(annealer, sweeps, until):
            parameters = annealer.parameters
            parameters.temperature = parameters.seat_temperature = geometric(hot, cold, done)
            self.turn(annealer)

    def end_legally(self, annealer: ParallelAnnealer, until: float) -> None:
        """Give a round that has ended with a violation a little overtime, in which it gives up what
        hours it must. Otherwise all its work would be lost."""
        usual = annealer.parameters
        annealer.parameters = replace(
            usual,
            temperature=_OVERTIME_TEMPERATURE,
            most_penalty=10 * MOST_PENALTY,
            focus_share=0.9,
        )
        for _ in self.round(annealer, _OVERTIME_SWEEPS, min(until + _OVERTIME_SHARE, 1)):
            if annealer.is_legal:
                break
            self.turn(annealer, short=True)
        annealer.parameters = usual

    def preview(self, annealer: ParallelAnnealer, profiles: TrackedProfiles) -> None:
        """Show the caller the annealer's best hours, without the work of grading them."""
        if best := annealer.best:
            hours = profiles.settled_hours + annealer.best_totals.ticks // TICKS
            self.run.preview(hours, lambda: self.encoding.decode(best))

    def offer(self, annealer: ParallelAnnealer, spare: int = 0) -> int:
        """Offer the run the annealer's best timetable, as `Run.offer` does. Returns its hours."""
        if annealer.best is None:
            return 0
        timetable = self.encoding.decode(annealer.best)
        held = Held(annealer.best_held) if annealer.has_seats else None
        graded = self.run.grader.grade(timetable, held=held)
        self.run.offer(timetable, graded, spare)
        return graded.hours


@contextmanager
def search_context(run: Run) -> Iterator[SearchContext]:
    with ThreadPoolExecutor(run.settings.threads) as pool:
        yield SearchContext(run, pool)
