"""The best share of scarce seats among a list of alternative grades, by an integer programme."""

from collections import Counter, defaultdict, deque
from collections.abc import Mapping

import numpy as np

from solver.grades.best_grade import new_scratch
from solver.grades.packing import Packed
from solver.grades.profiles import Grade
from solver.grades.seat_prices import find_prices
from solver.jit import Array
from solver.model import Grades
from solver.time_budget import Budget

_NODE_BUDGET = 20_000
_MOST_ALTERNATIVES = 6_000
"""Grades listed for all profiles together. If that lists them all, the shares are the best."""


def best_shares(
    packed: Packed, classes: Array, scarce: Mapping[str, int], known: Grades, budget: Budget
) -> dict[str, Grade] | None:
    """Grades for the packed profiles' students, among alternatives that include the `known` ones.
    None if nothing was found in time."""
    from solver.grades.integer_programmes import SeatGroup, share_seats

    alternatives = _alternatives(packed, classes, scarce, budget)
    groups = defaultdict(list)
    for p, profile in enumerate(packed.profiles):
        for student in profile.students:
            groups[p, packed.problem.students[student].weight].append(student)
            alternatives[p].add(known[student])
    rows = []
    for (p, weight), students in groups.items():
        worths = {grade: packed.profiles[p].worth(grade) for grade in sorted(alternatives[p])}
        rows.append(SeatGroup(len(students), weight, worths))
    shares = share_seats(rows, scarce, 0.8 * budget.seconds_left)
    if shares is None:
        return None
    return {
        student: grade
        for students, share in zip(groups.values(), shares, strict=True)
        for student, grade in zip(students, Counter(share).elements(), strict=True)
    }


def _alternatives(
    packed: Packed, classes: Array, scarce: Mapping[str, int], budget: Budget
) -> dict[int, set[Grade]]:
    """List each profile's best grades under many prices, and with seats refused one by one."""
    options, scratch = packed.demand.options, new_scratch(packed.demand)
    found: dict[int, set[Grade]] = {p: {()} for p in range(len(packed.profiles))}
    weights = packed.demand.profiles["weight"][options["profile"]]

    def measure(prices: Array) -> tuple[int, Array]:
        if budget.used >= 0.2:
            return 0, np.zeros(len(prices))
        taken, _ = packed.priced(prices).best_options(classes, _NODE_BUDGET)
        for p, grade in enumerate(packed.grades(taken)):
            found[p].add(grade)
        return 0, np.bincount(options["offering"], weights * taken, len(prices))

    find_prices(packed, scarce, measure, rounds=30)
    for p, grades in found.items():
        refusals = deque([frozenset[str]()])
        seen = set(refusals)
        for _ in range(_MOST_ALTERNATIVES // len(found)):
            if not refusals or budget.used > 0.4:
                break
            full = refusals.popleft()
            grades.add(grade := packed.best_without(scratch, classes, p, full))
            more = [full | {key} for key in grade if key in scarce and full | {key} not in seen]
            seen.update(more)
            refusals += more
    return found
