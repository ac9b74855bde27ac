"""One thread's state: making an empty one, and choosing what it may change."""

import numpy as np

from solver.grades.arrays import CLASS
from solver.grades.best_grade import new_scratch
from solver.jit import Array, new_generator, records, split
from solver.model import KINDS_OF_WEEK
from solver.search.encoding import arrays
from solver.search.encoding.timetables import Encoded
from solver.search.kernels.changes import MOST_CHANGES

_NEVER_FULL = -(2**14)
_CACHED_GRADES_PER_PROFILE = 512
_MOST_CACHE_BITS = 22
_MOST_VOTERS = 12


def new_state(model: arrays.Model, seed: int, stream: int) -> arrays.State:
    """A state with every class open, no lesson placed and no resource assigned."""
    lessons, offerings, demands = len(model.lessons), len(model.offerings), len(model.demands)
    profiles, options = len(model.students.profiles), len(model.students.options)
    days = int(model.shape["days"][0])
    accounts = records(len(model.resources), arrays.ACCOUNT)
    np.add.at(accounts["violations"], model.offerings["host"], _required_slot_counts(model))
    budget = accounts[arrays.BUDGET]
    budget["hours"] = model.offerings["teaching_hours"].sum()
    budget["violations"] = max(budget["hours"] - model.resources[arrays.BUDGET]["most_hours"], 0)
    totals = records(1, arrays.TOTALS)
    totals["violations"], totals["best_step"] = accounts["violations"].sum(), -1
    classes = records(offerings, CLASS)
    classes["is_placed"], classes["seats"] = True, model.offerings["seats"]
    classes["half"] = model.offerings["first_half"]
    cells, has_halves = _empty_cells(model), bool(model.shape["has_halves"][0])
    resources, slots = cells.shape
    cache_bits = min((_CACHED_GRADES_PER_PROFILE * profiles).bit_length(), _MOST_CACHE_BITS)
    journal = arrays.Journal(
        changes=records(4 * MOST_CHANGES + 2 * lessons + demands + offerings, arrays.CHANGE),
        touched=records(offerings, arrays.TOUCH),
        resources=np.zeros(resources, np.int32),
        week_hours=np.zeros((len(KINDS_OF_WEEK), days), np.int32),
        chain=np.zeros(lessons, np.int32),
        lesson_marks=np.zeros(lessons, np.int64),
        profiles=np.zeros(profiles + 1, np.int32),
        words=np.zeros((3, 64), np.int64),
        voters=records(_MOST_VOTERS, arrays.VOTER),
        taken=np.zeros(options, np.bool_),
    )
    state = arrays.State(
        totals=totals,
        generator=new_generator(seed, stream),
        starts=np.full(lessons, -1, np.int32),
        assigned=np.full(demands, -1, np.int32),
        classes=classes,
        costs=np.zeros(offerings, np.int64),
        cells=cells,
        half_cells=records((resources, slots if has_halves else 0), arrays.HALF_CELL),
        day_hours=np.zeros((resources, days), np.int32),
        day_lessons=np.zeros((offerings, days), np.int32),
        accounts=accounts,
        standings=records(profiles, arrays.STANDING),
        taken=np.zeros(options, np.bool_),
        grade_cache=records(2**cache_bits, arrays.CACHED_GRADE),
        frozen=np.zeros(offerings, np.bool_),
        movable=np.zeros(lessons, np.int32),
        focus=np.zeros(4 * lessons, np.int32),
        best_starts=np.zeros(lessons, np.int32),
        best_assigned=np.zeros(demands, np.int32),
        best_halves=np.zeros(offerings if has_halves else 0, np.int8),
        journal=journal,
        scratch=new_scratch(model.students),
    )
    confine(model, state, np.ones(offerings, np.bool_))
    return state


def timetable_in(state: arrays.State) -> Encoded:
    """A copy of the timetable that a state holds now."""
    halves = state.classes["half"][: len(state.best_halves)]
    return Encoded(state.starts.copy(), state.assigned.copy(), halves.copy())


def _empty_cells(model: arrays.Model) -> Array:
    resources = model.resources
    cells = records((len(resources), int(model.shape["slots"][0])), arrays.CELL)
    cells["count"][~resources["is_exclusive"]] = _NEVER_FULL
    for slot in range(cells.shape[1]):
        lo, hi = split(1 << slot)
        is_closed = ((resources["closed_lo"] & lo) | (resources["closed_hi"] & hi)) != 0
        cells["count"][is_closed, slot] = 1
    return cells


def _required_slot_counts(model: arrays.Model) -> Array:
    lo, hi = (model.offerings[word].astype(np.uint64) for word in ("required_lo", "required_hi"))
    return np.bitwise_count(lo) + np.bitwise_count(hi)


def _has_choice(model: arrays.Model) -> Array:
    """Mark the offerings that could have other slots, another half or resource, or be closed."""
    choice = _required_slot_counts(model) < model.offerings["slot_count"]
    choice |= model.offerings["on_different_days"] | model.offerings["is_optional"]
    choice |= model.offerings["chooses_half"]
    choice |= model.offerings["first_rival"] < model.offerings["rival_end"]
    candidates = model.demands["candidate_end"] - model.demands["first_candidate"]
    choice[model.demands["offering"][candidates > 1]] = True
    if model.shape["pairs_overlap"][0]:  # required slots may still be cut into pairs wrongly
        choice[:] = True
    return choice


def confine(model: arrays.Model, state: arrays.State, allowed: Array) -> None:
    """Let a thread change only the offerings marked in `allowed`."""
    state.frozen[:] = ~(allowed & _has_choice(model))
    lessons = np.flatnonzero(~state.frozen[model.lessons["offering"]])
    hosts = model.offerings["host"][model.lessons["offering"][lessons]]
    state.movable[: len(lessons)] = lessons[np.argsort(hosts, kind="stable")]
    state.totals["movable"], state.totals["focus"] = len(lessons), 0
