"""What the stages of one search share: the arrays, the threads and the pacing."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cached_property

from solver.grades.packing import Packed
from solver.jit import Array
from solver.model import Timetable
from solver.run import Run
from solver.search.audience import Audience, audience_of
from solver.search.first import first_timetable
from solver.search.model import Encoding
from solver.search.team import Team

_LEAST_TURN, _MOST_TURN = 2_000, 5_000
"""Moves between two looks at the clock: 10 to 50 ms."""


def between(first: float, last: float, fraction: float) -> float:
    """Geometrically."""
    return first * (last / first) ** min(max(fraction, 0), 1)


class Workshop:
    def __init__(self, run: Run, pool: ThreadPoolExecutor, home: Timetable | None) -> None:
        self.run, self.pool, self.problem = run, pool, run.problem
        self.encoding = Encoding(run.problem, Packed(run.problem, []), home)
        self.lessons = len(self.encoding.model.lessons)
        # At the full price nobody would care whether a sought-after class can be attended at all.
        self.prices = run.prices // 2
        self._teams = 0

    @cached_property
    def everyone(self) -> Audience:
        return audience_of(self.problem, self.run.grader.packed, self.prices)

    def begin(self, start: Timetable) -> bool:
        genes = first_timetable(self.run, self.encoding, start)
        return genes is not None and self.run.offer(self.encoding.decode(genes))

    def team(self, audience: Audience | None, goal: Array) -> Team:
        """It starts from the run's best timetable."""
        encoding, settings = self.encoding, self.run.settings
        model = encoding.serving(audience.packed) if audience else encoding.model
        self._teams += 1
        team = Team(
            encoding, model, goal, settings.seed * 64 + self._teams, settings.threads, self.pool
        )
        team.start_from(encoding.encode(self.run.timetable or {}))
        return team

    def round(self, team: Team, sweeps: float, until: float) -> Iterator[float]:
        """How far a round has gone, from 0 to 1; the caller takes a turn for each value. It ends
        after `sweeps` moves for each lesson, or when the budget is used up to `until`."""
        budget = self.run.budget
        began, first_step = budget.used, budget.steps_taken
        while (used := budget.used) < until and not team.on_target:
            by_steps = (budget.steps_taken - first_step) / (sweeps * self.lessons)
            if by_steps >= 1:
                return
            yield max(by_steps, (used - began) / (until - began))
            self.run.report()

    def turn(self, team: Team, together: bool = False, short: bool = False) -> None:
        """Threads that work together need short turns, or their parts drift apart."""
        steps = 300 + self.lessons // 2 if together or short else max(self.lessons, _LEAST_TURN)
        self.run.budget.steps_taken += team.turn(min(steps, _MOST_TURN), together)

    def offer(self, team: Team, spare: int = 0) -> None:
        if best := team.best:
            self.run.offer(self.encoding.decode(best), spare=spare)


@contextmanager
def open_workshop(run: Run, home: Timetable | None = None) -> Iterator[Workshop]:
    with ThreadPoolExecutor(run.settings.threads) as pool:
        yield Workshop(run, pool, home)
