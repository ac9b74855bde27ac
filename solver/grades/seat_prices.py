"""Prices of scarce seats, under which students who choose freely would nearly fit."""

from collections.abc import Callable, Mapping

import numpy as np

from solver.grades.arrays import TICKS
from solver.grades.packing import Packed
from solver.jit import Array


def find_prices(
    packed: Packed,
    scarce: Mapping[str, int],
    measure: Callable[[Array], tuple[int, Array]],
    rounds: int,
) -> tuple[int, Array]:
    """Lagrangian prices of seats, in ticks, by subgradient steps. `measure` takes prices, and
    gives the ticks that students would keep after paying them and the seats they would fill.

    Returns the least upper bound met on the ticks of any legal share, and its prices.
    """
    capacity = np.array([scarce.get(key, 0) for key in packed.offerings])
    loads = [packed.problem.load(key) if key in scarce else 0 for key in packed.offerings]
    dearest = TICKS * np.array(loads)
    wanted = np.zeros(len(capacity))
    tried = []
    for step in range(rounds):
        prices = np.rint(wanted).astype(np.int64)
        ticks, filled = measure(prices)
        tried.append((ticks + int(prices @ capacity), prices))
        wanted = np.clip(wanted + np.sign(filled - capacity) * dearest / (step + 2), 0, dearest)
    return min(tried, key=lambda pair: pair[0])
