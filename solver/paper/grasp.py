"""GRASP-MaxAlocação, Algorithms 2 to 4: a student's grade by random construction and local search.

A grade is a list of option numbers. Its worth is the paper's objective in integers: the options'
values, in which an hour outweighs any number of own-cohort classes.
"""

from typing import Any, NamedTuple

import numpy as np

from solver.grades.arrays import StudentDemand, most_options, ticks_of
from solver.grades.conditions import meets, unmet_need
from solver.jit import Array, inlined, kernel, overlap, random_below, record_type, records, shuffle

PARAMETERS = record_type(stale_iterations=np.int64, neighbours=np.int64, alpha_percent=np.int64)
_TALLY = record_type(lo=np.int64, hi=np.int64, size=np.int64, hours=np.int64, value=np.int64)
# Rows of `Workspace.grades`: the construction s, a neighbour s', the best of those, and of all.
_BUILT, _NEIGHBOUR, _LOCAL_BEST, _BEST = range(4)


class Workspace(NamedTuple):
    """GRASP's parameters and working memory."""

    parameters: Array
    generator: Array
    by_load: Array  # each profile's options, heaviest first
    order: Array
    grades: Array
    tallies: Array


def new_workspace(
    demand: StudentDemand, parameters: tuple[int, int, int], generator: Array
) -> Workspace:
    options = demand.options
    widest = most_options(demand) + 1
    return Workspace(
        parameters=np.array([parameters], PARAMETERS),
        generator=generator,
        by_load=np.lexsort((-options["value"], options["profile"])).astype(np.int32),
        order=np.zeros(widest, np.int32),
        grades=np.zeros((4, widest), np.int32),
        tallies=records(4, _TALLY),
    )


@inlined
def _copy(space: Workspace, source: int, target: int) -> None:
    space.tallies[target] = space.tallies[source]
    for i in range(space.tallies[source].size):
        space.grades[target, i] = space.grades[source, i]


@inlined
def _clear(space: Workspace, row: int, profile: Any) -> None:
    tally = space.tallies[row]
    tally.lo, tally.hi = profile.closed_lo, profile.closed_hi
    tally.size = tally.hours = tally.value = 0


@inlined
def _covers(demand: StudentDemand, space: Workspace, row: int, wanted: int) -> bool:
    """Whether a grade holds an option of an equivalence class."""
    found = False
    for i in range(space.tallies[row].size):
        found |= demand.options[space.grades[row, i]].equivalence_class == wanted
    return found


@inlined
def _shift(
    demand: StudentDemand, space: Workspace, classes: Array, row: int, i: int, sign: int
) -> None:
    """Count an option into a grade's tally (sign 1), or out of it."""
    option, tally = demand.options[i], space.tallies[row]
    tally.lo ^= classes[option.offering].lo
    tally.hi ^= classes[option.offering].hi
    tally.size += sign
    tally.hours += sign * option.load
    tally.value += sign * option.value


@inlined
def _push(demand: StudentDemand, space: Workspace, classes: Array, row: int, i: int) -> bool:
    """Add an option to a grade if it fits, whatever its co-requisites."""
    option, tally = demand.options[i], space.tallies[row]
    held = classes[option.offering]
    if overlap(held.lo, held.hi, tally.lo, tally.hi):
        return False
    if tally.hours + option.load > demand.profiles[option.profile].limit:
        return False
    if _covers(demand, space, row, option.equivalence_class):
        return False
    space.grades[row, tally.size] = i
    _shift(demand, space, classes, row, i, 1)
    return True


@inlined
def _lacking_corequisite(demand: StudentDemand, space: Workspace, row: int, i: int) -> int:
    """A need of an option's that the grade does not meet, or -1."""
    return unmet_need(demand, space.grades[row], space.tallies[row].size, i)


@inlined
def _add(demand: StudentDemand, space: Workspace, classes: Array, row: int, i: int) -> None:
    """`pode_adicionar` and `adicionar`. An option comes with the co-requisites that it lacks, or
    not at all: one at a time, two mutual co-requisites could never get in."""
    tally, profile = space.tallies[row], demand.profiles[demand.options[i].profile]
    before = checked = tally.size
    complete = _push(demand, space, classes, row, i)
    while complete and checked < tally.size:
        wanted = _lacking_corequisite(demand, space, row, space.grades[row, checked])
        if wanted < 0:
            checked += 1
            continue
        count = profile.option_end - profile.first_option
        offset, complete = random_below(space.generator, count), False
        for j in range(count):
            other = profile.first_option + (offset + j) % count
            if not complete and meets(demand, other, wanted):
                complete = _push(demand, space, classes, row, other)
    while not complete and tally.size > before:
        _shift(demand, space, classes, row, space.grades[row, tally.size - 1], -1)


@inlined
def _remove(demand: StudentDemand, space: Workspace, classes: Array, row: int, place: int) -> None:
    """Take out one option, and then any that this leaves without a co-requisite."""
    tally = space.tallies[row]
    while place >= 0:
        _shift(demand, space, classes, row, space.grades[row, place], -1)
        space.grades[row, place] = space.grades[row, tally.size]
        place = -1
        for j in range(tally.size):
            if _lacking_corequisite(demand, space, row, space.grades[row, j]) >= 0:
                place = j


@inlined
def _fill(demand: StudentDemand, space: Workspace, classes: Array, row: int, count: int) -> None:
    """Try the first `count` options of `order`, in random order."""
    shuffle(space.generator, space.order, count)
    for j in range(count):
        _add(demand, space, classes, row, space.order[j])


@inlined
def _construct(demand: StudentDemand, space: Workspace, classes: Array, profile: Any) -> None:
    """Build a grade from all the options in random order: Algorithm 3."""
    _clear(space, _BUILT, profile)
    for i in range(profile.first_option, profile.option_end):
        space.order[i - profile.first_option] = i
    _fill(demand, space, classes, _BUILT, profile.option_end - profile.first_option)


@inlined
def _search_locally(demand: StudentDemand, space: Workspace, classes: Array, profile: Any) -> None:
    """Find the best of some neighbours of the constructed grade: Algorithm 4. The candidate list is
    the heaviest alpha per cent of the options that this grade lacks."""
    parameters, size = space.parameters[0], space.tallies[_BUILT].size
    _copy(space, _BUILT, _LOCAL_BEST)
    outside = 0
    for j in range(profile.first_option, profile.option_end):
        is_outside = True
        for place in range(size):
            is_outside &= space.grades[_BUILT, place] != space.by_load[j]
        space.order[outside] = space.by_load[j]
        outside += is_outside
    candidates = (outside * parameters.alpha_percent + 99) // 100
    for _ in range(parameters.neighbours if size and outside else 0):
        _copy(space, _BUILT, _NEIGHBOUR)
        _remove(demand, space, classes, _NEIGHBOUR, random_below(space.generator, size))
        _fill(demand, space, classes, _NEIGHBOUR, candidates)
        if space.tallies[_NEIGHBOUR].value > space.tallies[_LOCAL_BEST].value:
            _copy(space, _NEIGHBOUR, _LOCAL_BEST)


@inlined
def _grasp(demand: StudentDemand, space: Workspace, classes: Array, profile: Any) -> None:
    """Construct and improve grades until they go stale or reach the ceiling: Algorithm 2."""
    _clear(space, _BEST, profile)
    stale, most_stale = 0, space.parameters[0].stale_iterations
    while stale < most_stale and space.tallies[_BEST].value < profile.ceiling:
        _construct(demand, space, classes, profile)
        _search_locally(demand, space, classes, profile)
        stale += 1
        if space.tallies[_LOCAL_BEST].value > space.tallies[_BEST].value:
            _copy(space, _LOCAL_BEST, _BEST)
            stale = 0


@kernel
def grasp_grades(
    demand: StudentDemand, space: Workspace, classes: Array, taken: Array, first: int, end: int
) -> int:
    """The fitness function: marks the grades of a range of profiles, and returns their ticks."""
    ticks = 0
    for p in range(first, end):
        profile = demand.profiles[p]
        _grasp(demand, space, classes, profile)
        for i in range(profile.first_option, profile.option_end):
            taken[i] = False
        for place in range(space.tallies[_BEST].size):
            taken[space.grades[_BEST, place]] = True
        ticks += profile.weight * ticks_of(space.tallies[_BEST].value)
    return ticks
