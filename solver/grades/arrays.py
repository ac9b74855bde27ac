"""The arrays that say what students could take, and how a grade's value is written.

A grade's value is one integer. Its low `OWN_BITS` count classes taken with the student's own
cohort, and the rest counts hours in `TICKS`, so no number of own classes outweighs an hour.
Ticks let a seat's price be a fraction of an hour.
"""

from typing import NamedTuple

import numpy as np

from solver.jit import Array, inlined, record_type

OWN_BITS = 8
OWN_MASK = (1 << OWN_BITS) - 1
TICKS = 16
HOUR = TICKS << OWN_BITS
ENDLESS_SEATS = 2**31 - 1

PROFILE = record_type(
    first_option=np.int32,  # its options are options[first_option:option_end]
    option_end=np.int32,
    limit=np.int32,
    quota_count=np.int32,
    weight=np.int64,
    closed_lo=np.int64,
    closed_hi=np.int64,
    ceiling=np.int64,  # no timetable gives it a higher value
)
OPTION = record_type(
    offering=np.int32,
    profile=np.int32,
    equivalence_class=np.int32,  # equivalent options have the same number
    load=np.int32,
    value=np.int32,
    best_equivalent_value=np.int32,  # the highest value in its equivalence class
    first_need=np.int32,  # it has needs[first_need:need_end], and meets needs[need_end:met_end]
    need_end=np.int32,
    met_end=np.int32,
    unscheduled_hours=np.int16,
    uses_a_quota=np.bool_,
    # Bits only prune, so a profile that would need more than a word has gives 0 to the rest.
    equivalence_bit=np.int64,  # only for an equivalence class that has several options
    need_bits=np.int64,
    met_bits=np.int64,
)
CLASS = record_type(
    lo=np.int64,  # the slots that an offering holds now
    hi=np.int64,
    seats=np.int32,  # in the room that it has now
    half=np.int8,  # its half code: see `solver.grades.halves`
    is_placed=np.bool_,  # whether it can be taken; one with no slots can
    moved=np.bool_,  # since the grades were last brought up to date
)


class StudentDemand(NamedTuple):
    """The options, needs and quotas of some profiles. It never changes."""

    profiles: Array
    options: Array
    needs: Array
    quota_limits: Array  # [profile, one of its quotas]
    quota_uses: Array  # [option, one of its profile's quotas]


def most_options(demand: StudentDemand) -> int:
    """How many options the profile with the most has."""
    counts = demand.profiles["option_end"] - demand.profiles["first_option"]
    return int(counts.max(initial=0))


@inlined
def ticks_of(value: int) -> int:
    """The hours in a grade's value, in ticks."""
    return value >> OWN_BITS


@inlined
def own_of(value: int) -> int:
    """The classes with the student's own cohort in a grade's value."""
    return value & OWN_MASK
