"""About how many students each class will have, before any timetable is known."""

from collections.abc import Collection
from dataclasses import replace
from math import ceil

from solver.model.eligibility import alike_students, elective_quotas, eligible, reachable
from solver.model.group_by_key import grouped
from solver.model.problem import Problem, once_per_problem
from solver.model.records import Ids, Student


@once_per_problem
def expected_sizes(problem: Problem) -> dict[str, int]:
    """Estimate each offering's size, ignoring clashes. Students are spread evenly over their own
    cohort's classes of each discipline that they want, or over all if their cohort has none."""
    shares = dict.fromkeys(problem.offerings, 0.0)
    for alike in alike_students(problem):
        student, weight = alike[0], sum(one.weight for one in alike)
        options = reachable(problem, eligible(problem, student))
        sections = grouped((conditions.settles, key) for key, conditions in options.items())
        for settles, keys in sections.items():
            takers = weight * _share_taken(problem, student, settles, sections.keys())
            likely = [key for key in keys if problem.is_own(student, key)] or keys
            for key in likely:
                shares[key] += takers / len(likely)
    sizes = {key: ceil(round(share, 6)) for key, share in shares.items()}
    for key, offering in problem.offerings.items():
        if offering.capacity is not None:
            sizes[key] = min(sizes[key], offering.capacity)
    return sizes


def as_needed(problem: Problem) -> Problem:
    """A problem whose sizes say how many need a class: no seat limits, and no studying ahead."""
    offerings = {key: replace(one, capacity=None) for key, one in problem.offerings.items()}
    return replace(problem, offerings=offerings, periods_ahead=0)


def _share_taken(
    problem: Problem, student: Student, settles: Ids, on_offer: Collection[Ids]
) -> float:
    """The share of a student that takes a discipline: two fifths, for two electives out of five."""
    share = 1.0
    for classes, most in elective_quotas(problem, student):
        if settles & classes:
            share = min(share, most / sum(bool(other & classes) for other in on_offer))
    return share
