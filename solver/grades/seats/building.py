"""From profiles to empty seats. A large college has a million takers, so it is done by column."""

from collections.abc import Mapping, Sequence

import numpy as np

from solver.grades.packing import Packed
from solver.grades.seats import arrays
from solver.jit import Array, records

_ENDLESS = 2**40


def empty_seats(
    packed: Packed, profiles: Sequence[int], weights: Sequence[int], scarce: Mapping[str, int]
) -> arrays.Seats:
    """Seats for some students, given the profile and the weight of each."""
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
    sections["free"] = [scarce.get(key, _ENDLESS) for key in packed.offerings]
    rosters = np.zeros(len(takers), np.int32)
    return arrays.Seats(students, wishes, sections, rosters, takers, packed.demand)


def _ranges(firsts: Array, counts: Array) -> tuple[Array, Array]:
    """All the numbers in some ranges, one range after another: for each number, its range, and
    the number itself."""
    owners = np.repeat(np.arange(len(counts)), counts)
    offsets = np.arange(len(owners)) - (np.cumsum(counts) - counts)[owners]
    return owners, firsts[owners] + offsets


def _stakes(packed: Packed, run_starts: Array) -> Array:
    """By run of equivalent options: its load, and that of each run that names it as a need."""
    leaders = packed.demand.options[run_starts]
    needers, needs = _ranges(leaders["first_need"], leaders["need_end"] - leaders["first_need"])
    class_count = int(leaders["equivalence_class"].max(initial=0)) + 1
    keys = leaders["profile"].astype(np.int64) * class_count + leaders["equivalence_class"]
    needed_keys = keys[needers] - leaders["equivalence_class"][needers] + packed.demand.needs[needs]
    by_key = np.argsort(keys)
    needed = by_key[np.searchsorted(keys, needed_keys, sorter=by_key)]
    return leaders["load"] + np.bincount(needed, leaders["load"][needers], len(leaders))
