"""The plain causes of an impossible timetable, found by counting. Each one is a proof.

They are quick enough to show on a page. What they miss, the search finds: see `conflicts`.
"""

from solver.diagnosis.breaks import no_pair_in_the_week
from solver.diagnosis.cautions import cautions
from solver.diagnosis.crowding import clashing_pins, overfull_cohorts, overfull_rooms
from solver.diagnosis.offerings import impossible_offering, missing_room_types
from solver.diagnosis.staffing import staffing_shortfalls
from solver.model import Problem
from solver.model.findings import Finding


def check_readiness(problem: Problem) -> list[Finding]:
    """The blocking findings, and then those that only keep students out of classes."""
    return [*blocking_findings(problem), *cautions(problem)]


def blocking_findings(problem: Problem) -> list[Finding]:
    """When there are none, each demand of every offering has its candidates, and each lesson has
    a start within the offering's reach. The search relies on both."""
    if finding := no_pair_in_the_week(problem):
        return [finding]  # every class would repeat it
    found = list(missing_room_types(problem))
    for key in sorted(problem.offerings):
        if finding := impossible_offering(problem, problem.offerings[key]):
            found.append(finding)
    found += overfull_cohorts(problem)
    found += overfull_rooms(problem)
    found += clashing_pins(problem)
    found += staffing_shortfalls(problem)
    return found
