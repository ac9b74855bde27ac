"""Turn signals, such as Ctrl-C, into a request to stop that a command can act on in good order."""

import signal
import time
from typing import Self

_LOOK_EVERY = 0.05


class StopRequest:
    """Notes the given signals for as long as it is held.

    It is a plain flag, and not a `threading.Event`. A handler runs between two steps of the main
    thread, so setting an event would wait for ever if that thread had just taken the event's lock.
    """

    def __init__(self, *signals: signal.Signals) -> None:
        self._signals = signals
        self._is_made = False

    def __enter__(self) -> Self:
        self._handlers = {number: signal.signal(number, self._note) for number in self._signals}
        return self

    def __exit__(self, *error: object) -> None:
        for number, handler in self._handlers.items():
            signal.signal(number, handler)

    def _note(self, *_: object) -> None:
        self._is_made = True

    def is_made(self) -> bool:
        return self._is_made

    def wait(self, seconds: float) -> bool:
        """Sleep until the request is made, or for `seconds` at most. Returns whether it was."""
        deadline = time.monotonic() + seconds
        while not self._is_made and time.monotonic() < deadline:
            time.sleep(_LOOK_EVERY)
        return self._is_made
