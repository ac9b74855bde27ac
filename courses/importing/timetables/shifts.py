"""When a new cohort, and each of its classes, may meet, going by when they did."""

from collections import Counter
from typing import NamedTuple

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from courses.importing.timetables.layouts.times import part_of_day
from courses.importing.timetables.week import days_like, part_labels
from courses.models.times_and_breaks import Clock, day_name
from solver.model import SATURDAY, mask_of, minute_of


class _DayPart(NamedTuple):
    """Such as weekday evenings, or Saturday morning."""

    first_day: int
    part: str


def _stretch(clock: Clock, day: int, n: int) -> _DayPart:
    return _DayPart(min(days_like(day)), part_of_day(minute_of(clock.times[n][0])))


def _slots_of(clock: Clock, stretches: set[_DayPart]) -> int:
    cells = clock.week.cells(clock.open_slots)
    return mask_of(clock.week.slot(*cell) for cell in cells if _stretch(clock, *cell) in stretches)


class Shift(NamedTuple):
    name: str
    slots: int
    usual_slots: int
    """Those of the stretches in which a good share of the cohort's lessons are."""

    def closed_to(self, clock: Clock, slots: int) -> int:
        """An evening cohort's afternoon internship must not open the afternoon to its other
        classes. Outside the usual slots, a class may meet in the stretches in which it did. Where
        it had one slot only, such as the last before the evening, it keeps that time."""
        cells = clock.week.cells(slots)
        used = Counter(_stretch(clock, *cell) for cell in cells)
        own = mask_of(clock.week.slot(like, n) for day, n in cells for like in days_like(day))
        own |= _slots_of(clock, {stretch for stretch, count in used.items() if count > 1})
        return self.slots & ~self.usual_slots & ~own


def shift_for(clock: Clock, classes: list[int]) -> Shift:
    """`classes` are the slots of each of the cohort's."""
    used = Counter(
        stretch
        for slots in classes
        for stretch in {_stretch(clock, *cell) for cell in clock.week.cells(slots)}
    )
    most = max(used.values())
    usual = {stretch for stretch, count in used.items() if 3 * count > 2 * most}
    order = list(part_labels())
    in_order = sorted(used, key=lambda one: (one.first_day, order.index(one.part)))
    name = capfirst(" + ".join(map(_name, in_order)).lower())
    return Shift(name, _slots_of(clock, set(used)), _slots_of(clock, usual))


def _name(stretch: _DayPart) -> str:
    part = part_labels()[stretch.part]
    if stretch.first_day < SATURDAY:
        return part
    return _("%(day)s %(part)s") % {"day": day_name(stretch.first_day), "part": part}
