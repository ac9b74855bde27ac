"""The rules that a version breaks under today's data, in words."""

from collections.abc import Iterable

from courses import models
from courses.display import labels
from courses.problem.term_data import TermData, term_outline
from courses.versions import storing
from courses.versions.closed_classes import size_violations
from solver.rules import Violation, check_timetable


def describe(data: TermData, violation: Violation) -> str:
    """A broken rule as a sentence in the reader's language."""
    return labels.violation_text(data.problem, violation, data.clock.describe(violation.slots))


def violations_of(
    version: models.Version, classes: Iterable[models.ScheduledClass] | None = None
) -> list[tuple[set[str], str]]:
    """What a version breaks under today's data: the uids concerned, and a sentence."""
    data = term_outline(version.term)
    timetable = storing.timetable_of(version, data, classes)
    broken = check_timetable(data.problem, timetable) + size_violations(version, data, timetable)
    return [
        ({data.offerings[key].uid for key in violation.offerings}, describe(data, violation))
        for violation in broken
    ]
