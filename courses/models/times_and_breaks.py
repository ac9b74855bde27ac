"""The week as people see it: days and clock times."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple, Self

from django.utils.dates import WEEKDAYS
from django.utils.text import capfirst

from solver.model import SATURDAY, Lesson, SlotTime, Week, clock_time, mask_of, minute_of

FAGOC_EVENING = (("19:00", "19:50"), ("19:50", "20:40"), ("21:00", "21:50"), ("21:50", "22:40"))
SHORTEST_BREAK = 10
"""The minutes from which a new gap counts as a break. A shorter one is for changing rooms."""
SHORTEST_SHIFT_CHANGE = 60
"""The minutes from which a new gap ends a shift, as a lunch does. The user may correct both."""
_EVENING_END = 22 * 60 + 40

Times = tuple[tuple[str, str], ...]


class Gap(NamedTuple):
    """The time from the end of one slot to the start of the next."""

    start: str
    end: str

    @property
    def minutes(self) -> int:
        return minute_of(self.end) - minute_of(self.start)

    def __str__(self) -> str:
        return f"{self.start}–{self.end}"


def _boundaries(times: Times) -> dict[int, Gap]:
    """The gap before each slot of a day but the first, by that slot. It may last 0 minutes."""
    return {n: Gap(times[n - 1][1], times[n][0]) for n in range(1, len(times))}


def _gaps(times: Times) -> dict[int, Gap]:
    return {n: gap for n, gap in _boundaries(times).items() if gap.minutes}


def _invented_times(week: Week) -> Times:
    """Plausible times for a week that a problem file gives without any. The day ends as an evening
    does, and its lessons are shortened if there are too many for that."""
    if (week.slots_per_day, week.breaks) == (4, frozenset({2})):
        return FAGOC_EVENING
    pause = 10 if week.slots_per_day <= 32 else 1
    pauses = pause * len(week.breaks)
    length = min(50, (_EVENING_END - pauses) // week.slots_per_day)
    minute, times = _EVENING_END - length * week.slots_per_day - pauses, []
    for n in range(week.slots_per_day):
        minute += pause * (n in week.breaks)
        times.append((clock_time(minute), clock_time(minute + length)))
        minute += length
    return tuple(times)


def day_name(day: int) -> str:
    return capfirst(str(WEEKDAYS[day]))


def short_day_name(day: int) -> str:
    """A day's first three letters. Django's own abbreviation drops the accent of "Sáb"."""
    return day_name(day)[:3]


@dataclass(frozen=True)
class Clock:
    """A term's week: its days, the times of its slots, its breaks and its shifts.

    Two clocks are equal when they draw the same grid, so a draft can still be edited after a change
    to the shifts, the rest or the open times. The rules then judge it.
    """

    days: int = 6
    times: Times = FAGOC_EVENING
    """Each slot's start and end, as HH:MM."""
    breaks: frozenset[int] = frozenset({2})
    """The slots that follow a break. A pair of lessons spans any other gap."""
    shift_starts: frozenset[int] = field(default=frozenset(), compare=False)
    """The slots that start a shift. Each also follows a break."""
    rest_hours: int = field(default=0, compare=False)
    closed_slots: int = field(default=0, compare=False)
    """The times that a day does not have. No class is placed in them."""

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> Self:
        """Read a stored week. If it does not list its breaks, every gap is one."""
        times = tuple((start, end) for start, end in data["times"])
        breaks = data.get("breaks")
        return cls(
            data["days"],
            times,
            frozenset(_gaps(times) if breaks is None else breaks),
            frozenset(data.get("shift_starts", ())),
            data.get("rest_hours", 0),
            data.get("closed_slots", 0),
        )

    @classmethod
    def of(cls, week: Week) -> Self:
        """A problem's week, with its own times if it has any."""
        given = tuple((clock_time(start), clock_time(end)) for start, end in week.clock)
        times = given or _invented_times(week)
        return cls(week.days, times, week.breaks, week.shift_starts, week.rest_hours)

    def to_json(self) -> dict[str, Any]:
        """The week as it is stored. The keys are also the fields of the model `Week`."""
        return {
            "days": self.days,
            "times": [list(pair) for pair in self.times],
            "breaks": sorted(self.breaks),
            "shift_starts": sorted(self.shift_starts),
            "rest_hours": self.rest_hours,
            "closed_slots": self.closed_slots,
        }

    @property
    def open_slots(self) -> int:
        """The slots in which any class at all can meet. Grids grey out or omit the others."""
        return self.week.all_slots & ~self.closed_slots

    @cached_property
    def gaps(self) -> dict[Gap, bool]:
        """Each pause between two slots, and whether it is a break. A problem file may have put a
        break between two slots that touch."""
        boundaries = _boundaries(self.times).items()
        return {gap: n in self.breaks for n, gap in boundaries if gap.minutes or n in self.breaks}

    @cached_property
    def shift_changes(self) -> dict[Gap, bool]:
        """Each pause that is or could well be the end of a shift, and whether it is."""
        return {
            gap: n in self.shift_starts
            for n, gap in _boundaries(self.times).items()
            if gap.minutes >= SHORTEST_SHIFT_CHANGE or n in self.shift_starts
        }

    def changed_to(
        self,
        days: int,
        times: Times,
        breaks: Mapping[Gap, bool],
        shift_changes: Mapping[Gap, bool],
    ) -> "Clock":
        """This week with other days and times. The mappings tell which gaps are breaks, and which
        end a shift. Any other gap stays as it is, or if it is new, goes by its length."""
        breaks, shift_changes = {**self.gaps, **breaks}, {**self.shift_changes, **shift_changes}
        boundaries = _boundaries(times).items()
        shift_starts = frozenset(
            n
            for n, gap in boundaries
            if shift_changes.get(gap, gap.minutes >= SHORTEST_SHIFT_CHANGE)
        )
        after_breaks = (
            n for n, gap in boundaries if breaks.get(gap, gap.minutes >= SHORTEST_BREAK)
        )
        changed = Clock(
            days, times, shift_starts.union(after_breaks), shift_starts, self.rest_hours
        )
        return replace(changed, closed_slots=changed.carry(self.closed_slots, self))

    def open_days(self, n: int) -> frozenset[int] | None:
        """The days that have the nth time, or None if all do."""
        days = frozenset(day for day, time in self.week.cells(self.open_slots) if time == n)
        return None if len(days) == self.days else days

    def with_open_days(self, days_by_start: Mapping[str, frozenset[int] | None]) -> "Clock":
        """A copy in which these times have these `open_days`."""
        closed: list[int] = []
        for n, (start, _end) in enumerate(self.times):
            days = days_by_start.get(start, self.open_days(n))
            if days is not None:
                closed += (self.week.slot(day, n) for day in range(self.days) if day not in days)
        return replace(self, closed_slots=mask_of(closed))

    def weekday_shifts_added_to(self, old: "Clock") -> list[str]:
        """Stretches of the day, such as "08:00–11:40", that are new, lie far from the times that
        stay, and are open on some weekday. Whoever added them may have meant only Saturday."""
        firsts = [n for n, gap in _gaps(self.times).items() if gap.minutes >= SHORTEST_SHIFT_CHANGE]
        stretches = [range(*ends) for ends in pairwise([0, *firsts, len(self.times)])]
        new = [s for s in stretches if not any(self.week.times[n] in old.week.times for n in s)]
        if new == stretches:
            return []
        on_weekdays = {n for day, n in self.week.cells(self.open_slots) if day < SATURDAY}
        return [
            f"{self.times[stretch[0]][0]}–{self.times[stretch[-1]][1]}"
            for stretch in new
            if on_weekdays.intersection(stretch)
        ]

    @cached_property
    def week(self) -> Week:
        clock = tuple(SlotTime(minute_of(start), minute_of(end)) for start, end in self.times)
        return Week(self.days, len(clock), self.breaks, self.shift_starts, clock, self.rest_hours)

    def span(self, first: int, length: int) -> tuple[int, str, str]:
        """A lesson's day, start and end."""
        day, n = divmod(first, len(self.times))
        return day, self.times[n][0], self.times[n + length - 1][1]

    def describe(self, slots: int) -> str:
        """A set of slots in words, cut into pairs."""
        return self.describe_lessons(self.week.lessons(slots))

    def describe_lessons(self, lessons: Iterable[Lesson]) -> str:
        """Lessons in words, such as "Seg 19:00–20:40, Qua 21:00–22:40"."""
        spans = (self.span(*lesson) for lesson in lessons)
        return ", ".join(f"{short_day_name(day)} {start}–{end}" for day, start, end in spans)

    def carry(self, slots: int, source: "Clock") -> int:
        """Move a set of slots from the week `source` to this one. Slots go by their start time. One
        whose time was merely edited keeps its place, and one that no longer exists is dropped."""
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

    def carry_field(self, name: str | None, slots: int, source: "Clock") -> int:
        """Move the slots of a record's field of this name, in the way that suits that field."""
        return (self.carry_closed if name == "closed_slots" else self.carry)(slots, source)

    def carry_closed(self, slots: int, source: "Clock") -> int:
        """Move someone's closed slots as `carry` does, but keep a wholly closed day closed. Who
        cannot come on Saturdays cannot come at Saturday's new times either."""
        carried = self.carry(slots, source)
        if source == self or not slots:
            return carried
        for day, open_slots in source.week.by_day(source.open_slots).items():
            if day < self.days and not open_slots & ~slots:
                carried |= self.week.day_mask(day)
        return carried
