"""Upper limits on hours that hold for every timetable. `solver.exact.proofs` tightens them."""

import numpy as np

from solver.grades.arrays import TICKS
from solver.grades.grader import Grader
from solver.grades.prices import find_prices
from solver.jit import Array
from solver.model import Problem


def profile_bound(problem: Problem, grader: Grader) -> tuple[int, Array]:
    """The sum of what each student could take if no two classes ever clashed, less what scarce
    seats must cost. Also returns the prices of seats that prove it."""
    packed = grader.packed
    if not grader.scarce:
        return packed.ceiling_ticks() // TICKS, np.zeros(len(packed.offerings), np.int64)

    def measure(prices: Array) -> tuple[int, Array]:
        priced = packed.priced(prices)
        return priced.ceiling_ticks(), priced.seats_at_ceilings

    ticks, prices = find_prices(problem, packed, grader.scarce, measure, rounds=40)
    return ticks // TICKS, prices
