"""How much of a run is left."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

Answer = TypeVar("Answer")


class Budget:
    """The time and the steps that a run may take. Seconds always cap it. If it has a budget of
    steps, those pace it, so that it can be replayed."""

    def __init__(
        self, seconds: float, steps: int | None = None, stop: Callable[[], bool] | None = None
    ) -> None:
        self.seconds, self.steps = seconds, steps
        self.steps_taken = 0
        self._stopped = False
        self._stop = stop
        self._started = time.monotonic()

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    @property
    def seconds_left(self) -> float:
        return 0.0 if self.interrupted() else self.seconds - self.elapsed

    @property
    def used(self) -> float:
        """The share that is spent, from 0 to 1."""
        if self.interrupted():
            return 1.0
        share = self.steps_taken / self.steps if self.steps else self.elapsed / self.seconds
        return min(share, 1)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Leave the time spent in this block out of the count."""
        began = time.monotonic()
        yield
        self._started += time.monotonic() - began

    def interrupted(self) -> bool:
        """Whether time is up, or the caller wants an answer now."""
        self._stopped = self._stopped or bool(self._stop and self._stop())
        return self._stopped or self.elapsed >= self.seconds


def wait_for(work: Callable[[], Answer], budget: Budget, interrupt: Callable[[], object]) -> Answer:
    """Run a library's solver on another thread, so that this one can watch the budget."""
    with ThreadPoolExecutor(1) as pool:
        working = pool.submit(work)
        while not wait([working], timeout=0.02).done:
            if budget.interrupted():
                interrupt()
    return working.result()
