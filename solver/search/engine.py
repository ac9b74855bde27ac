"""The default engine's stages: a first timetable; then hours, teaching hours, own cohort and
comfort, in turn."""

from solver.model import Timetable, closable
from solver.run import Run
from solver.search.stages.context import search_context
from solver.search.stages.first_open_classes import likely_choice
from solver.search.stages.hours import raise_hours
from solver.search.stages.open_classes import choose_classes
from solver.search.stages.repair import stay_near
from solver.search.stages.tie_breaks import lower_teaching_hours, raise_comfort, raise_own_cohort

# Shares of the budget that are kept back for the later stages.
_TEACHING_HOURS = 0.02
_OWN_COHORT = 0.02
_COMFORT = 0.15
_SLOW_GRADES = 0.15
_LAST_SEATS = 0.03


def search(run: Run, start: Timetable | None = None) -> None:
    """Run the stages in turn. The run then holds the best timetable that they found."""
    with search_context(run) as context:
        if not context.begin(start or {}, () if start else likely_choice(run.problem)):
            return
        end = 1.0
        if run.grading_is_slow:
            end -= _LAST_SEATS if run.grader.scarce else _SLOW_GRADES
        before_comfort = end - _COMFORT if run.settings.comfort else end
        before_own_cohort = before_comfort - _OWN_COHORT
        if closable(run.problem):
            choose_classes(context, until=before_own_cohort - _TEACHING_HOURS)
            lower_teaching_hours(context, until=before_own_cohort)
        else:
            raise_hours(context, until=before_own_cohort)
        raise_own_cohort(context, until=before_comfort)
        if run.settings.comfort:
            raise_comfort(context, until=end)
        run.finish_grades()


def repair_timetable(run: Run, baseline: Timetable) -> None:
    """Move as few lessons as possible; among such timetables, give the most hours."""
    with search_context(run) as context:
        if context.begin(baseline):
            stay_near(context, baseline, until=1 - _SLOW_GRADES)
            run.finish_grades()
