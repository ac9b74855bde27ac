"""Kernels for the rules of a grade that do not depend on times: needs and quotas.

Each looks at the first `count` options of `taken`, of which any may be -1 for none.
"""

from solver.grades.arrays import StudentDemand
from solver.jit import Array, inlined, kernel


@inlined
def meets(demand: StudentDemand, i: int, need: int) -> bool:
    option, is_met = demand.options[i], False
    for place in range(option.need_end, option.met_end):
        is_met |= demand.needs[place] == need
    return is_met


@inlined
def unmet_need(demand: StudentDemand, taken: Array, count: int, i: int) -> int:
    """A need of an option's that none of those taken meets, or -1."""
    option = demand.options[i]
    for place in range(option.first_need, option.need_end):
        is_met = False
        for j in range(count):
            is_met |= taken[j] >= 0 and meets(demand, taken[j], demand.needs[place])
        if not is_met:
            return demand.needs[place]
    return -1


@inlined
def needs_are_met(demand: StudentDemand, taken: Array, count: int) -> bool:
    """Whether all their needs are met. Unlike the test by bits, it takes any number of needs."""
    are_met = True
    for j in range(count):
        are_met = are_met and (taken[j] < 0 or unmet_need(demand, taken, count, taken[j]) < 0)
    return are_met


@kernel
def quotas_hold(limits: Array, uses: Array, p: int, taken: Array, count: int) -> bool:
    """Whether they are within profile `p`'s quotas. Few have any, so this is not inlined."""
    for q in range(limits.shape[1]):
        used = 0
        for j in range(count):
            used += uses[taken[j], q] if taken[j] >= 0 else 0
        if used > limits[p, q]:
            return False
    return True
