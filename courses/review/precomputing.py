"""Cache a new version's review after a run, while the worker has the term's problem in memory."""

from typing import Any

from courses.models import Version
from courses.review.class_and_professor_flags import class_survey
from courses.review.reference_versions import references_for
from courses.review.student_prospects import changed_grades, prospects, standings
from courses.versions.storing import published_version


def prepare_review(version: Version, **signal: Any) -> None:
    class_survey(version).get()
    if not version.has_students:
        return
    prospects(version).get()
    if published := published_version(version.term):
        changed_grades(published, version).get()
    for reference in references_for(version):
        if reference.is_regraded:
            reference.regraded.get()
    standings(version.term).get()
