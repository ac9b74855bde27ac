"""Builds empty seats from profiles, by column, since a large college has a million takers."""

from collections.abc import Sequence

import numpy as np

from solver.grades.packing import Packed
from solver.grades.seats import arrays
from solver.jit import Array, records


def empty_seats(packed: Packed, profiles: Sequence[int], weights: Sequence[int]) -> arrays.Seats:
    """Seats for some students, given the profile and the weight of each. The sections get
    their sizes from `hold_all`."""
    options = packed.demand.options
    run_starts = packed.equivalent_runs()
    run_ends = np.append(run_starts[1:], len(options))[: len(run_starts)]
    of_profile = packed.demand.profiles[np.array(profiles, np.int64)]
    first_runs = np.searchsorted(run_starts, of_profile["first_option"])
    wish_counts = np.searchsorted(run_starts, of_profile["option_end"]) - first_runs

    students = records(len(profiles), arrays.STUDENT)
    students["profile"], students["weight"] = profiles, weights
    students["wish_end"] = np.cumsum(wish_counts)
    students["first_wish"] = students["wish_end"] - wish_counts
    students["most_hours"] = packed.most_hours[students["profile"]]
    for name in ("ceiling", "closed_lo", "closed_hi"):
        students[name] = of_profile[name]

    owners, runs = _ranges(first_runs, wish_counts)
    wishes = records(len(runs), arrays.WISH)
    wishes["student"], wishes["option"] = owners, -1
    wishes["first_option"], wishes["option_end"] = run_starts[runs], run_ends[runs]
    wishes["stake"] = _stakes(packed, run_starts)[runs]

    wanting, wanted = _ranges(wishes["first_option"], wishes["option_end"] - wishes["first_option"])
    by_offering = np.argsort(options["offering"][wanted], kind="stable")
    takers = records(len(wanted), arrays.TAKER)
    takers["wish"], takers["option"] = wanting[by_offering], wanted[by_offering]

    taker_counts = np.bincount(options["offering"][wanted], minlength=len(packed.offerings))
    sections = records(len(packed.offerings), arrays.SECTION)
    sections["place_end"] = np.cumsum(taker_counts)
    sections["first_place"] = sections["place_end"] - taker_counts
    rosters = np.zeros(len(takers), np.int32)
    return arrays.Seats(students, wishes, sections, rosters, takers, packed.demand)


def _ranges(firsts: Array, counts: Array) -> tuple[Array, Array]:
    """All the numbers in some ranges, one range after another: for each number, its range, and
    the number itself."""
    owners = np.repeat(np.arange(len(counts)), counts)
    offsets = np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]
    return owners, firsts[owners] + offsets


def _stakes(packed: Packed, run_starts: Array) -> Array:
    """By run of equivalent options: its load, and that of each run that needs it."""
    leaders, needs = packed.demand.options[run_starts], packed.demand.needs
    needers, needed = _ranges(leaders["first_need"], leaders["need_end"] - leaders["first_need"])
    meeters, met = _ranges(leaders["need_end"], leaders["met_end"] - leaders["need_end"])
    profiles = leaders["profile"]
    hours_needing = np.zeros((len(packed.profiles), needs.max(initial=0) + 1), np.int64)
    np.add.at(hours_needing, (profiles[needers], needs[needed]), leaders["load"][needers])
    dependent_hours = hours_needing[profiles[meeters], needs[met]]
    return leaders["load"] + np.bincount(meeters, dependent_hours, len(leaders))
