"""The week as people see it: days and clock times."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from django.utils.dates import WEEKDAYS
from django.utils.text import capfirst

from solver.week import Week, mask_of

FAGOC_EVENING = (("19:00", "19:50"), ("19:50", "20:40"), ("21:00", "21:50"), ("21:50", "22:40"))


def day_name(day: int) -> str:
    return capfirst(str(WEEKDAYS[day]))


def short_day_name(day: int) -> str:
    """Django's own abbreviation drops the accent of "Sáb"."""
    return day_name(day)[:3]


@dataclass(frozen=True)
class Clock:
    days: int = 6
    times: tuple[tuple[str, str], ...] = FAGOC_EVENING
    """Each slot's start and end, as HH:MM. A gap between two is a break."""

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        return cls(data["days"], tuple((start, end) for start, end in data["times"]))

    @classmethod
    def invented_for(cls, week: Week) -> Self:
        """Plausible times for a week that a problem file gives without any."""
        if (week.slots_per_day, week.breaks) == (4, frozenset({2})):
            return cls(week.days)
        minute, times = max(22 * 60 + 40 - 50 * week.slots_per_day - 10 * len(week.breaks), 0), []
        for n in range(week.slots_per_day):
            minute += 10 * (n in week.breaks)
            times.append((_clock_time(minute), _clock_time(minute + 50)))
            minute += 50
        return cls(week.days, tuple(times))

    def to_json(self) -> dict[str, Any]:
        return {"days": self.days, "times": [list(pair) for pair in self.times]}

    @cached_property
    def week(self) -> Week:
        times = self.times
        breaks = frozenset(n for n in range(1, len(times)) if times[n][0] != times[n - 1][1])
        return Week(self.days, len(times), breaks, tuple(start for start, _ in times))

    def span(self, first: int, length: int) -> tuple[int, str, str]:
        """A lesson's day, start and end."""
        day, n = divmod(first, len(self.times))
        return day, self.times[n][0], self.times[n + length - 1][1]

    def describe(self, slots: int) -> str:
        spans = (self.span(*lesson) for lesson in self.week.lessons(slots))
        return ", ".join(f"{short_day_name(day)} {start}–{end}" for day, start, end in spans)

    def carry(self, slots: int, source: "Clock") -> int:
        """The same slots in this week. They go by their start time; one whose time was merely
        edited keeps its place, and one that no longer exists is dropped."""
        if source == self:
            return slots
        before, now = source.week.times, self.week.times
        places = {n: now.index(start) for n, start in enumerate(before) if start in now}
        if len(before) == len(now):
            places = {n: n for n in range(len(now)) if n not in places.values()} | places
        return mask_of(
            self.week.slot(day, places[n])
            for day, n in source.week.cells(slots)
            if day < self.days and n in places
        )


def _clock_time(minute: int) -> str:
    return f"{minute // 60:02}:{minute % 60:02}"
