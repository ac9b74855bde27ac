"""Repeat an action on a thread of its own."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress


@contextmanager
def repeating(
    action: Callable[[], object], seconds: float, despite: type[Exception]
) -> Iterator[None]:
    """Do the action at once, and then every so many seconds for as long as this is held. After an
    error of the type `despite`, it is simply tried again the next time."""
    done = threading.Event()

    def repeat() -> None:
        while True:
            with suppress(despite):
                action()
            if done.wait(seconds):
                return

    thread = threading.Thread(target=repeat, daemon=True)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()
