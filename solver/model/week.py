"""The teaching week, and sets of its slots.

Slot `day * slots_per_day + n` is the nth lesson time of a day, both from 0. A set of slots is
an integer with those bits set.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property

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
    return sum(1 << slot for slot in set(slots))


@dataclass(frozen=True)
class Week:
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
        return sum(self.day_mask(day) for day in range(SATURDAY, self.days))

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
        return bool(self.pair_starts & self.pair_starts >> 1)

    def slot(self, day: int, n: int) -> int:
        return day * self.slots_per_day + n

    def day_mask(self, day: int) -> int:
        return ((1 << self.slots_per_day) - 1) << self.slot(day, 0)

    def cells(self, mask: int) -> list[tuple[int, int]]:
        """A set of slots as (day, n) pairs."""
        return [divmod(slot, self.slots_per_day) for slot in slots_of(mask)]

    def pairs_in(self, mask: int) -> int:
        """The first slots of all pairs that lie inside a set."""
        return mask & mask >> 1 & self.pair_starts

    def lessons(self, mask: int) -> list[tuple[int, int]]:
        """Cut a set of slots into as many pairs as it holds, and singles: (first slot, length)."""
        lessons = []
        while mask:
            first = next(slots_of(mask))
            length = 2 if self.pairs_in(mask) >> first & 1 else 1
            lessons.append((first, length))
            mask &= ~lesson_mask(first, length)
        return lessons

    def pair_count(self, mask: int) -> int:
        return sum(length == 2 for _, length in self.lessons(mask))

    def holds(self, mask: int, load: int) -> bool:
        """Whether a weekly load can be taught, in pairs, inside a set of slots."""
        return mask.bit_count() >= load and self.pair_count(mask) >= load // 2


def lesson_mask(first: int, length: int) -> int:
    return ((1 << length) - 1) << first
