"""Many students reading their week. One thread and bare sockets, since whatever the readers cost
is taken from the server's cores."""

import asyncio
import random
import time
from contextlib import closing
from statistics import quantiles
from typing import NamedTuple
from urllib.parse import urlsplit

_PATIENCE_SECONDS = 30
"""A view that takes longer has failed."""


class Outcome(NamedTuple):
    times: list[float]
    """For each view that succeeded, the seconds from when it was due to its last byte."""
    failures: int
    seconds: float
    """From the start to the last answer."""

    @property
    def rate(self) -> float:
        return len(self.times) / self.seconds

    @property
    def percentile_95(self) -> float:
        return quantiles(self.times, n=20)[-1] if len(self.times) > 1 else float("nan")


async def _gets_week(site: str, session: str) -> bool:
    address = urlsplit(site)
    reader, writer = await asyncio.open_connection(address.hostname, address.port)
    with closing(writer):
        headers = f"Host: {address.netloc}\r\nCookie: sessionid={session}\r\nConnection: close"
        writer.write(f"GET /me/ HTTP/1.1\r\n{headers}\r\n\r\n".encode())
        answer = await reader.read()
    return answer.startswith(b"HTTP/1.1 200") and b'id="answer"' in answer


async def _view(site: str, session: str, due: float) -> float | None:
    """The time that a view took, or None for any answer but the student's week."""
    try:
        succeeded = await asyncio.wait_for(_gets_week(site, session), _PATIENCE_SECONDS)
    except OSError:  # a timeout is one too
        return None
    return time.perf_counter() - due if succeeded else None


def read_weeks(site: str, sessions: list[str], rate: int, seconds: int) -> Outcome:
    """Ask for `rate` views a second, at random moments, with the students taking turns.

    A view is sent when it is due, whether or not earlier ones were answered, so a slow server
    does not lighten its own load.
    """
    dice = random.Random(0)
    moments = sorted(dice.uniform(0, seconds) for _ in range(rate * seconds))

    async def offer() -> Outcome:
        began, views = time.perf_counter(), []
        for number, moment in enumerate(moments):
            due = began + moment
            await asyncio.sleep(due - time.perf_counter())
            views.append(asyncio.create_task(_view(site, sessions[number % len(sessions)], due)))
        answers = await asyncio.gather(*views)
        times = [answer for answer in answers if answer is not None]
        return Outcome(times, len(answers) - len(times), time.perf_counter() - began)

    return asyncio.run(offer())
