"""Among grades that tie, take the one with the earliest periods' disciplines.

A grade's *lateness* is the sum of load times period, with each discipline in the period in which
the student owes it. The search of a timetable ignores it, so it is a pass over the finished
grades. `periods` has each option's, counted from its profile's earliest.
"""

from solver.grades.arrays import StudentDemand
from solver.grades.best_grade import (
    GRADE_SIZE,
    Scratch,
    begin_search,
    could_pass,
    keep_grade,
    keep_path,
    take_next,
)
from solver.grades.conditions import needs_are_met
from solver.jit import Array, inlined, kernel

_MOST_NODES = 20_000


@inlined
def _skips_an_earlier_one(
    demand: StudentDemand, scratch: Scratch, classes: Array, periods: Array, p: int
) -> bool:
    """Whether the grade leaves out an option earlier than its latest. Most do not."""
    profile, size, latest = demand.profiles[p], scratch.counts[GRADE_SIZE], 0
    for j in range(size):
        latest = max(latest, periods[scratch.grade[j]])
    for i in range(profile.first_option, profile.option_end):
        option = demand.options[i]
        is_skipped = periods[i] < latest and classes[option.offering].is_placed
        for j in range(size):
            taken = demand.options[scratch.grade[j]]
            is_skipped &= taken.equivalence_class != option.equivalence_class
        if is_skipped:
            return True
    return False


@kernel
def find_earlier_grade(
    demand: StudentDemand, scratch: Scratch, classes: Array, periods: Array, p: int
) -> bool:
    """Replace the grade in `scratch.grade` by the least late of those that are worth as much.
    Returns whether that is another."""
    if not _skips_an_earlier_one(demand, scratch, classes, periods, p):
        return False
    value = least = 0
    for j in range(scratch.counts[GRADE_SIZE]):
        value += demand.options[scratch.grade[j]].value
        least += demand.options[scratch.grade[j]].load * periods[scratch.grade[j]]
    frames, depth, nodes, is_found = scratch.frames, 0, 0, False
    begin_search(demand, scratch, classes, p, False)
    frames[0].lateness = 0
    while depth >= 0 and nodes < _MOST_NODES:
        frame = frames[depth]
        if (
            frame.lateness >= least
            or not frame.untried
            or not could_pass(scratch, depth, value - 1)
        ):
            depth -= 1
            continue
        nodes += 1
        take_next(demand, scratch, classes, p, depth)
        i, child = scratch.path[depth], frames[depth + 1]
        child.lateness = frame.lateness + demand.options[i].load * periods[i]
        depth += 1
        is_better = child.value == value and child.lateness < least
        if is_better and needs_are_met(demand, scratch.path, depth):
            least, is_found = child.lateness, True
            keep_path(scratch, depth)
    return is_found


@kernel
def prefer_earliest(
    demand: StudentDemand, scratch: Scratch, classes: Array, periods: Array, taken: Array
) -> None:
    """Run `find_earlier_grade` on every profile's grade, which is marked in `taken`."""
    for p in range(len(demand.profiles)):
        profile, size = demand.profiles[p], 0
        for i in range(profile.first_option, profile.option_end):
            if taken[i]:
                scratch.grade[size] = i
                size += 1
        scratch.counts[GRADE_SIZE] = size
        if find_earlier_grade(demand, scratch, classes, periods, p):
            keep_grade(demand, scratch, p, taken)
