"""The arrays that the search works on.

Kernels know everything by number: `o` is an offering, `d` a demand, `r` a resource and `p` a
profile. Fields named `first_x` and `x_end` are a range, end excluded, in the model's array of x.

The search may pass through timetables that break rules. Each broken slot or hour is one
*violation*, charged to a resource at that resource's *penalty*.
"""

from typing import NamedTuple

import numpy as np

from solver.grades.arrays import StudentDemand
from solver.grades.best_grade import Scratch
from solver.grades.halves import HALF_CODES
from solver.jit import Array, record_type

CLOSED = -2
"""The start of each lesson of a closed class. Its demands keep their resources, but hold none."""
BUDGET = -1
"""The last resource is the budget of teaching hours. It has hours, but no demands or lessons."""

SHAPE = record_type(
    days=np.int64,
    slots_per_day=np.int64,
    slots=np.int64,
    longest_lesson=np.int64,
    # Whether each change counts limits by day. Most colleges have none, and should not pay for
    # them. Where weeks differ, `kernels.day_limits_by_week` counts them after the move.
    follows_days=np.bool_,
    has_halves=np.bool_,
    pairs_overlap=np.bool_,  # three or more slots run together somewhere in the week
)
# A class with no slots has one lesson of length 0, since moves find a class by a lesson.
LESSON = record_type(
    offering=np.int32,
    length=np.int32,
    first_start=np.int32,  # the slots where it may start
    start_end=np.int32,
    starts_lo=np.int64,  # and the same as a set
    starts_hi=np.int64,
)
OFFERING = record_type(
    load=np.int32,
    slot_count=np.int32,
    seats=np.int32,  # its own limit, whatever the room
    first_lesson=np.int32,
    lesson_end=np.int32,
    first_demand=np.int32,  # its demands: the choices, and from `first_fixed` on the fixed ones
    first_fixed=np.int32,
    demand_end=np.int32,
    room_demand=np.int32,  # the one among them that is for a room, or -1
    host=np.int32,  # the resource that is its first cohort or subgroup
    first_taker=np.int32,  # the students' options that are this offering
    taker_end=np.int32,
    long_day_slots=np.int32,  # a day with so many of its slots costs `long_day_cost`
    long_day_cost=np.int32,
    open_cost=np.int32,
    teaching_hours=np.int32,
    min_students=np.int32,
    # These three are ranges of `related`.
    first_merged=np.int32,  # the offerings that it merges
    merged_end=np.int32,
    first_rival=np.int32,  # those that cannot be open beside it, for a merge of its or theirs
    rival_end=np.int32,
    first_section=np.int32,  # the other classes of its discipline and of its equivalents
    section_end=np.int32,
    half_cost=np.int32,  # what it costs to be in the half whose code is `costly_half`
    costly_half=np.int8,
    first_half=np.int8,  # the code of a half that it may have
    chooses_half=np.bool_,  # and whether it may have the other
    is_optional=np.bool_,
    on_different_days=np.bool_,  # whether two of its lessons on one day are a violation
    required_lo=np.int64,  # slots that it must hold
    required_hi=np.int64,
)
DEMAND = record_type(offering=np.int32, first_candidate=np.int32, candidate_end=np.int32)
# Rooms are listed best fit first. `seats_short` is what one lacks for the class's expected size.
CANDIDATE = record_type(resource=np.int32, cost=np.int32, seats_short=np.int32)
# At most `days` days may have more than `slots` slots.
DAY_LIMIT = record_type(slots=np.int32, days=np.int32)
# Whoever is busy in `slot` must be free in a range of slots.
PAUSE = record_type(slot=np.int32, first_free=np.int32, free_end=np.int32)
TAKER = record_type(option=np.uint32, profile=np.uint32)
RESOURCE = record_type(
    first_use=np.int32,  # the demands that it meets, or could
    use_end=np.int32,
    first_peer=np.int32,  # for a cohort: the resources that are its course's cohorts, by period
    peer_end=np.int32,
    first_day_limit=np.int32,
    day_limit_end=np.int32,
    first_pause=np.int32,
    pause_end=np.int32,
    most_hours=np.int32,
    seats=np.int32,  # for a room
    hole_cost=np.int32,
    extra_day_cost=np.int32,
    slots_a_day=np.int32,  # the most that it could use, for counting its extra days
    long_wait_cost=np.int32,
    room_change_cost=np.int32,
    has_costs=np.bool_,
    has_limits_by_day=np.bool_,  # or pauses
    is_room=np.bool_,
    is_exclusive=np.bool_,
    is_last_resort=np.bool_,  # a first timetable turns to it only when all others are full
    closed_lo=np.int64,
    closed_hi=np.int64,
)


class Model(NamedTuple):
    """What never changes during a search. Threads share it."""

    shape: Array
    pair_start: Array  # by slot: whether a pair can start there
    long_wait_from: Array  # by slot: the first slot that is a long wait after it
    lessons: Array
    starts: Array
    offerings: Array
    related: Array  # offerings
    optional: Array  # the offerings that may close whatever the others do
    demands: Array
    candidates: Array
    resources: Array
    uses: Array
    day_limits: Array
    pauses: Array
    start_costs: Array  # [lesson, the slot where it starts]
    slot_costs: Array  # [resource, slot]
    takers: Array
    students: StudentDemand


# One resource in one slot. Any count above 1 is a violation. A closed slot starts at 1, so using
# it is a clash like any other; a resource that is not exclusive starts far below 0.
CELL = record_type(
    count=np.int16,  # in the kind of week that has the most
    halves=np.int16,  # how many of the lessons there meet in half of the weeks
    lessons=np.int32,  # the exclusive-or of (lesson + 1) over the lessons there
)
# The same by half code, for the lessons that are not weekly.
HALF_CELL = record_type(count=(np.int32, HALF_CODES), lessons=(np.int32, HALF_CODES))
# What one resource has now.
ACCOUNT = record_type(
    violations=np.int32,
    hours=np.int32,
    day_excess=np.int32,  # the violations that are of its limits by day and its pauses
    day_excess_before=np.int32,  # the same, before the move under way
    penalty=np.float64,  # what one violation costs; it rises while the violations last
    cost=np.int64,  # its share of the timetable's cost
    new_cost=np.int64,  # and what that would be after the move under way
    mark=np.int64,
)
# What one profile has now.
STANDING = record_type(
    lo=np.int64,  # the slots that its grade fills, and those closed to it
    hi=np.int64,
    lacking_ticks=np.int64,  # what all its students together lack of their ceiling
    mark=np.int64,
    lifted_lo=np.int64,  # the slots that the move under way takes its classes from
    lifted_hi=np.int64,
    new_lo=np.int64,  # and its slots after that move
    new_hi=np.int64,
    value=np.int32,
    new_value=np.int32,
    below_ceiling=np.bool_,
    broken=np.bool_,  # whether the move under way makes its grade clash
    regraded=np.bool_,
)
CACHED_GRADE = record_type(
    key=np.int64,
    value=np.int64,  # no grade is worth more
    grade=np.int64,  # one that is worth as much, as a bit for each option; or -1
)
TOTALS = record_type(
    violations=np.int64,
    ticks=np.int64,  # student-hours, in ticks
    own=np.int64,
    cost=np.int64,
    teaching_before=np.int64,  # the budget's hours before the move under way
    opened=np.int64,  # how many classes the move under way has opened
    is_refused=np.bool_,  # whether it has opened one for too few students
    penalty_rise=np.float64,  # what the move under way has added to the penalties
    mark=np.int64,  # a record whose `mark` equals this was already visited by the loop under way
    steps=np.int64,
    changes=np.int64,  # this and the next four: how many entries of that array are in use
    touched=np.int64,
    resources=np.int64,
    focus=np.int64,
    movable=np.int64,
    best_score=np.float64,
    best_ticks=np.int64,
    best_own=np.int64,
    best_cost=np.int64,
    best_step=np.int64,  # -1 until a legal timetable is found
)
# A change is to a lesson's start or to a demand's resource, and the other field is -1. Or else
# `demand` is one of these two, and `before` names an offering.
OPENED_OR_CLOSED, CHANGED_HALF = -1, -2
CHANGE = record_type(lesson=np.int32, demand=np.int32, before=np.int32)
TOUCH = record_type(
    offering=np.int32, lo=np.int64, hi=np.int64, half=np.int8, was_open=np.bool_, new_cost=np.int64
)

# A possible student of a class: the slots that they could not give it, and their vote's weight.
VOTER = record_type(lo=np.int64, hi=np.int64, weight=np.int64)


class Journal(NamedTuple):
    """What the move under way has done, so that it can be judged and undone."""

    changes: Array
    touched: Array  # offerings, with the slots that they held before
    resources: Array  # those that the touched offerings have, or had before
    week_hours: Array  # [kind of week, day], for one resource
    chain: Array  # the lessons of a swap
    lesson_marks: Array
    profiles: Array  # those whose grade may change
    words: Array  # the slots and half codes of one profile's options
    voters: Array  # a sample of the students for whom a class is being opened
    taken: Array  # grades found for the move, kept only if it is


class State(NamedTuple):
    """One thread's timetable, and all that follows from it. -1 is a choice still to be made."""

    totals: Array
    generator: Array
    starts: Array  # by lesson
    assigned: Array  # by demand: the resource that meets it
    classes: Array  # by offering: the slots that it holds
    costs: Array  # by offering
    cells: Array  # [resource, slot]
    half_cells: Array  # [resource, slot]; it has no slots if every class is weekly
    day_hours: Array  # [resource, day]; kept only for resources with limits by day
    day_lessons: Array  # [offering, day]; kept only for those that are `on_different_days`
    accounts: Array  # by resource
    standings: Array  # by profile
    taken: Array  # by option: whether it is in its profile's best grade
    grade_cache: Array
    frozen: Array  # by offering: whether this thread must leave it alone
    movable: Array  # lessons
    focus: Array  # lessons that are in a violation or that cost hours
    best_starts: Array
    best_assigned: Array
    best_halves: Array
    journal: Journal
    scratch: Scratch
