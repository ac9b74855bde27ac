"""Keep what an attempt had found when its worker died."""

from django.db import transaction

from courses import models
from courses.problem.finding_links import plain_reason
from courses.problem.stored_placements import unpack_placements
from courses.problem.term_data import term_data
from courses.runs.job import end_attempt, keep_if_best
from solver.model import Timetable
from solver.rules import check_timetable, require_legal
from solver.text import gettext_noop

_INTERRUPTED = gettext_noop("The process that was generating the timetable was interrupted.")


def salvage(attempt: models.Attempt) -> None:
    """End a dead attempt. Its last saved timetable becomes a version, unless the data has since
    made it illegal."""
    data = term_data(attempt.run.term)
    timetable: Timetable = unpack_placements(data, attempt.checkpoint or {})
    grades = None
    if timetable and not check_timetable(data.problem, timetable):
        timetable, graded = data.grader.without_unfilled(timetable, data.grader.grade(timetable))
        grades = graded.grades
        require_legal(data.problem, timetable, grades)
    with transaction.atomic():
        if (
            end_attempt(attempt, models.State.FAILED, [plain_reason(_INTERRUPTED)])
            and grades is not None
        ):
            keep_if_best(attempt.run, data, timetable, grades, bound=data.bound)
