"""Many cohorts on one screen: a line for each, and the week across.

A week of three shifts has too many slots for one line. So each shift in use has a board of its
own, with only the cohorts that meet in it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from django.utils.translation import gettext as _

from courses.display import wording
from courses.display.grid_groups import ClassGroup
from courses.display.grids import Card, Stack, stacks_of
from courses.models.times_and_breaks import Clock, day_name, short_day_name
from solver.model import SATURDAY, Lesson, has_slot, lesson_mask, slots_of, union
from solver.text import fold

MOST_CLASSES_AT_ONCE = 600
"""The most classes that the grid of all courses shows. A larger college has no such grid."""
_SHORT_SHIFT = 6
"""A shift with more slots than this shows only the times in use."""
_DENSITIES = {"roomy": 7, "snug": 9, "dense": 11, "crowded": 24}
"""The most lines that fit with each size of card, counting a board's heading as one."""


class Column(NamedTuple):
    slot: int
    number: int
    """Its place in the day, from 1."""
    start: str
    after_break: bool


class BoardDay(NamedTuple):
    """The slots of one day that a board shows."""

    name: str
    short_name: str
    columns: list[Column]
    is_idle: bool
    """Whether no cohort of the board meets on it. It is then drawn narrow."""


class Line(NamedTuple):
    cohort: ClassGroup
    days: list[tuple[BoardDay, list[Stack]]]
    """Each day with the cohort's cards. A card's `row` is the number of its first column."""

    @property
    def stacks(self) -> list[Stack]:
        return [stack for _day, stacks in self.days for stack in stacks]

    @property
    def cards(self) -> list[Card]:
        return [card for stack in self.stacks for card in stack.cards]

    @property
    def lanes(self) -> int:
        """The most lessons that it has at once."""
        return max(stack.lanes for stack in self.stacks)


class Board(NamedTuple):
    times: str
    days: list[BoardDay]
    lines: list[Line]


@dataclass
class MasterGrid:
    boards: list[Board]
    """A board for each shift in use, the busiest first."""
    unscheduled: list[Card]

    @property
    def density(self) -> str:
        """The size of card, as `master.css` names it, at which it all fits a laptop's screen. What
        would fit at no size is "dense", and scrolls."""
        height = sum(1 + sum(line.lanes for line in board.lines) for board in self.boards)
        height += bool(self.unscheduled)
        return next((name for name, most in _DENSITIES.items() if height <= most), "dense")

    @property
    def cards(self) -> list[Card]:
        placed = (card for board in self.boards for line in board.lines for card in line.cards)
        return [*placed, *self.unscheduled]


def master_grid(clock: Clock, cohorts: Sequence[ClassGroup], also: int = 0) -> MasterGrid:
    """Lay cohorts out. The slots of `also`, where cards could go, are shown even on an idle day."""
    classes = {item.uid: item for cohort in cohorts for item in cohort.classes}.values()
    lessons = [lesson for item in classes for lesson in item.lessons]
    boards = []
    waiting = union(1 << lesson.start for lesson in lessons)
    for shift in sorted(_shifts(clock), key=lambda shift: -len(_starting_in(shift, lessons))):
        if starts := shift & waiting:
            starts |= _weekend_guests(clock, cohorts, starts, waiting & ~starts)
            waiting &= ~starts
            boards.append(_board(clock, cohorts, shift, starts, also))
    unscheduled = [
        Card(item, item.enrolment_code)
        for item in sorted(classes, key=lambda item: (item.cohort_names, fold(item.title)))
        if item.unscheduled_hours
    ]
    return MasterGrid(boards, unscheduled)


def _shifts(clock: Clock) -> list[int]:
    """Each shift's slots in the whole week. A pause as long as a lunch divides two, even in a term
    that has not marked it."""
    starts = {start for _end, start in clock.shift_changes}
    firsts = [n for n, (start, _end) in enumerate(clock.times) if start in starts]
    return [
        union(lesson_mask(clock.week.slot(day, first), end - first) for day in range(clock.days))
        for first, end in pairwise([0, *firsts, len(clock.times)])
    ]


def _starting_in(slots: int, lessons: Sequence[Lesson]) -> list[Lesson]:
    return [lesson for lesson in lessons if has_slot(slots, lesson.start)]


def _lessons(cohort: ClassGroup, starts: int) -> list[Lesson]:
    return _starting_in(starts, [lesson for item in cohort.classes for lesson in item.lessons])


def _weekend_guests(clock: Clock, cohorts: Sequence[ClassGroup], starts: int, others: int) -> int:
    """Where other shifts' lessons start that can share the board of the lessons at `starts`. An
    evening course's Saturday morning takes the place of its idle Saturday evening."""
    absent = [cohort for cohort in cohorts if not _lessons(cohort, starts)]
    guests = 0
    for day in range(SATURDAY, clock.days):
        slots = clock.week.day_mask(day)
        for shift in _shifts(clock):
            found = others & shift & slots
            if not (starts | guests) & slots and not any(_lessons(one, found) for one in absent):
                guests |= found
    return guests


def _board(
    clock: Clock, cohorts: Sequence[ClassGroup], shift: int, starts: int, also: int
) -> Board:
    """The board of the lessons that begin at `starts`."""
    week = clock.week
    present = [cohort for cohort in cohorts if _lessons(cohort, starts)]
    used = union(lesson.slots for cohort in present for lesson in _lessons(cohort, starts))
    times = [n for day, n in week.cells(shift) if day == 0]
    if len(times) > _SHORT_SHIFT:
        in_use = [n for _day, n in week.cells(used & shift)]
        times = list(range(min(in_use), max(in_use) + 1))
    days = []
    for day in range(clock.days):
        busy = used & week.day_mask(day)
        usual = lesson_mask(week.slot(day, times[0]), len(times)) & clock.open_slots
        is_guest = busy and not busy & shift
        shown = busy if is_guest else busy | usual
        if busy or usual & also or (usual and day < SATURDAY):
            days.append(_day(clock, day, shown, is_idle=not busy))
    span = f"{clock.times[times[0]][0]}–{clock.times[times[-1]][1]}"
    return Board(span, days, [_line(clock, cohort, days, starts) for cohort in present])


def _day(clock: Clock, day: int, slots: int, is_idle: bool) -> BoardDay:
    """A day with a column for every slot from the first of `slots` to the last."""
    shown, columns = list(slots_of(slots)), []
    for number, slot in enumerate(range(shown[0], shown[-1] + 1), 1):
        n = slot % len(clock.times)
        columns.append(Column(slot, number, clock.times[n][0], number > 1 and n in clock.breaks))
    return BoardDay(day_name(day), short_day_name(day), columns, is_idle)


def _line(clock: Clock, cohort: ClassGroup, days: list[BoardDay], starts: int) -> Line:
    filled = []
    for day in days:
        numbers = {column.slot: column.number for column in day.columns}
        cards = [
            Card(
                item, item.enrolment_code, *lesson, numbers[lesson.start], *clock.span(*lesson)[1:]
            )
            for item in cohort.classes
            for lesson in _starting_in(starts, item.lessons)
            if lesson.start in numbers
        ]
        filled.append((day, stacks_of(cards)))
    return Line(cohort, filled)


def card_text(card: Card, day: str) -> str:
    """All that a small card has no room for, as its tooltip and for screen readers."""
    item, marks = card.item, card.marks
    lines = [
        f"{item.title} ({card.code})",
        item.audience,
        f"{day} {card.start}–{card.end}" if card.length else wording.unscheduled(item),
        item.half_label,
        item.professor_label,
        item.room if card.length else "",
        "" if card.students is None else wording.class_size(card.students, item.seats),
    ]
    if marks:
        lines += [
            _("Time pinned") if marks.time_pinned else "",
            _("Professor pinned") if marks.professor_pinned else "",
            _("Room pinned") if marks.room_pinned else "",
            *(f"⚠ {warning}" for warning in marks.warnings),
        ]
    return "\n".join(filter(None, lines))
