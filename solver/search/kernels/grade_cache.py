"""Kernels that remember best grades.

A profile's best grade depends only on which of its options clash, not on when they are. The same
pattern of clashes comes back again and again, so results are filed under a hash of it.
"""

from solver.grades.best_grade import GRADE_SIZE, best_grade
from solver.grades.halves import WEEKLY, other_half
from solver.jit import inlined, overlap
from solver.search.encoding.arrays import Model, State

NODE_BUDGET = 3000
"""The most nodes for one grade. With hundreds of electives, that gives a good one, not a proof."""

_MOST_OPTIONS = 62
"""A profile with more options is never cached, since a cached grade has one bit for each."""
_MIXER = 0x2545F4914F6CDD1D


@inlined
def _mix(key: int) -> int:
    """Spread a hash's bits over the word."""
    return (key ^ (key >> 29)) * _MIXER


@inlined
def _clash_pattern(model: Model, state: State, p: int) -> int:
    """A hash of which of a profile's options clash with each other, or cannot be taken at all."""
    profile, words = model.students.profiles[p], state.journal.words
    key = p + 1
    for i in range(profile.option_end - profile.first_option):
        held = state.classes[model.students.options[profile.first_option + i].offering]
        lo, hi = held.lo, held.hi
        clashes = int(overlap(lo, hi, profile.closed_lo, profile.closed_hi) | (not held.is_placed))
        for j in range(i):
            clashes = (clashes << 1) | overlap(lo, hi, words[0, j], words[1, j])
        if held.half != WEEKLY:
            sharers = 0
            for j in range(i):
                sharers = (sharers << 1) | (words[2, j] == other_half(held.half))
            clashes &= ~sharers
        words[0, i], words[1, i], words[2, i] = lo, hi, held.half
        key = _mix(key) + clashes
    return _mix(key)


@inlined
def recall_grade(model: Model, state: State, p: int, floor: int, moved: bool) -> int:
    """Answer as `best_grade` does, from the cache if it can. With `moved`, no grade without a moved
    class may be worth over `floor`."""
    profile, scratch = model.students.profiles[p], state.scratch
    count = profile.option_end - profile.first_option
    key = _clash_pattern(model, state, p) if count <= _MOST_OPTIONS else 0
    place = (key >> 24) & (len(state.grade_cache) - 1)  # its length is a power of two
    cached = state.grade_cache[place]
    if key and cached.key == key:
        if cached.value <= floor:
            return floor
        if cached.grade >= 0:
            size = 0
            for i in range(count):
                scratch.grade[size] = profile.first_option + i  # it stays only if its bit is set
                size += (cached.grade >> i) & 1
            scratch.counts[GRADE_SIZE] = size
            return cached.value
    value = best_grade(model.students, scratch, state.classes, p, floor, moved, NODE_BUDGET)
    cached.key, cached.value, cached.grade = key, value, -1
    if key and value > floor:
        cached.grade = 0
        for i in range(scratch.counts[GRADE_SIZE]):
            cached.grade |= 1 << (scratch.grade[i] - profile.first_option)
    return value
