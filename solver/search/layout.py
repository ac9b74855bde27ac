"""The arrays that the search works on.

A *lesson* is a pair, or an odd load's single. A *resource* is whatever can be in only one class
at a time: professors first, then cohorts, then shared rooms. The search may pass through
timetables that break rules; each break is a *fault* of some resource.
"""

from typing import NamedTuple

import numpy as np

from solver.grades.kernel import Demand, Scratch
from solver.jit import Array, record_type
from solver.model import COMFORT_TERMS

SHAPE = record_type(
    days=np.int64,
    slots_per_day=np.int64,
    slots=np.int64,
    professors=np.int64,
    disliked_lo=np.int64,
    disliked_hi=np.int64,
    pairs_overlap=np.bool_,  # three or more slots run together somewhere in the week
)
LESSON = record_type(
    offering=np.int32,
    length=np.int32,
    first_start=np.int32,  # the slots where it may start are starts[first_start:last_start]
    last_start=np.int32,
    starts_lo=np.int64,  # and the same as a set
    starts_hi=np.int64,
)
# Each first/last pair is a range in the array of the model that has its name.
OFFERING = record_type(
    load=np.int32,
    first_lesson=np.int32,
    last_lesson=np.int32,
    first_place=np.int32,  # its cohorts, then its shared room
    last_place=np.int32,
    first_teacher=np.int32,
    last_teacher=np.int32,
    first_taker=np.int32,  # the students' options that are this offering
    last_taker=np.int32,
    home_professor=np.int32,  # where a repair found it; -1 if nowhere
    home_lo=np.int64,
    home_hi=np.int64,
    pinned_lo=np.int64,
    pinned_hi=np.int64,
)
TEACHER = record_type(professor=np.int32, unpreferred=np.bool_)
TAKER = record_type(option=np.uint32, profile=np.uint32)
RESOURCE = record_type(
    first_use=np.int32,  # the offerings that use it, or could
    last_use=np.int32,
    first_peer=np.int32,  # for a cohort: all the cohorts of its course, by period
    last_peer=np.int32,
    contract=np.int32,
    placeholder=np.bool_,
    is_room=np.bool_,
    closed_lo=np.int64,
    closed_hi=np.int64,
    disliked_lo=np.int64,
    disliked_hi=np.int64,
    unpreferred_lo=np.int64,
    unpreferred_hi=np.int64,
)


class Model(NamedTuple):
    """What never changes during a search."""

    shape: Array
    pair_start: Array  # by slot: whether a pair can start there
    lessons: Array
    starts: Array
    offerings: Array
    places: Array
    teachers: Array
    takers: Array
    resources: Array
    uses: Array
    demand: Demand


# One resource in one slot. A closed slot counts as used once, so using it is a clash like any
# other.
CELL = record_type(
    count=np.int32,
    lessons=np.int32,  # the exclusive-or of (lesson + 1) over the lessons there
)
ACCOUNT = record_type(
    faults=np.int32,
    hours=np.int32,
    fine=np.float64,  # what one fault costs; it rises while the faults last
    cost=np.int64,  # its share of the discomfort
    new_cost=np.int64,
    mark=np.int64,
)
STANDING = record_type(
    lo=np.int64,  # the slots that its grade fills, and those closed to it
    hi=np.int64,
    hope=np.int64,  # the ticks that all its students lack, shifted as in a value; 0 at its ceiling
    mark=np.int64,
    lifted_lo=np.int64,  # this and the rest concern the move under way
    lifted_hi=np.int64,
    new_lo=np.int64,
    new_hi=np.int64,
    value=np.int32,
    new_value=np.int32,
    broken=np.bool_,
    regraded=np.bool_,
)
MEMORY = record_type(
    key=np.int64,
    value=np.int64,  # no grade is worth more
    grade=np.int64,  # one that is worth as much, or -1
)
TOTALS = record_type(
    faults=np.int64,
    ticks=np.int64,  # student-hours, in ticks
    own=np.int64,
    cost=np.int64,
    fines=np.float64,  # how much the move under way has raised them
    move=np.int64,  # counts moves; a `mark` that equals it was set by this move
    steps=np.int64,
    changes=np.int64,  # how many entries of each of the journal's arrays are in use
    touched=np.int64,
    focus=np.int64,
    movable=np.int64,
    best_score=np.float64,
    best_ticks=np.int64,
    best_own=np.int64,
    best_cost=np.int64,
    best_step=np.int64,  # -1 until a legal timetable is found
)
CHANGE = record_type(
    lesson=np.int32,  # -1 when the offering changed professor
    offering=np.int32,
    before=np.int32,
)
TOUCH = record_type(
    offering=np.int32, professor=np.int32, lo=np.int64, hi=np.int64, new_cost=np.int64
)


class Journal(NamedTuple):
    """What the move under way has done, so that it can be judged and undone."""

    changes: Array
    touched: Array  # offerings, as they were before
    chain: Array
    lesson_marks: Array
    profiles: Array
    words: Array  # the slots of one profile's options
    taken: Array  # grades found for the move, kept only if it is


class State(NamedTuple):
    """One thread's timetable, and all that follows from it."""

    totals: Array
    generator: Array
    starts: Array  # by lesson
    professors: Array  # by offering
    classes: Array
    costs: Array
    cells: Array  # [resource, slot]
    accounts: Array
    standings: Array  # by profile
    taken: Array  # by option: whether it is in its profile's best grade
    memory: Array
    frozen: Array  # by offering: whether this thread must leave it alone
    movable: Array  # lessons
    focus: Array  # lessons that are at fault or that cost hours
    best_starts: Array
    best_professors: Array
    journal: Journal
    scratch: Scratch


WEIGHTS = record_type(**dict.fromkeys([*COMFORT_TERMS, "moved"], np.int64))
GOAL = record_type(
    # The score to raise is per_tick * ticks + per_own * own - per_cost * cost.
    per_tick=np.float64,
    per_own=np.float64,
    per_cost=np.float64,
    weights=WEIGHTS,
    graded=np.bool_,  # whether grades are followed at all
    costed=np.bool_,
    # No move may cross these.
    least_ticks=np.int64,
    least_own=np.int64,
    most_cost=np.int64,
    strict=np.bool_,  # nor, with this, make a fault
    # The search ends at this score.
    target=np.float64,
    halt=np.bool_,  # set by the first thread to end its turn, so that none waits for another
    temperature=np.float64,
    least_fine=np.float64,
    most_fine=np.float64,
    fine_growth=np.float64,
    fine_decay=np.float64,
    focus_share=np.float64,
    relocate_share=np.float64,
)
