"""Kernels for one slot of a resource that holds classes which meet in half of the weeks.

Each half of one regime meets each half of the other in some week. So the fullest week of a slot
has the weekly lessons, and the fuller half of each regime. That is the cell's `count`.

Here `cell` is a `CELL`, and `halves` the `HALF_CELL` of the same slot.
"""

from typing import Any

from solver.grades.halves import (
    EVEN_WEEKS,
    FIRST_HALF_TERM,
    HALF_CODES,
    ODD_WEEKS,
    SECOND_HALF_TERM,
    WEEKLY,
    other_half,
)
from solver.jit import Array, called, inlined

_EVERY_WEEK = 0b1111
_WEEKS = (_EVERY_WEEK, 0, 0b0101, 0b1010, 0b0011, 0b1100)
"""By half code: a bit for each kind of week in which such a class meets."""


@inlined
def has_room_for(halves: Any, half: int) -> bool:
    """Whether a further lesson of this half would leave the fullest week as it is."""
    return halves.count[other_half(half)] > halves.count[half]


@inlined
def add_to_half(cell: Any, halves: Any, lesson: int, half: int) -> bool:
    """Book a lesson. Returns whether the fullest week gains one, which the caller must count."""
    is_fuller = not has_room_for(halves, half)
    cell.halves += 1
    halves.count[half] += 1
    halves.lessons[half] ^= lesson + 1
    return is_fuller


@inlined
def take_from_half(cell: Any, halves: Any, lesson: int, half: int) -> bool:
    """Release a lesson. Returns whether the fullest week loses one."""
    cell.halves -= 1
    halves.count[half] -= 1
    halves.lessons[half] ^= lesson + 1
    return not has_room_for(halves, half)


@called
def change_booking(
    cells: Array, half_cells: Array, lesson: int, start: int, length: int, half: int
) -> int:
    """In one resource's cells, move a lesson from this half to the other. Returns the rise in
    violations."""
    rise = 0
    for slot in range(start, start + length):
        cell = cells[slot]
        rise -= max(cell.count - 1, 0)
        cell.count -= take_from_half(cell, half_cells[slot], lesson, half)
        cell.count += add_to_half(cell, half_cells[slot], lesson, other_half(half))
        rise += max(cell.count - 1, 0)
    return rise


@inlined
def second_halves(halves: Any) -> int:
    """The slot's lessons of half 2, combined as in a cell's `lessons`."""
    return halves.lessons[EVEN_WEEKS] ^ halves.lessons[SECOND_HALF_TERM]


@inlined
def _weekly_lessons(cell: Any, halves: Any) -> int:
    """The slot's weekly lessons, combined as in a cell's `lessons`."""
    first_halves = halves.lessons[ODD_WEEKS] ^ halves.lessons[FIRST_HALF_TERM]
    return cell.lessons ^ first_halves ^ second_halves(halves)


@inlined
def busy_weeks(cell: Any, halves: Any) -> int:
    """The kinds of week in which the slot has a lesson."""
    if not cell.halves:
        return _EVERY_WEEK if cell.lessons else 0
    weeks = _EVERY_WEEK if _weekly_lessons(cell, halves) else 0
    for half in range(ODD_WEEKS, HALF_CODES):
        weeks |= _WEEKS[half] if halves.count[half] else 0
    return weeks


@called
def rival_among_halves(cell: Any, halves: Any, lesson: int, half: int) -> int:
    """The lesson that meets at once with this one in a cell whose count is 2, or -1."""
    for code in range(ODD_WEEKS, HALF_CODES):
        if code == half and halves.count[code] == 2:
            return (halves.lessons[code] ^ (lesson + 1)) - 1
        if code != half and code != other_half(half) and halves.count[code] == 1:
            return halves.lessons[code] - 1
    return -1 if half == WEEKLY else _weekly_lessons(cell, halves) - 1
