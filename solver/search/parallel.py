"""Threads that anneal side by side, in one of two ways.

*Together*, they share one timetable: each turn the courses are dealt out afresh, every thread
moves only its own, and the parts are joined. Two parts may then clash over a professor, which is a
violation like any other. This multiplies the moves, at the price of some noise.

*Apart*, each walks its own copy, and now and then all go on from the best of each course. With
time to spare, that gains more.
"""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.grades.seats.arrays import Seats
from solver.jit import Array
from solver.search.annealing import anneal, lay_out
from solver.search.encoding.arrays import BUDGET, Model, State
from solver.search.encoding.timetables import Encoded, Encoding
from solver.search.parameters import SearchParameters
from solver.search.seats.journal import SeatJournal, new_journal
from solver.search.thread_state import confine, new_state, timetable_in

_VIOLATION_HOURS = 0.5
"""When threads are compared, a violation counts this much against each class of its resource."""
_REGROUP_EVERY = 0.02


class BestTotals(NamedTuple):
    """The totals of the best legal timetable that the threads have seen."""

    score: float
    ticks: int
    own: int
    cost: int


class ParallelAnnealer:
    """Anneals with a state for each thread. The caller's is the first; a `pool` runs the others."""

    def __init__(
        self,
        encoding: Encoding,
        model: Model,
        parameters: SearchParameters,
        seed: int,
        threads: int = 1,
        pool: ThreadPoolExecutor | None = None,
        seats: Seats | None = None,
    ) -> None:
        self.model, self.parameters, self._pool = model, parameters, pool
        self.states = [new_state(model, seed, stream) for stream in range(threads)]
        self.seats = [seats.copy() for _ in self.states] if seats else []
        self.journals = [new_journal(theirs) for theirs in self.seats]
        offerings = encoding.problem.offerings
        self._chooses_rooms = any(map(encoding.problem.chooses_room, offerings))
        courses = [offerings[key].cohorts[0].course for key in encoding.offerings]
        self._course_of = np.unique(courses, return_inverse=True)[1]
        self._course_sizes = np.bincount(self._course_of[model.lessons["offering"]])
        self._dealer = np.random.default_rng(seed)
        self._allowed = np.ones(len(courses), np.bool_)
        self._joined: Encoded | None = None
        self._steps_counted, self._regrouped_at = 0, 0.0
        self._recent_losses = np.zeros((threads, len(self._course_sizes)))

    @property
    def has_seats(self) -> bool:
        """Whether it knows who sits where."""
        return bool(self.seats)

    @property
    def _can_be_joined(self) -> bool:
        """Whether one timetable can be made of several threads' courses. Threads would give out
        the same seats, rooms or teaching hours, so where they choose those they work apart."""
        return not (self.has_seats or self._chooses_rooms or self.parameters.choice_share)

    @property
    def current(self) -> Encoded:
        """Where the walk is, legal or not."""
        return self._joined or timetable_in(self.states[0])

    @property
    def is_legal(self) -> bool:
        """Whether some thread is at a legal timetable now."""
        return any(state.totals["violations"][0] == 0 for state in self.states)

    @property
    def leader(self) -> State | None:
        """The state that has seen the best legal timetable, if any has seen one."""
        found = [state for state in self.states if state.totals["best_step"][0] >= 0]
        return max(found, key=lambda state: state.totals["best_score"][0], default=None)

    @property
    def best(self) -> Encoded | None:
        """The best legal timetable so far."""
        if (state := self.leader) is None:
            return None
        arrays = state.best_starts, state.best_assigned, state.best_halves
        return Encoded(*(array.copy() for array in arrays))

    @property
    def best_held(self) -> Array:
        """By wish, the option that it holds in the best timetable."""
        leader = self.leader
        (thread,) = (n for n, state in enumerate(self.states) if state is leader)
        return self.journals[thread].best.copy()

    @property
    def best_totals(self) -> BestTotals:
        state = self.leader
        assert state is not None
        return BestTotals(*(state.totals[f"best_{name}"].item() for name in BestTotals._fields))

    @property
    def on_target(self) -> bool:
        return self.leader is not None and self.best_totals.score >= self.parameters.target

    def leave_alone(self, offerings: Iterable[int]) -> None:
        """Keep all moves off these offerings, from the next start on."""
        self._allowed[list(offerings)] = False

    def start_from(self, timetable: Encoded, held: Array | None = None) -> None:
        """Put every thread at a timetable, and at some seats or else at its own. The best so far
        is still remembered."""
        for thread, state in enumerate(self.states):
            self._lay_out(thread, self.parameters.as_record(), timetable, held)
            confine(self.model, state, self._allowed)
        self._joined = None

    def _lay_out(self, thread: int, record: Array, timetable: Encoded, held: Array | None) -> None:
        if held is None and self.has_seats:
            held = self.seats[thread].wishes["option"].copy()
        lay_out(self.model, self.states[thread], *self._seating(thread), record, *timetable, held)

    def _seating(self, thread: int) -> tuple[Seats | None, SeatJournal | None]:
        return (self.seats[thread], self.journals[thread]) if self.has_seats else (None, None)

    def regroup_if_due(self, done: float) -> None:
        """Sample after a turn apart, and now and then regroup. `done` is how far the round is."""
        self.sample()
        if done < self._regrouped_at:  # another round has begun
            self._regrouped_at = 0.0
        if done > self._regrouped_at + _REGROUP_EVERY:
            self._regrouped_at = done
            self.regroup()

    def sample(self) -> None:
        """Note how well each thread is doing in each course, for `regroup`."""
        courses = len(self._course_sizes)
        of_demand = self._course_of[self.model.demands["offering"]]
        for thread, state in enumerate(self.states):
            losses = self._recent_losses[thread]
            if self.has_seats:  # only the sum is used
                losses[0] -= state.totals["ticks"][0] * self.parameters.per_tick
            else:
                lacking = state.standings["lacking_ticks"] * self.parameters.per_tick
                losses += np.bincount(self._course_of_profile, lacking, courses)
            costs = state.costs * self.parameters.per_cost
            losses += np.bincount(self._course_of, costs, courses)
            losses[0] += state.accounts[BUDGET]["violations"] * state.accounts[BUDGET]["penalty"]
            violations = state.accounts["violations"][state.assigned]
            losses += np.bincount(of_demand, violations * _VIOLATION_HOURS, courses)

    def regroup(self) -> None:
        """Put all threads at one timetable, which takes each course from the thread that has lately
        done best in it. If courses cannot be joined, it is the whole of the best thread's."""
        if not self._can_be_joined:
            thread = int(self._recent_losses.sum(axis=1).argmin())
            held = self.seats[thread].wishes["option"].copy() if self.has_seats else None
            for state in self.states:
                state.accounts["penalty"] = self.states[thread].accounts["penalty"]
            self.start_from(timetable_in(self.states[thread]), held)
        else:
            self.start_from(self._join(self._recent_losses.argmin(axis=0)[self._course_of]))
        self._recent_losses[:] = 0

    @cached_property
    def _course_of_profile(self) -> Array:
        """The course in which each profile has the most options."""
        profiles, options = self.model.students.profiles, self.model.students.options
        counts = np.zeros((len(profiles), len(self._course_sizes)), np.int32)
        np.add.at(counts, (options["profile"], self._course_of[options["offering"]]), 1)
        return counts.argmax(axis=1)

    @contextmanager
    def excursion(self) -> Iterator[None]:
        """Let the walk wander in this block. Afterwards it is back where it was, with the same
        penalties except the budget's, and only the best timetable is remembered."""
        timetable = self.current
        penalties = [state.accounts["penalty"][:BUDGET].copy() for state in self.states]
        yield
        self.start_from(timetable)
        for state, saved in zip(self.states, penalties, strict=True):
            state.accounts["penalty"][:BUDGET] = saved

    def turn(self, steps: int, together: bool = False) -> int:
        """Let each thread try about `steps` moves. Returns how many all have tried."""
        threads = len(self.states)
        if together and 1 < threads <= len(self._course_sizes) and self._can_be_joined:
            owners = self._deal(threads)
            self._work(steps, self.current, [self._allowed & (owners == n) for n in range(threads)])
            self._joined = self._join(owners)
        else:
            self._work(steps, self._joined, [self._allowed] * threads)
            self._joined = None
        before = self._steps_counted
        self._steps_counted = sum(int(state.totals["steps"][0]) for state in self.states)
        return self._steps_counted - before

    def _deal(self, threads: int) -> Array:
        """Deal each course to the least loaded thread. Returns the thread of each offering."""
        owners, loads = np.zeros(len(self._course_sizes), np.int64), [0] * threads
        for course in self._dealer.permutation(len(self._course_sizes)):
            owners[course] = loads.index(min(loads))
            loads[owners[course]] += self._course_sizes[course]
        return owners[self._course_of]

    def _join(self, owners: Array) -> Encoded:
        """Make one timetable, with each offering as the thread that owned it left it."""

        def pick(by_thread: list[Array], offerings: Array) -> Array:
            return np.stack(by_thread)[owners[offerings], np.arange(len(offerings))]

        parts = [timetable_in(state) for state in self.states]
        return Encoded(
            starts=pick([part.starts for part in parts], self.model.lessons["offering"]),
            assigned=pick([part.assigned for part in parts], self.model.demands["offering"]),
            halves=pick([part.halves for part in parts], np.arange(len(parts[0].halves))),
        )

    @property
    def _runs_choosing_kernel(self) -> bool:
        """Whether to run the version of `anneal` that can open and close classes.

        Each version takes a minute to compile. A college with optional classes and scarce seats
        needs this one for some stages, so it runs it in all, and is spared the other.
        """
        has_optional_classes = len(self.model.optional) > 0
        return self.parameters.choice_share > 0 or (self.has_seats and has_optional_classes)

    def _work(self, steps: int, start: Encoded | None, allowed: list[Array]) -> None:
        """Run all threads. Given a `start`, each goes there and may move its `allowed` classes."""
        record, chooses = self.parameters.as_record(), self._runs_choosing_kernel or None

        def work(thread: int) -> None:
            state = self.states[thread]
            if start:
                confine(self.model, state, allowed[thread])
                self._lay_out(thread, record, start, None)
            anneal(self.model, state, *self._seating(thread), chooses, record, steps)

        others = []
        for thread in range(1, len(self.states)):
            assert self._pool is not None
            others.append(self._pool.submit(work, thread))
        work(0)
        for other in others:
            other.result()
