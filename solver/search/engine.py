"""The default engine's plan: a first timetable; then hours, own cohort and comfort, in turn."""

from solver.model import Timetable
from solver.run import Run
from solver.search.hours import raise_hours
from solver.search.polish import raise_comfort, raise_own_cohort, stay_near
from solver.search.workshop import open_workshop

# Shares of the budget that are kept back for the later stages.
_OWN_COHORT = 0.02
_COMFORT = 0.15
_SLOW_GRADES = 0.15


def search(run: Run) -> None:
    with open_workshop(run) as shop:
        if shop.begin({}):
            end = 1 - _SLOW_GRADES * run.grading_is_slow
            before_comfort = end - _COMFORT * run.settings.comfort
            raise_hours(shop, until=before_comfort - _OWN_COHORT)
            raise_own_cohort(shop, until=before_comfort)
            if run.settings.comfort:
                raise_comfort(shop, until=end)
            run.finish_grades()


def repair_timetable(run: Run, home: Timetable) -> None:
    """Move as few lessons as possible; among such timetables, give the most hours."""
    with open_workshop(run, home) as shop:
        if shop.begin(home):
            stay_near(shop, home, until=1 - _SLOW_GRADES)
            run.finish_grades()
