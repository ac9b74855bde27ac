"""The teaching week, its lessons, and sets of its slots.

Slot `day * slots_per_day + n` is the nth lesson time of a day, both from 0. A set of slots, or
*mask*, is an integer with those bits set.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NamedTuple

MAX_DAYS = 7
MAX_SLOTS = 128
"""The most slots that a whole week may have."""
LONGEST_LESSON = 32
SATURDAY = 5
MINUTES_A_DAY = 24 * 60
LONG_WAIT = 180
"""The minutes that make a wait long: more than any lunch, and about an afternoon."""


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


class SlotTime(NamedTuple):
    """When a slot starts and ends, in minutes after midnight."""

    start: int
    end: int


def clock_time(minute: int) -> str:
    """Write minutes after midnight as a time, such as "07:30"."""
    return f"{minute // 60:02}:{minute % 60:02}"


def minute_of(time: str) -> int:
    """Read a time such as "07:30" as minutes after midnight."""
    hours, minutes = time.split(":")
    return 60 * int(hours) + int(minutes)


def _can_take_different_days(days_of_lessons: Sequence[set[int]]) -> bool:
    """Whether each lesson can have one of its days to itself."""
    if not days_of_lessons:
        return True
    first, *others = days_of_lessons
    return any(_can_take_different_days([days - {day} for days in others]) for day in first)


@lru_cache(maxsize=2**14)
def _cut(mask: int, pair_starts: int) -> tuple[Lesson, ...]:
    """Cut slots into pairs and singles. It is cached, since many classes hold the same slots."""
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
    shift_starts: frozenset[int] = frozenset()
    """The slots of a day that start a shift. No lesson runs on into one."""
    clock: tuple[SlotTime, ...] = field(default=(), compare=False)
    """The times of each slot of a day, if known."""
    rest_hours: int = 0
    """The fewest hours between a professor's last class of one day and the first of the next. It
    needs the clock."""

    @cached_property
    def times(self) -> tuple[str, ...]:
        """When each slot of a day starts, if known."""
        return tuple(clock_time(time.start) for time in self.clock)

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
        return self._followed_by_none_of(self.breaks | self.shift_starts)

    @cached_property
    def _same_shift_follows(self) -> int:
        return self._followed_by_none_of(self.shift_starts)

    def _followed_by_none_of(self, barriers: frozenset[int]) -> int:
        return mask_of(
            self.slot(day, n - 1)
            for day in range(self.days)
            for n in range(1, self.slots_per_day)
            if n not in barriers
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
        """The slots where a lesson of this length could start, so as to lie inside a set. A pair
        spans no break. A longer lesson may, but it stays in one shift."""
        runs_on = self.pair_starts if length == 2 else self._same_shift_follows
        starts = mask
        for offset in range(1, length):
            starts &= (mask >> offset) & (runs_on >> (offset - 1))
        return starts

    def runs(self, mask: int) -> list[Lesson]:
        """Cut a set of slots into the longest lessons that it holds, whatever the breaks."""
        lessons: list[Lesson] = []
        for slot in slots_of(mask):
            if slot % self.slots_per_day and has_slot(mask, slot - 1):
                lessons[-1] = Lesson(lessons[-1].start, lessons[-1].length + 1)
            else:
                lessons.append(Lesson(slot, 1))
        return lessons

    def lessons(self, mask: int) -> list[Lesson]:
        """Cut a set of slots, from the left, into as many pairs as it holds, and singles."""
        return list(_cut(mask, self.starts_in(mask, 2)))

    def pair_count(self, mask: int) -> int:
        """The most pairs that fit in a set of slots without overlapping."""
        return sum(lesson.length == 2 for lesson in self.lessons(mask))

    def holds(self, mask: int, load: int) -> bool:
        """Whether a weekly load can be taught, in pairs, inside a set of slots."""
        return mask.bit_count() >= load and self.pair_count(mask) >= load // 2

    def holds_on_different_days(self, mask: int, lengths: Sequence[int]) -> bool:
        """Whether lessons of these lengths can lie inside a set of slots, no two on one day."""
        days = [set(self.by_day(self.starts_in(mask, length))) for length in lengths]
        return len(lengths) <= self.days and _can_take_different_days(sorted(days, key=len))

    def too_soon_after(self, slot: int) -> int:
        """The next day's slots that would cut short the rest of someone who teaches in this one."""
        day, n = divmod(slot, self.slots_per_day)
        if not self.rest_hours or day + 1 == self.days:
            return 0
        rested = self.clock[n].end + 60 * self.rest_hours - MINUTES_A_DAY
        return mask_of(
            self.slot(day + 1, early)
            for early, time in enumerate(self.clock)
            if time.start < rested
        )

    def is_long_wait(self, earlier: int, later: int) -> bool:
        """Whether someone with nothing between these two slots of one day idles for hours."""
        if not self.clock:
            return False
        before, after = (self.clock[slot % self.slots_per_day] for slot in (earlier, later))
        return after.start - before.end >= LONG_WAIT

    @property
    def has_long_waits(self) -> bool:
        """Whether a day is long enough to hold a long wait."""
        return self.is_long_wait(0, self.slots_per_day - 1)
