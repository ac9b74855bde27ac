"""The CP-SAT variables that a rule may constrain. `solver.exact.timetable_model` provides them.

It is only a protocol, so that checking a timetable never loads OR-Tools.
"""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Protocol

from solver.model import Lesson, Problem, Professor, Resource
from solver.rules.rows import Who

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr


class Variables(Protocol):
    """The true-or-false variables of some offerings. A slot or lesson that cannot be used may
    have none."""

    problem: Problem
    model: "CpModel"

    @property
    def is_open(self) -> Mapping[str, "IntVar | int"]:
        """By offering: whether it is in the timetable. It is 1 for one that cannot close."""

    @property
    def lessons(self) -> Mapping[str, Mapping[Lesson, "IntVar"]]:
        """By offering: whether it has each possible lesson."""

    @property
    def at(self) -> Mapping[str, Mapping[int, "IntVar"]]:
        """By offering: whether it holds each slot."""

    @property
    def choices(self) -> Mapping[str, Sequence[Mapping[Resource, "IntVar"]]]:
        """By offering, for each demand that is a choice: whether each candidate is chosen."""

    @property
    def users(self) -> Mapping[Resource, Mapping[str, "IntVar | int"]]:
        """By resource: whether each offering that could use it does. A fixed use is the
        offering's `is_open`."""

    def professors(self) -> Iterator[tuple[Resource, Professor]]:
        """The professors who could teach any of the offerings."""

    def is_in_half(self, offering: str, half: int) -> "LinearExpr":
        """Whether an offering with a regime is in that half."""

    def bookings(self, resource: Resource) -> Sequence[Mapping[int, Sequence["IntVar"]]]:
        """For each kind of week that differs for a resource, and by slot: whether each offering
        that could hold it then does."""

    def day_hours(self, resource: Resource) -> Sequence[Mapping[int, "LinearExpr"]]:
        """For each of those weeks, and by day on which it could have any: its classes' hours."""

    def teaching_hours(self) -> "LinearExpr":
        """The teaching hours of the offerings that are open."""

    def applies(self, rule: Any, who: Who) -> bool:
        """Whether to add a rule's limit on `who`. Explanations switch limits off, one by one, to
        find those that matter."""

    def bend(self, rule: Any, who: Who, most: int = 1, slot: int | None = None) -> "IntVar | int":
        """How far a limit may be passed, in one slot or as a whole. It is 0 except while an
        explanation looks for the smallest change."""
