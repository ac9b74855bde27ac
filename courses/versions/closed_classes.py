"""A version's closed offerings, and its classes of a size that is not allowed. It stores only the
open classes, so all of this is read against today's data."""

from courses import models
from courses.display.fullness import is_overfull
from courses.problem.term_data import TermData
from courses.versions.class_sizes import class_sizes
from solver.model import Timetable, minimums
from solver.rules import SEATS, TOO_FEW, Violation


def closed_offerings(version: models.Version) -> list[models.Offering]:
    """By cohort. A course that has no class in the version has not decided anything yet."""
    optional = version.term.offerings.filter(
        optional=True, cohort__course__in=version.classes.values("course")
    )
    closed = optional.exclude(uid__in=version.classes.values("uid"))
    rows = closed.select_related("discipline", "cohort__course")
    return list(rows.order_by("cohort", "discipline__name"))


def size_violations(
    version: models.Version, data: TermData, timetable: Timetable
) -> list[Violation]:
    """The open classes that have fewer students than they need, as a move by hand can leave them,
    and those that have lost seats which their students hold."""
    problem, sizes, found = data.problem, class_sizes(version), []
    for key, placement in timetable.items():
        students = sizes[data.offerings[key].uid]
        if students < minimums(problem).get(key, 0):
            found.append(Violation(TOO_FEW, (key,)))
        if is_overfull(students, problem.seats(key, placement.room)):
            found.append(Violation(SEATS, (key,)))
    return found
