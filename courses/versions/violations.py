"""The rules that a version breaks under today's data."""

from collections.abc import Iterable

from courses import models
from courses.display import wording
from courses.display.full_tiny_empty import is_overfull
from courses.problem.term_data import TermData, term_outline
from courses.versions import storing
from courses.versions.class_sizes import class_sizes
from solver.model import Timetable, minimums
from solver.rules import SEATS, TOO_FEW, Violation, check_timetable


def describe(data: TermData, violation: Violation) -> str:
    """A broken rule as a sentence in the reader's language."""
    return wording.violation_text(data.problem, violation, data.clock.describe(violation.slots))


def violations_of(
    version: models.Version, classes: Iterable[models.ScheduledClass] | None = None
) -> list[tuple[set[str], str]]:
    """For each rule that a version breaks: the uids of the classes concerned, and a sentence."""
    data = term_outline(version.term)
    return [
        ({data.offerings[key].uid for key in violation.offerings}, describe(data, violation))
        for violation in check_version(version, data, storing.timetable_of(version, data, classes))
    ]


def check_version(version: models.Version, data: TermData, timetable: Timetable) -> list[Violation]:
    """Check a version's timetable, and the sizes of its classes. A move by hand can leave a class
    with fewer students than it needs, and a class can lose seats that its students hold."""
    problem, sizes = data.problem, class_sizes(version)
    found = check_timetable(problem, timetable)
    for key, placement in timetable.items():
        students = sizes[data.offerings[key].uid]
        if students < minimums(problem).get(key, 0):
            found.append(Violation(TOO_FEW, (key,)))
        if is_overfull(students, problem.seats(key, placement.room)):
            found.append(Violation(SEATS, (key,)))
    return found
