"""How much of a run is left."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class Budget:
    """Seconds always cap a run. With a step budget, steps pace it, so that it can be replayed."""

    def __init__(
        self, seconds: float, steps: int | None = None, stop: Callable[[], bool] | None = None
    ) -> None:
        self.seconds, self.steps = seconds, steps
        self.steps_taken = 0
        self.stopped = False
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
        """The time spent in this block does not count."""
        began = time.monotonic()
        yield
        self._started += time.monotonic() - began

    def interrupted(self) -> bool:
        """Whether time is up, or the caller wants an answer now."""
        self.stopped = self.stopped or bool(self._stop and self._stop())
        return self.stopped or self.elapsed >= self.seconds
