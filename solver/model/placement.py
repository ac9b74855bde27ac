"""When, by whom and where an offering is taught."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple, Self

from solver.model.halves import Regime, times_of, weeks_of
from solver.model.week import Lesson, union


class _ProfessorAndSlots(NamedTuple):
    professor: str
    """The first of the professors; "" for a class that has lost its own."""
    slots: int
    """The mask of all the lessons; 0 for a class whose whole load takes no slot."""


class Placement(_ProfessorAndSlots):
    """A class's lessons, professors, room and half. See `Problem.place` and `Placement.of`.

    The library promises that a placement is the tuple `(professor, slots)`. So it is one, derived
    from the rest, which is reached by name only, as in `os.stat_result`. A program that builds
    the bare tuple gets no lessons; `solve` works them out if it is given one to repair.
    """

    lessons: tuple[Lesson, ...] = ()
    """The lessons, earliest first."""
    professors: tuple[str, ...] = ()
    room: str | None = None
    """A room that others use too. Without one, the class is in a room of its cohort's alone."""
    regime: Regime | None = None
    """Its offering's regime, if it meets in half of the weeks."""
    half: int | None = None
    """The half of the weeks in which it then meets: 1 or 2."""

    @classmethod
    def of(
        cls,
        lessons: Iterable[Lesson],
        professors: Iterable[str],
        room: str | None = None,
        regime: Regime | None = None,
        half: int | None = None,
    ) -> Self:
        lessons, professors = tuple(sorted(lessons)), tuple(professors)
        placement = cls(
            professor=professors[0] if professors else "",
            slots=union(lesson.slots for lesson in lessons),
        )
        vars(placement).update(
            lessons=lessons, professors=professors, room=room, regime=regime, half=half
        )
        return placement

    @property
    def weeks(self) -> int:
        """The kinds of week in which it meets: see `solver.model.halves`."""
        return weeks_of(self.regime, self.half)

    @property
    def times(self) -> int:
        """Its slots in those weeks. Use this, and not `slots`, to ask whether classes clash."""
        return times_of(self.slots, self.weeks)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a placement cannot be changed")

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Placement) and self.professors and other.professors:
            return vars(self) == vars(other)
        return super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other

    __hash__ = _ProfessorAndSlots.__hash__


Timetable = Mapping[str, Placement]
"""Each offering's placement, by its id. An offering that is absent is closed."""

Grades = Mapping[str, tuple[str, ...]]
"""The ids of the offerings that each student takes, by the student's id."""
