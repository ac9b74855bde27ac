"""The teaching week, its lessons, and sets of its slots.

Slot `day * slots_per_day + n` is the nth lesson time of a day, both from 0. A set of slots, or
*mask*, is an integer with those bits set.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

MAX_DAYS = 7
MAX_SLOTS_PER_DAY = 16
SATURDAY = 5


def slots_of(mask: int) -> Iterator[int]:
    """The slots in a set, earliest first."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


def mask_of(slots: Iterable[int]) -> int:
    """The set that holds these slots."""
    return sum(1 << slot for slot in set(slots))


def has_slot(mask: int, slot: int) -> bool:
    return bool(mask & (1 << slot))


def union(masks: Iterable[int]) -> int:
    """The slots that are in any of these sets."""
    slots = 0
    for mask in masks:
        slots |= mask
    return slots


def lesson_mask(start: int, length: int) -> int:
    """The set of `length` consecutive slots from `start`."""
    return ((1 << length) - 1) << start


class Lesson(NamedTuple):
    """One meeting of a class: consecutive slots of one day."""

    start: int
    length: int

    @property
    def slots(self) -> int:
        return lesson_mask(self.start, self.length)


@lru_cache(maxsize=2**14)
def _cut(mask: int, pair_starts: int) -> tuple[Lesson, ...]:
    """A college has thousands of classes, and few different sets of slots."""
    lessons = []
    while mask:
        start = next(slots_of(mask))
        lesson = Lesson(start, 2 if has_slot(pair_starts, start) else 1)
        lessons.append(lesson)
        mask &= ~lesson.slots
    return tuple(lessons)


@dataclass(frozen=True)
class Week:
    """The days and slots in which classes can meet. Day 0 is Monday."""

    days: int = 6
    slots_per_day: int = 4
    breaks: frozenset[int] = frozenset({2})
    """The slots of a day that follow a break."""
    times: tuple[str, ...] = field(default=(), compare=False)
    """When each slot of a day starts, if known. Only messages use them."""

    @property
    def size(self) -> int:
        return self.days * self.slots_per_day

    @property
    def all_slots(self) -> int:
        return (1 << self.size) - 1

    @property
    def weekend(self) -> int:
        return union(self.day_mask(day) for day in range(SATURDAY, self.days))

    @cached_property
    def pair_starts(self) -> int:
        """The slots that run into the next one with no break and no night between them."""
        return mask_of(
            self.slot(day, n - 1)
            for day in range(self.days)
            for n in range(1, self.slots_per_day)
            if n not in self.breaks
        )

    @property
    def pairs_overlap(self) -> bool:
        """Whether three or more slots run together somewhere."""
        return bool(self.pair_starts & (self.pair_starts >> 1))

    def slot(self, day: int, n: int) -> int:
        return day * self.slots_per_day + n

    def day_mask(self, day: int) -> int:
        return lesson_mask(self.slot(day, 0), self.slots_per_day)

    def by_day(self, mask: int) -> dict[int, int]:
        """A set of slots cut into days. Days with none of them are left out."""
        parts = {day: mask & self.day_mask(day) for day in range(self.days)}
        return {day: slots for day, slots in parts.items() if slots}

    def cells(self, mask: int) -> list[tuple[int, int]]:
        """A set of slots as (day, n) pairs."""
        return [divmod(slot, self.slots_per_day) for slot in slots_of(mask)]

    def starts_in(self, mask: int, length: int) -> int:
        """The slots where a lesson of this length could start, so as to lie inside a set and
        span no break."""
        starts = mask
        for offset in range(1, length):
            starts &= (mask >> offset) & (self.pair_starts >> (offset - 1))
        return starts

    def lessons(self, mask: int) -> list[Lesson]:
        """Cut a set of slots, from the left, into as many pairs as it holds, and singles."""
        return list(_cut(mask, self.starts_in(mask, 2)))

    def pair_count(self, mask: int) -> int:
        """The most pairs that fit in a set of slots without overlapping."""
        return sum(lesson.length == 2 for lesson in self.lessons(mask))

    def holds(self, mask: int, load: int) -> bool:
        """Whether a weekly load can be taught, in pairs, inside a set of slots."""
        return mask.bit_count() >= load and self.pair_count(mask) >= load // 2
