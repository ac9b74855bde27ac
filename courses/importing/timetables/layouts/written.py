"""A lesson as a file states it, before any of its names is looked up."""

import re
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta
from typing import NamedTuple

from courses.importing import values, week_values
from courses.importing.changes import Fault
from courses.importing.timetables.layouts.cohort_names import CohortName
from courses.importing.timetables.layouts.halves import Half
from courses.importing.timetables.layouts.times import Meeting

_NOTHING = re.compile(r"[-–—_*.\s]*")


class Named(NamedTuple):
    """A discipline or a professor. Either field may be empty, and a name may prove to be a code."""

    code: str = ""
    name: str = ""

    def __str__(self) -> str:
        return self.name or self.code


@dataclass
class Written:
    """What one row, or one cell of a grid, says of one class."""

    sheet: str
    row: int
    discipline: Named
    meetings: list[Meeting] = field(default_factory=list)
    cohorts: list[CohortName] = field(default_factory=list)
    professors: list[Named] = field(default_factory=list)
    subgroup: str = ""
    room: str = ""
    seats: str = ""
    part_of: str = ""
    unscheduled_hours: int = 0
    half: Half | None = None
    number_of_monday: int | None = None
    """Where the academic system that wrote the row is known, and numbers its days."""

    def fault(self, cause: str) -> Fault:
        return Fault(self.sheet, self.row, "", cause)


def cell_text(cell: object) -> str:
    """A cell with its lines kept apart, and a time of day as HH:MM. A dash is an empty cell."""
    is_fraction = isinstance(cell, float) and 0 < cell < 1
    if is_fraction or isinstance(cell, time | datetime | timedelta):
        try:
            return week_values.clock_time(cell)
        except values.BadValueError:
            return str(cell)
    if not isinstance(cell, str):
        return "" if cell is None else values.tidy(cell)
    text = "\n".join(map(values.tidy, cell.replace("_x000D_", "").splitlines())).strip()
    text = re.sub(r"^(\d+)[.,]0$", r"\1", text)
    return "" if _NOTHING.fullmatch(text) else text
