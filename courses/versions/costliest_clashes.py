"""The pairs of classes whose clash costs a version the most student-hours."""

from typing import Any

from courses.db.shared_cache import CachedResult, state_of
from courses.display.stored_messages import pack
from courses.models import Version
from courses.problem.term_data import term_data
from courses.versions import storing
from solver.diagnosis import class_name, costly_clashes

_SHOWN = 20


def costliest_clashes(version: Version) -> list[dict[str, Any]]:
    """The rows for the page of lost hours, worst first. A large college's take seconds to find."""
    return CachedResult("clashes", state_of(version), lambda: _find(version)).get()


def _find(version: Version) -> list[dict[str, Any]]:
    data = term_data(version.term)
    problem, timetable = data.problem, storing.timetable_of(version, data)
    grades = storing.current_grades(version, data, timetable)
    return [
        {
            "names": [pack(class_name(problem, key)) for key in clash.offerings],
            "slots": timetable[clash.offerings[0]].slots & timetable[clash.offerings[1]].slots,
            "hours": clash.hours,
            "students": clash.students,
        }
        for clash in costly_clashes(problem, timetable, grades)[:_SHOWN]
    ]
