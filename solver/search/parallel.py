"""Threads that anneal side by side, in one of two ways.

*Together*, they share one timetable: each turn the courses are dealt out afresh, every thread
moves only its own, and the parts are joined. Two parts may then clash over a professor, which is a
violation like any other. This multiplies the moves, at the price of some noise.

*Apart*, each walks its own copy, and now and then all go on from the best one. With time to
spare, that gains more.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np

from solver.jit import Array
from solver.search.annealing import anneal, lay_out
from solver.search.arrays import Model, State
from solver.search.encoding import Encoded, Encoding
from solver.search.parameters import SearchParameters
from solver.search.states import confine, new_state, timetable_in

_VIOLATION_HOURS = 2.0
"""What a violation counts for when threads are compared."""


class BestTotals(NamedTuple):
    """Of the best legal timetable that the threads have seen."""

    score: float
    ticks: int
    own: int
    cost: int


class _Restart(NamedTuple):
    """Where a thread's next turn starts, and by offering what it may change."""

    timetable: Encoded
    allowed: Array


class ParallelAnnealer:
    """One state for each thread. The caller's thread is the first; a `pool` runs the others."""

    def __init__(
        self,
        encoding: Encoding,
        model: Model,
        parameters: SearchParameters,
        seed: int,
        threads: int = 1,
        pool: ThreadPoolExecutor | None = None,
    ) -> None:
        self.model, self.parameters, self._pool = model, parameters, pool
        self.states = [new_state(model, seed, stream) for stream in range(threads)]
        offerings = encoding.problem.offerings
        courses = [offerings[key].cohorts[0].course for key in encoding.offerings]
        self._course_of = np.unique(courses, return_inverse=True)[1]
        self._course_sizes = np.bincount(self._course_of[model.lessons["offering"]])
        self._dealer = np.random.default_rng(seed)
        self._everything = np.ones(len(courses), np.bool_)
        self._joined: Encoded | None = None
        self._steps_counted = 0
        self._recent_scores = np.zeros(threads)

    @property
    def current(self) -> Encoded:
        """Where the walk is, legal or not."""
        return self._joined or timetable_in(self.states[0])

    @property
    def leader(self) -> State | None:
        """The state that has seen the best legal timetable, if any has seen one."""
        found = [state for state in self.states if state.totals["best_step"][0] >= 0]
        return max(found, key=lambda state: state.totals["best_score"][0], default=None)

    @property
    def best(self) -> Encoded | None:
        """The best legal timetable so far."""
        state = self.leader
        return state and Encoded(state.best_starts.copy(), state.best_assigned.copy())

    @property
    def best_totals(self) -> BestTotals:
        state = self.leader
        assert state is not None
        return BestTotals(*(state.totals[f"best_{name}"].item() for name in BestTotals._fields))

    @property
    def on_target(self) -> bool:
        return self.leader is not None and self.best_totals.score >= self.parameters.target

    def start_from(self, timetable: Encoded) -> None:
        """Put every thread at a timetable. The best one so far is still remembered."""
        for state in self.states:
            lay_out(self.model, state, self.parameters.as_record(), *timetable)
            confine(self.model, state, self._everything)
        self._joined = None

    def sample(self) -> None:
        """Note how well each thread is doing, for `follow_the_best`."""
        for thread, state in enumerate(self.states):
            totals = state.totals[0]
            hours = totals["ticks"] * self.parameters.per_tick
            self._recent_scores[thread] += hours - totals["violations"] * _VIOLATION_HOURS

    def follow_the_best(self) -> None:
        """All go on from where the thread that has lately done best is."""
        best = self.states[int(self._recent_scores.argmax())]
        self._recent_scores[:] = 0
        for state in self.states:
            state.accounts["penalty"] = best.accounts["penalty"]
        self.start_from(timetable_in(best))

    @contextmanager
    def excursion(self) -> Iterator[None]:
        """Afterwards the walk is where it was, and only the best timetable is remembered."""
        timetable = self.current
        penalties = [state.accounts["penalty"].copy() for state in self.states]
        yield
        self.start_from(timetable)
        for state, saved in zip(self.states, penalties, strict=True):
            state.accounts["penalty"] = saved

    def turn(self, steps: int, together: bool = False) -> int:
        """Let each thread try about `steps` moves. Returns how many all have tried."""
        threads = len(self.states)
        if together and 1 < threads <= len(self._course_sizes):
            owners, timetable = self._deal(threads), self.current
            self._work([_Restart(timetable, owners == thread) for thread in range(threads)], steps)
            self._joined = self._join(owners)
        else:
            restart = _Restart(self._joined, self._everything) if self._joined else None
            self._work([restart] * threads, steps)
            self._joined = None
        before = self._steps_counted
        self._steps_counted = sum(int(state.totals["steps"][0]) for state in self.states)
        return self._steps_counted - before

    def _deal(self, threads: int) -> Array:
        """By offering, the thread that may move it. Each course goes to the least loaded."""
        owners, loads = np.zeros(len(self._course_sizes), np.int64), [0] * threads
        for course in self._dealer.permutation(len(self._course_sizes)):
            owners[course] = loads.index(min(loads))
            loads[owners[course]] += self._course_sizes[course]
        return owners[self._course_of]

    def _join(self, owners: Array) -> Encoded:
        """Each offering as the thread that owned it left it."""

        def pick(by_thread: list[Array], offerings: Array) -> Array:
            return np.stack(by_thread)[owners[offerings], np.arange(len(offerings))]

        return Encoded(
            starts=pick([state.starts for state in self.states], self.model.lessons["offering"]),
            assigned=pick(
                [state.assigned for state in self.states], self.model.demands["offering"]
            ),
        )

    def _work(self, restarts: list[_Restart | None], steps: int) -> None:
        record = self.parameters.as_record()

        def work(thread: int) -> None:
            state = self.states[thread]
            if restart := restarts[thread]:
                confine(self.model, state, restart.allowed)
                lay_out(self.model, state, record, *restart.timetable)
            anneal(self.model, state, record, steps)

        others = []
        for thread in range(1, len(self.states)):
            assert self._pool is not None
            others.append(self._pool.submit(work, thread))
        work(0)
        for other in others:
            other.result()
