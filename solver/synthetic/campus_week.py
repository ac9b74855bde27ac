"""The demo's week: five evenings, and a Saturday morning."""

from solver.model import SATURDAY, SlotTime, Week, lesson_mask, minute_of, union

_MORNING = ("08:00", "08:50", "10:00", "10:50")
_EVENING = ("19:00", "19:50", "21:00", "21:50")
WEEK = Week(
    slots_per_day=8,
    breaks=frozenset({2, 4, 6}),
    shift_starts=frozenset({4}),
    clock=tuple(SlotTime(start, start + 50) for start in map(minute_of, _MORNING + _EVENING)),
    rest_hours=11,
)
"""With this week's rest, nobody who teaches late on Friday can teach early on Saturday."""


def evening(day: int) -> int:
    return lesson_mask(WEEK.slot(day, len(_MORNING)), len(_EVENING))


EVENINGS = union(map(evening, range(SATURDAY)))
SATURDAY_MORNING = lesson_mask(WEEK.slot(SATURDAY, 0), len(_MORNING))
