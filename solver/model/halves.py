"""Classes that meet in half of the weeks.

A term has four *kinds of week*: odd or even, in its first or its second half. A class with a
*regime* meets in two of them, and which two is its *half*.

A class's *times* are its set of slots, repeated for each kind of week in which it meets. They are
one integer, so two classes meet at once exactly if `a.times & b.times`.
"""

from collections.abc import Collection
from typing import Literal

from solver.model.week import MAX_SLOTS, union
from solver.text import Message, gettext_noop

Regime = Literal["quinzenal", "bimestral"]
"""A class meets in odd weeks (half 1) or even ones (half 2), or in the term's half 1 or 2."""
FORTNIGHTLY: Regime = "quinzenal"
HALF_TERM: Regime = "bimestral"
HALVES = (1, 2)
KINDS_OF_WEEK = range(4)
EVERY_WEEK = 0b1111
"""The set of all four kinds of week. Such a set has a bit for each."""

_WEEKS: dict[tuple[Regime | None, int | None], int] = {
    (FORTNIGHTLY, 1): 0b0101,
    (FORTNIGHTLY, 2): 0b1010,
    (HALF_TERM, 1): 0b0011,
    (HALF_TERM, 2): 0b1100,
}
_NAMES = {
    (FORTNIGHTLY, 1): gettext_noop("odd weeks"),
    (FORTNIGHTLY, 2): gettext_noop("even weeks"),
    (HALF_TERM, 1): gettext_noop("1st half-term"),
    (HALF_TERM, 2): gettext_noop("2nd half-term"),
}
_ONE_WEEK = (1 << MAX_SLOTS) - 1
_REPEATERS = [
    sum(1 << (kind * MAX_SLOTS) for kind in KINDS_OF_WEEK if weeks & (1 << kind))
    for weeks in range(EVERY_WEEK + 1)
]
"""By set of kinds of week: the number that copies a set of slots into each, by multiplying it."""


def kind_of_week(is_even: bool, is_in_second_half: bool) -> int:
    return 2 * is_in_second_half + is_even


def weeks_of(regime: Regime | None, half: int | None) -> int:
    """The kinds of week in which a class meets. Until it has its half, it might meet in any."""
    return _WEEKS.get((regime, half), EVERY_WEEK)


def distinct_weeks(regimes: Collection[Regime | None]) -> list[int]:
    """One of each kind of week that classes of these regimes can tell apart."""
    parities = (False, True) if FORTNIGHTLY in regimes else (False,)
    half_terms = (False, True) if HALF_TERM in regimes else (False,)
    return [kind_of_week(even, second) for second in half_terms for even in parities]


def meets_in(weeks: int, kind: int) -> bool:
    return bool(weeks & (1 << kind))


def slots_filled(grid_hours: int, regime: str | None) -> int:
    """The slots that a class fills. One that meets in half of the weeks fills twice as many."""
    return 2 * grid_hours if regime else grid_hours


def half_name(regime: Regime, half: int) -> Message:
    """The name of a half, such as "odd weeks"."""
    return Message(_NAMES[regime, half])


def other_half(half: int) -> int:
    return 2 if half == 1 else 1


def times_of(slots: int, weeks: int = EVERY_WEEK) -> int:
    """The times of a class that holds these slots in each of these kinds of week."""
    return slots * _REPEATERS[weeks]


def slots_in_week(times: int, kind: int) -> int:
    """The slots that some times hold in one kind of week."""
    return (times >> (kind * MAX_SLOTS)) & _ONE_WEEK


def slots_in_any_week(times: int) -> int:
    return union(slots_in_week(times, kind) for kind in KINDS_OF_WEEK)
