"""What a search gives back."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import StrEnum

from solver.model import Comfort, Grades, Timetable
from solver.model.findings import Finding
from solver.text import Message


class Status(StrEnum):
    OPTIMAL = "optimal"
    """The hours equal the bound, so no timetable is better."""
    FEASIBLE = "feasible"
    INFEASIBLE = "infeasible"
    """It is proved that no timetable exists."""
    UNKNOWN = "unknown"
    """Nothing was found in the time, and nothing was proved."""


@dataclass(frozen=True, kw_only=True)
class Result:
    """The best timetable found and its grades, or the reasons why there is none."""

    status: Status
    timetable: Timetable = field(default_factory=dict)
    grades: Grades = field(default_factory=dict)
    hours: int = 0
    bound: int = 0
    """A proved upper limit: no legal timetable gives more hours."""
    teaching_hours: int = 0
    """What the open classes cost: the sum of their loads times their professors."""
    own_cohort: int = 0
    comfort: Comfort = field(default_factory=Comfort)
    seconds: float = 0.0
    reasons: tuple[Finding, ...] = ()
    """Why there is no timetable."""
    notes: tuple[Message, ...] = ()
    """What else the reader should know of how the result was reached."""

    @property
    def found(self) -> bool:
        """Whether there is a timetable."""
        return self.status in (Status.OPTIMAL, Status.FEASIBLE)


class Stage(StrEnum):
    FIRST = "first"
    """Looking for a first legal timetable."""
    HOURS = "hours"
    TEACHING_HOURS = "teaching_hours"
    OWN_COHORT = "own_cohort"
    COMFORT = "comfort"
    DIAGNOSIS = "diagnosis"


@dataclass(frozen=True)
class Progress:
    """How a run is going. `solve` passes one to `on_progress` about ten times a second."""

    stage: Stage
    seconds: float
    hours: int | None
    """The hours of the best legal timetable so far, or None before the first. It is an estimate
    where seats run out."""
    bound: int
    timetable: Callable[[], Timetable | None]
    """Builds that timetable, for a caller who wants to save it."""
