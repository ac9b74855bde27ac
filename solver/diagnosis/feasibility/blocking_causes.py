"""The plain causes of an impossible timetable, found by counting. Each one is a proof.

They are quick enough to show on a page. `minimal_conflict.py` finds what they miss.
"""

from solver.diagnosis.feasibility.breaks import no_pair_in_the_week
from solver.diagnosis.feasibility.data_cautions import cautions
from solver.diagnosis.feasibility.impossible_offerings import (
    impossible_offering,
    missing_room_types,
)
from solver.diagnosis.feasibility.optional_classes import budget_shortfall, never_opening
from solver.diagnosis.feasibility.overbooking import clashing_pins, overfull_cohorts, overfull_rooms
from solver.diagnosis.feasibility.staffing import staffing_shortfalls
from solver.model import Problem, compulsory_part
from solver.model.findings import Finding


def check_readiness(problem: Problem) -> list[Finding]:
    """The blocking findings, and then those that only keep students out of classes."""
    return [*blocking_findings(problem), *never_opening(problem).values(), *cautions(problem)]


def blocking_findings(problem: Problem) -> list[Finding]:
    """Find the plain causes. When there are none, every demand in `openable_part` has candidates,
    and each lesson has a start within its offering's reach. The search relies on both."""
    compulsory = compulsory_part(problem)
    if finding := no_pair_in_the_week(compulsory):
        return [finding]  # every class would repeat it
    needed = [key for key in sorted(problem.offerings) if not problem.offerings[key].optional]
    found = list(missing_room_types(problem, needed))
    for key in needed:
        if finding := impossible_offering(problem, problem.offerings[key]):
            found.append(finding)
    found += budget_shortfall(problem)
    found += overfull_cohorts(compulsory)
    found += overfull_rooms(compulsory)
    found += clashing_pins(compulsory)
    found += staffing_shortfalls(compulsory)
    return found
