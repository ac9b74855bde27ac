"""How kernels know in which weeks a class meets.

A class's regime and half are one small number, its *half code*. The two halves of a regime differ
in the last bit alone, and they are the only two that can share a slot.

Sets of slots stay two words wide. They are compared first, and the codes only where they overlap.
So a college in which every class is weekly does no more work than if there were no halves.
"""

from typing import Any

from solver.jit import Array, inlined, kernel, overlap

WEEKLY = 0
ODD_WEEKS, EVEN_WEEKS = 2, 3
FIRST_HALF_TERM, SECOND_HALF_TERM = 4, 5
HALF_CODES = 6
"""The length of an array by half code."""


@inlined
def other_half(code: int) -> int:
    """The code of a regime's other half. For a weekly class it is 1, which is nobody's code."""
    return code ^ 1


@inlined
def regime_of(code: int) -> int:
    """A number that both halves of a regime share. It is 0 for a weekly class."""
    return code >> 1


@inlined
def meet_at_once(one: Any, other: Any) -> bool:
    """Whether two `CLASS` records have a slot in common in some week."""
    return overlap(one.lo, one.hi, other.lo, other.hi) and one.half != other_half(other.half)


@kernel
def meets_any(options: Array, classes: Array, taken: Array, count: int, i: int) -> bool:
    """Whether an option meets at once with any of the first `count` that are `taken`. Any of
    those may be -1 for none."""
    held = classes[options[i].offering]
    for j in range(count):
        if taken[j] >= 0 and meet_at_once(held, classes[options[taken[j]].offering]):
            return True
    return False
