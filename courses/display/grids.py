"""Classes laid out on the week, for pages and for spreadsheets alike."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, ClassVar, NamedTuple

from courses.display.full_tiny_empty import is_empty, is_full
from courses.display.grid_groups import By, ClassGroup
from courses.models import Grade, ScheduledClass
from courses.models.times_and_breaks import Clock, day_name
from solver.model import KINDS_OF_WEEK, LONGEST_LESSON, Lesson, has_slot, union
from solver.text import fold

_SHORT_DAY = 6
"""A day with more slots than this shows only those in use."""
_FEWEST_ROWS_LEFT_OUT = 3
"""Fewer unused rows than this, between two that are used, are shown as the hole that they are."""


@dataclass
class Card:
    """One lesson, however long. Under the grid, it is a class's hours that take no slot."""

    item: ScheduledClass
    code: str
    first: int = 0
    length: int = 0
    row: int = 0
    start: str = ""
    end: str = ""
    lane: int = 0
    """Its place among the cards that are side by side, from 0."""
    marks: Any = None
    students: int | None = None
    """The class's size. Only planners are shown it, and only in a version that has students."""

    @property
    def is_full(self) -> bool:
        return self.students is not None and is_full(self.students, self.item.seats)

    @property
    def is_empty(self) -> bool:
        return self.students is not None and is_empty(self.students)


@dataclass
class Stack:
    """Cards whose times overlap, as those of two subgroups or halves may. Most hold one card."""

    kind: ClassVar[str] = "cards"
    cards: list[Card]

    @property
    def row(self) -> int:
        return min(card.row for card in self.cards)

    @property
    def length(self) -> int:
        return max(card.row + card.length for card in self.cards) - self.row

    @property
    def lanes(self) -> int:
        return 1 + max(card.lane for card in self.cards)


class EmptySlots(NamedTuple):
    """Slots with no class, of which there is something to say."""

    kind: str
    """Why they are empty: "closed" where the day has no such times, and "free" or "unavailable" for
    a room."""
    row: int
    length: int
    start: str
    end: str


class Day(NamedTuple):
    number: int
    name: str
    stacks: list[Stack]
    empty_slots: list[EmptySlots]
    cells: list[tuple[int, int, str]]
    """Each slot shown: its number, its row and its start."""

    @property
    def cards(self) -> list[Card]:
        return [card for stack in self.stacks for card in stack.cards]

    @property
    def pieces(self) -> list[Stack | EmptySlots]:
        """All that is drawn, earliest first."""
        return sorted([*self.stacks, *self.empty_slots], key=lambda piece: piece.row)

    @property
    def lanes(self) -> int:
        return max((stack.lanes for stack in self.stacks), default=1)


class TimeRow(NamedTuple):
    n: int
    row: int
    start: str
    end: str
    after_break: bool
    starts_shift: bool
    """Whether it starts a shift, or follows rows that were left out."""


class Band(NamedTuple):
    """Days that share a column of times. Saturday mornings have their own beside weekday evenings,
    where one column for both would leave half of the grid blank."""

    times: list[TimeRow]
    days: list[Day]


@dataclass
class Grid:
    title: str
    by: str
    bands: list[Band]
    """The parts of the week, side by side. There are none when every class is under the grid."""
    hours: int
    unscheduled: list[Card] = field(default_factory=list)
    note: str = ""

    @property
    def days(self) -> list[Day]:
        return [day for band in self.bands for day in band.days]

    @property
    def busy_days(self) -> list[int]:
        return [day.number for day in self.days if day.stacks]

    @property
    def rows(self) -> int:
        return max((len(band.times) for band in self.bands), default=0)

    @property
    def cards(self) -> list[Card]:
        return [*(card for day in self.days for card in day.cards), *self.unscheduled]


def lay_out(
    clock: Clock,
    classes: Iterable[ScheduledClass],
    title: str = "",
    by: str = "",
    codes: Mapping[str, str] | None = None,
    also: int = 0,
    unavailable: int = 0,
) -> Grid:
    """Lay classes out on the week, showing the slots of `also` even if they are empty. A room's
    grid shows the whole week, and says of each empty slot whether it is free or `unavailable`."""
    classes = list(classes)
    used = union(item.slots for item in classes)
    empty = {"closed": clock.closed_slots & ~used}
    if by == By.ROOM:
        also |= clock.open_slots
        empty["unavailable"] = clock.open_slots & unavailable & ~used
        empty["free"] = clock.open_slots & ~unavailable & ~used
    labelled = [(item, (codes or {}).get(item.uid, item.enrolment_code)) for item in classes]
    bands = []
    for days, open_slots in _days_by_band(clock, used):
        if times := _times(clock, (used | also) & open_slots, open_slots):
            bands.append(Band(times, [_day(clock, day, times, labelled, empty) for day in days]))
    unscheduled = [
        Card(item, code)
        for item, code in sorted(labelled, key=lambda pair: fold(pair[0].title))
        if item.unscheduled_hours and by != By.ROOM
    ]
    return Grid(title, by, bands, _hours(classes, by), unscheduled)


def _days_by_band(clock: Clock, used: int) -> list[tuple[list[int], int]]:
    """Each band's days and open slots. A day starts a band if it has no time in common with the
    days before it, and one that has no times at all is left out."""
    bands: list[tuple[list[int], int]] = []
    for day, slots in clock.week.by_day(clock.open_slots | used).items():
        if bands and _times_of_day(clock, slots) & _times_of_day(clock, bands[-1][1]):
            days, earlier = bands.pop()
            bands.append(([*days, day], earlier | slots))
        else:
            bands.append(([day], slots))
    return bands


def _times_of_day(clock: Clock, slots: int) -> set[int]:
    return {n for _day, n in clock.week.cells(slots)}


def _day(
    clock: Clock,
    day: int,
    times: Sequence[TimeRow],
    labelled: Iterable[tuple[ScheduledClass, str]],
    empty: Mapping[str, int],
) -> Day:
    """Lay out one day. `labelled` holds each class with the code to show for it."""
    cells = [(clock.week.slot(day, time.n), time.row, time.start) for time in times]
    rows = {slot: row for slot, row, _start in cells}
    cards = [
        Card(item, code, first, length, rows[first], *clock.span(first, length)[1:])
        for item, code in labelled
        for first, length in item.lessons
        if first in rows
    ]
    empty_slots = list(_empty_slots(clock, day, times, empty))
    return Day(day, day_name(day), stacks_of(cards), empty_slots, cells)


def _times(clock: Clock, slots: int, open_slots: int) -> list[TimeRow]:
    """The rows that show these slots. A shift that nobody on this grid has is left out."""
    week, used = clock.week, sorted(_times_of_day(clock, slots))
    whole_day = _times_of_day(clock, open_slots)
    shown = whole_day if used and len(whole_day) <= _SHORT_DAY else set(used)
    for earlier, later in pairwise(used):
        between = range(earlier + 1, later)
        if len(between) < _FEWEST_ROWS_LEFT_OUT:
            shown.update(between)
    return [
        TimeRow(
            n,
            row,
            *clock.times[n],
            after_break=row > 1 and n in week.breaks,
            starts_shift=row > 1 and (n in week.shift_starts or n - 1 not in shown),
        )
        for row, n in enumerate(sorted(shown), 1)
    ]


def stacks_of(cards: list[Card]) -> list[Stack]:
    """Stack one day's cards where they overlap, in the order of their subgroups and halves."""
    stacks: list[Stack] = []
    for card in sorted(cards, key=lambda card: card.row):
        if stacks and card.row < stacks[-1].row + stacks[-1].length:
            stacks[-1].cards.append(card)
        else:
            stacks.append(Stack([card]))
    for stack in stacks:
        stack.cards.sort(
            key=lambda card: (card.item.subgroup, card.item.half or 0, card.row, card.item.name)
        )
        lanes = [0] * len(stack.cards)
        for card in stack.cards:
            slots = Lesson(card.first, card.length).slots
            card.lane = next(n for n, busy in enumerate(lanes) if not busy & slots)
            lanes[card.lane] |= slots
    return stacks


def _empty_slots(
    clock: Clock, day: int, times: Sequence[TimeRow], empty: Mapping[str, int]
) -> Iterator[EmptySlots]:
    """Join a day's empty slots into runs no longer than a lesson. `empty` has them by kind."""
    for kind, slots in empty.items():
        runs: list[list[TimeRow]] = []
        for time in times if slots else ():
            if has_slot(slots, clock.week.slot(day, time.n)):
                follows = runs and runs[-1][-1].row == time.row - 1 and not time.starts_shift
                if follows and len(runs[-1]) < LONGEST_LESSON:
                    runs[-1].append(time)
                else:
                    runs.append([time])
        for run in runs:
            yield EmptySlots(kind, run[0].row, len(run), run[0].start, run[-1].end)


def _hours(classes: Sequence[ScheduledClass], by: str) -> int:
    """A grid's weekly hours. A room's are those in which it is used, in an average week, and a
    cohort's are those of its busiest subgroup."""
    if by == By.ROOM:
        return union(item.times for item in classes).bit_count() // len(KINDS_OF_WEEK)
    hours: Counter[str] = Counter()
    for item in classes:
        hours[item.subgroup if by == By.COHORT else ""] += item.hours
    return hours.pop("", 0) + max(hours.values(), default=0)


def grade_grid(clock: Clock, grade: Grade, classes: Iterable[ScheduledClass]) -> Grid:
    taken = (item for item in classes if item.uid in grade.classes)
    return lay_out(clock, taken, str(grade), "student", codes=grade.code_labels)


def group_grid(clock: Clock, group: ClassGroup, also: int = 0) -> Grid:
    grid = lay_out(
        clock, group.classes, group.title, group.by, also=also, unavailable=group.unavailable
    )
    grid.note = group.note
    return grid
