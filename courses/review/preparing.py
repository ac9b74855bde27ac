"""After a run, the worker has the term's problem in memory. It works out the review there and then,
so that no page has to."""

from typing import Any

from courses.models import Version
from courses.review import student_facts
from courses.review.class_facts import class_survey
from courses.review.comparisons import references_for
from courses.versions.storing import published_version


def prepare_review(version: Version, **signal: Any) -> None:
    class_survey(version).get()
    if not version.has_students:
        return
    student_facts.prospects(version).get()
    if published := published_version(version.term):
        student_facts.changed_grades(published, version).get()
    for reference in references_for(version):
        if reference.is_regraded:
            reference.regraded.get()
    student_facts.standings(version.term).get()
