"""Cut a day into slots that fit the spans of time which a timetable names."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise

Times = tuple[int, int]
"""A start and an end, in minutes since midnight."""

USUAL_LENGTHS = (50, 60, 45, 55, 40)
LONGEST_SLOT = 75
_LONGEST_BREAK = 30


def overlap(one: Times, other: Times) -> int:
    return max(0, min(one[1], other[1]) - max(one[0], other[0]))


def fits(span: Times, slots: Sequence[Times]) -> bool:
    """Whether it starts when a slot does, and ends when one does."""
    return any(span[0] == start for start, _ in slots) and any(span[1] == end for _, end in slots)


def covered(span: Times, slots: Sequence[Times]) -> list[int]:
    """The slots that lie mostly inside the span, or else the nearest. Half inside counts only for
    the earlier one, so that a lesson does not grow."""
    inside = [n for n, (start, end) in enumerate(slots) if span[0] < (start + end) / 2 <= span[1]]
    return inside or [min(range(len(slots)), key=lambda n: abs(slots[n][0] - span[0]))]


def likely_length(spans: Iterable[Times]) -> int:
    """Of a slot: that of most short spans, or else the usual one that divides most long ones."""
    lengths = Counter(end - start for start, end in spans)
    short = [length for length, _count in lengths.most_common() if length <= LONGEST_SLOT]
    if short:
        return short[0]
    return max(
        USUAL_LENGTHS, key=lambda one: sum(n for size, n in lengths.items() if not size % one)
    )


def with_slots_for(spans: Counter[Times], slots: Sequence[Times], length: int) -> list[Times]:
    """These slots, and others where the spans reach beyond them. A week has one series of times,
    so of spans that overlap, the shorter and then the more frequent decide."""
    slots = sorted(slots)
    for span in sorted(spans, key=lambda s: (max(s[1] - s[0], LONGEST_SLOT), -spans[s], s)):
        edges = [edge for slot in slots if overlap(span, slot) for edge in slot]
        bounds = [span[0], *edges, span[1]]
        for start, end in zip(bounds[::2], bounds[1::2], strict=True):
            if not edges:
                slots += _cut_whole(start, end, length)
            elif (count := (end - start) // length) > 0:
                first = start if start == span[0] else end - count * length
                slots += _series(first, count, length)
        slots.sort()
    return slots


def _series(start: int, count: int, length: int) -> list[Times]:
    return [(start + n * length, start + (n + 1) * length) for n in range(count)]


def _cut_whole(start: int, end: int, length: int) -> list[Times]:
    """What a long lesson has left over is a break, after its first pairs."""
    count, spare = divmod(end - start, length)
    if end - start <= LONGEST_SLOT:
        return [(start, end)]
    if count > 2 and spare <= _LONGEST_BREAK:
        before = max(2, count // 2)
        after = count - before
        return _series(start, before, length) + _series(end - after * length, after, length)
    count = max(1, round((end - start) / length))
    return list(pairwise(start + (end - start) * n // count for n in range(count + 1)))
