"""Upper limits on hours that hold for every timetable. `exact/course_bounds.py` tightens them."""

from collections import Counter
from fractions import Fraction

import numpy as np

from solver.grades.arrays import TICKS
from solver.grades.grader import Grader
from solver.grades.packing import seats_or_endless
from solver.grades.seat_prices import find_prices
from solver.jit import Array
from solver.model import Problem, closable


def profile_bound(problem: Problem, grader: Grader) -> tuple[int, Array]:
    """The sum of what each student could take if no two classes ever clashed, less what scarce
    seats or the budget must cost. Also returns the prices of seats."""
    bound, prices = _priced_bound(grader)
    if closable(problem) and problem.most_teaching_hours is not None:
        bound = min(bound, _budget_bound(problem, grader, problem.most_teaching_hours))
    return bound, prices


def _budget_bound(problem: Problem, grader: Grader, hours_left: int) -> int:
    """What the budget would buy if each class were as full as it could be, the fullest first."""
    demand: Counter[str] = Counter()
    for profile in grader.profiles:
        demand.update(dict.fromkeys((one.offering for one in profile.options), profile.weight))

    def yield_of(key: str) -> Fraction:
        """Student-hours for each teaching hour."""
        students = min(demand[key], seats_or_endless(problem.most_seats(key)))
        return Fraction(students, problem.offerings[key].professor_count)

    total = Fraction()
    for key in sorted(problem.offerings, key=lambda k: (k in closable(problem), -yield_of(k))):
        paid = max(min(problem.teaching_hours(key), hours_left), 0)
        total, hours_left = total + paid * yield_of(key), hours_left - paid
    return int(total)


def _priced_bound(grader: Grader) -> tuple[int, Array]:
    packed = grader.packed
    if not grader.scarce:
        return packed.ceiling_ticks() // TICKS, np.zeros(len(packed.offerings), np.int64)

    def measure(prices: Array) -> tuple[int, Array]:
        priced = packed.priced(prices)
        return priced.ceiling_ticks(), priced.seats_at_ceilings

    ticks, prices = find_prices(packed, grader.scarce, measure, rounds=40)
    return ticks // TICKS, prices
