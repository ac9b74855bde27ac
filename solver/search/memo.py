"""Kernels that remember best grades.

A profile's best grade depends only on which of its options clash, not on when they are. The same
pattern of clashes comes back again and again, so results are filed under a hash of it.
"""

from solver.grades.kernel import GRADE_SIZE, best_grade
from solver.jit import inlined
from solver.search.layout import Model, State

NODE_BUDGET = 3000
"""A student with hundreds of electives gets a good grade during the search, not a proved one."""

_WIDEST = 62
"""A filed grade is one bit for each option."""
_MIXER = 0x2545F4914F6CDD1D


@inlined
def _pattern(model: Model, state: State, p: int) -> int:
    profile, words = model.demand.profiles[p], state.journal.words
    key = p + 1
    for i in range(profile.last - profile.first):
        held = state.classes[model.demand.options[profile.first + i].offering]
        lo, hi = held.lo, held.hi
        row = int(lo & profile.closed_lo | hi & profile.closed_hi != 0)
        for j in range(i):
            row = row << 1 | (words[0, j] & lo | words[1, j] & hi != 0)
        words[0, i], words[1, i] = lo, hi
        key = (key ^ key >> 29) * _MIXER + row
    return (key ^ key >> 29) * _MIXER


@inlined
def recall_grade(model: Model, state: State, p: int, floor: int, moved: bool) -> int:
    """As `best_grade`. With `moved`, no grade without a moved class may be worth over `floor`."""
    profile, scratch = model.demand.profiles[p], state.scratch
    count = profile.last - profile.first
    key = _pattern(model, state, p) if count <= _WIDEST else 0
    memory = state.memory[key >> 24 & len(state.memory) - 1]
    if key and memory.key == key:
        if memory.value <= floor:
            return floor
        if memory.grade >= 0:
            size = 0
            for i in range(count):
                scratch.grade[size] = profile.first + i
                size += memory.grade >> i & 1
            scratch.counts[GRADE_SIZE] = size
            return memory.value
    value = best_grade(model.demand, scratch, state.classes, p, floor, moved, NODE_BUDGET)
    memory.key, memory.value, memory.grade = key, value, -1
    if key and value > floor:
        memory.grade = 0
        for i in range(scratch.counts[GRADE_SIZE]):
            memory.grade |= 1 << scratch.grade[i] - profile.first
    return value
