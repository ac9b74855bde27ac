"""After a run, the worker has the term's problem in memory. It works out the review there and then,
so that no page has to."""

from typing import Any

from courses.models import Version
from courses.reviewing import students
from courses.reviewing.classes import class_survey
from courses.reviewing.yardsticks import yardsticks
from courses.versions.storing import published_version


def prepare_review(version: Version, **signal: Any) -> None:
    class_survey(version).get()
    if not version.has_students:
        return
    students.prospects(version).get()
    if published := published_version(version.term):
        students.changed_grades(published, version).get()
    for yardstick in yardsticks(version):
        if yardstick.is_regraded:
            yardstick.regraded.get()
    students.standings(version.term).get()
