"""Threads that anneal side by side, in one of two ways.

*Together*, they share one timetable: each turn the courses are dealt out afresh, every thread
moves only its own, and the parts are joined. Two parts may then clash over a professor, which is a
fault like any other. This multiplies the moves, at the price of some noise.

*Apart*, each walks its own copy, and now and then all go on from the best one. With time to
spare, that gains more.
"""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

import numpy as np

from solver.jit import Array, records
from solver.search import layout
from solver.search.annealing import anneal, lay_out
from solver.search.model import Encoding, Genes, confine, new_state

MOST_FINE = 200
_FAULT_WORTH = 2.0
"""In hours, when threads that are at fault are compared."""


def new_goal(**values: object) -> Array:
    """By default nothing is scored and no move is barred."""
    goal = records(1, layout.GOAL)
    defaults = {
        "least_ticks": -(2**60),
        "least_own": -(2**60),
        "most_cost": 2**60,
        "least_fine": 1,
        "most_fine": MOST_FINE,
        "fine_growth": 1.05,
        "fine_decay": 0.992,
        "focus_share": 0.3,
    }
    for name, value in (defaults | values).items():
        goal[name] = value
    return goal


class Team:
    def __init__(
        self,
        encoding: Encoding,
        model: layout.Model,
        goal: Array,
        seed: int,
        threads: int,
        pool: ThreadPoolExecutor,
    ) -> None:
        self.model, self.goal, self._pool = model, goal, pool
        self.states = [new_state(model, seed, stream) for stream in range(threads)]
        offerings = encoding.problem.offerings
        courses = [offerings[key].cohorts[0].course for key in encoding.offerings]
        self._course = np.unique(courses, return_inverse=True)[1]
        self._sizes = np.bincount(self._course[model.lessons["offering"]])
        self._dealer = np.random.default_rng(seed)
        self._everything = np.ones(len(courses), np.bool_)
        self._merged: Genes | None = None
        self._counted = 0
        self._form = np.zeros(threads)

    @property
    def current(self) -> Genes:
        state = self.states[0]
        return self._merged or Genes(state.starts.copy(), state.professors.copy())

    @property
    def leader(self) -> layout.State | None:
        """The state that has seen the best legal timetable, if any has seen one."""
        found = [state for state in self.states if state.totals["best_step"][0] >= 0]
        return max(found, key=lambda state: state.totals["best_score"][0], default=None)

    @property
    def best(self) -> Genes | None:
        state = self.leader
        return state and Genes(state.best_starts.copy(), state.best_professors.copy())

    def best_total(self, name: str) -> Any:
        state = self.leader
        assert state is not None
        return state.totals[f"best_{name}"][0].item()

    @property
    def on_target(self) -> bool:
        return self.leader is not None and self.best_total("score") >= self.goal["target"][0]

    def start_from(self, genes: Genes) -> None:
        for state in self.states:
            lay_out(self.model, state, self.goal, *genes)
            confine(self.model, state, self._everything)
        self._merged = None

    def sample(self) -> None:
        """Note how well each thread is doing, for `follow_the_best`."""
        for i, state in enumerate(self.states):
            totals = state.totals[0]
            self._form[i] += (
                totals["ticks"] * self.goal["per_tick"][0] - totals["faults"] * _FAULT_WORTH
            )

    def follow_the_best(self) -> None:
        """All go on from where the thread that has lately done best is."""
        best = self.states[int(self._form.argmax())]
        self._form[:] = 0
        for state in self.states:
            state.accounts["fine"] = best.accounts["fine"]
        self.start_from(Genes(best.starts.copy(), best.professors.copy()))

    @contextmanager
    def excursion(self) -> Iterator[None]:
        """Afterwards the walk is where it was, and only the best timetable is remembered."""
        genes, fines = self.current, [state.accounts["fine"].copy() for state in self.states]
        yield
        self.start_from(genes)
        for state, saved in zip(self.states, fines, strict=True):
            state.accounts["fine"] = saved

    def turn(self, steps: int, together: bool) -> int:
        """Let each thread try about `steps` moves. Returns how many all have tried."""
        threads = len(self.states)
        if together and 1 < threads <= len(self._sizes):
            owner, genes = self._deal(threads), self.current
            self._work([(genes, owner == thread) for thread in range(threads)], steps)
            self._merged = Genes(
                _combine(
                    [state.starts for state in self.states], owner[self.model.lessons["offering"]]
                ),
                _combine([state.professors for state in self.states], owner),
            )
        else:
            self._work([self._merged and (self._merged, self._everything)] * threads, steps)
            self._merged = None
        before, self._counted = self._counted, sum(int(s.totals["steps"][0]) for s in self.states)
        return self._counted - before

    def _deal(self, threads: int) -> Array:
        """By offering, the thread that may move it."""
        hands, loads = np.zeros(len(self._sizes), np.int64), [0] * threads
        for course in self._dealer.permutation(len(self._sizes)):
            hands[course] = loads.index(min(loads))
            loads[hands[course]] += self._sizes[course]
        return hands[self._course]

    def _work(self, tasks: list[tuple[Genes, Array] | None], steps: int) -> None:
        def work(state: layout.State, task: tuple[Genes, Array] | None) -> None:
            if task:
                confine(self.model, state, task[1])
                lay_out(self.model, state, self.goal, *task[0])
            anneal(self.model, state, self.goal, steps)

        self.goal["halt"] = False
        others = [
            self._pool.submit(work, *job) for job in zip(self.states[1:], tasks[1:], strict=True)
        ]
        work(self.states[0], tasks[0])
        for other in others:
            other.result()


def _combine(parts: list[Array], owner: Array) -> Array:
    return np.stack(parts)[owner, np.arange(len(owner))]
