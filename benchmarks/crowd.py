"""Many students reading their week. One thread and bare sockets, since whatever the readers cost
is taken from the server's cores."""

import asyncio
import random
import time
from urllib.parse import urlsplit


async def _view(site: str, session: str) -> float:
    """From connecting to the last byte. Any answer but the student's week is an error."""
    address, began = urlsplit(site), time.perf_counter()
    reader, writer = await asyncio.open_connection(address.hostname, address.port)
    headers = f"Host: {address.netloc}\r\nCookie: sessionid={session}\r\nConnection: close"
    writer.write(f"GET /me/ HTTP/1.1\r\n{headers}\r\n\r\n".encode())
    answer = await reader.read()
    writer.close()
    if not answer.startswith(b"HTTP/1.1 200") or b'id="answer"' not in answer:
        raise RuntimeError(f"not a student's week: {answer[:80]!r}")
    return time.perf_counter() - began


def read_weeks(site: str, sessions: list[str], views: int, pause: float) -> list[float]:
    """Each student waits `pause` seconds on average before each view. Gives every view's time."""

    async def student(number: int) -> list[float]:
        dice, times = random.Random(number), []
        for _ in range(views):
            await asyncio.sleep(dice.uniform(0, 2 * pause))
            times.append(await _view(site, sessions[number]))
        return times

    async def everyone() -> list[list[float]]:
        return await asyncio.gather(*map(student, range(len(sessions))))

    return [seconds for times in asyncio.run(everyone()) for seconds in times]
