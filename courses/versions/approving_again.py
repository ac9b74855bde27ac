"""Which students must approve their grade again after a publication."""

from courses import models
from courses.db import bulk
from courses.versions.comparing import Comparison


def ask_to_approve_again(previous: models.Version, version: models.Version) -> None:
    """Outdate the responses of the students whose week differs between two publications."""
    changed = Comparison(previous, version).students(version.grades.all())
    for batch in bulk.batches(change.grade.student_id for change in changed):
        version.term.responses.filter(student__in=batch).update(outdated=True)
