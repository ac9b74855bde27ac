"""The best share of scarce seats among a list of alternative grades, by an integer programme."""

from collections import Counter, defaultdict, deque
from collections.abc import Mapping

import numpy as np

from solver.budget import Budget
from solver.grades.kernel import best_grades, new_scratch
from solver.grades.packing import Packed
from solver.grades.prices import find_prices
from solver.grades.profiles import Grade
from solver.jit import Array
from solver.model import Grades, Problem

_NODE_BUDGET = 20_000
_MOST_ALTERNATIVES = 6_000
"""Grades listed for all profiles together. If that lists them all, the shares are the best."""


def best_shares(
    problem: Problem,
    packed: Packed,
    classes: Array,
    scarce: Mapping[str, int],
    known: Grades,
    budget: Budget,
) -> dict[str, Grade] | None:
    """Grades for the packed profiles' students, among alternatives that include the `known` ones.
    None if nothing was found in time."""
    from solver.grades.exact import SeatGroup, share_seats

    alternatives = _Alternatives(problem, packed, classes, scarce).listed(budget)
    groups = defaultdict(list)
    for p, profile in enumerate(packed.profiles):
        for student in profile.students:
            groups[p, problem.students[student].weight].append(student)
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


class _Alternatives:
    def __init__(
        self, problem: Problem, packed: Packed, classes: Array, scarce: Mapping[str, int]
    ) -> None:
        self.problem, self.packed, self.classes, self.scarce = problem, packed, classes, scarce
        self.scratch = new_scratch(packed.demand)

    def listed(self, budget: Budget) -> dict[int, set[Grade]]:
        """For each profile: its best grades under many prices, and with seats refused one by
        one."""
        packed, demand = self.packed, self.packed.demand
        found: dict[int, set[Grade]] = {p: {()} for p in range(len(packed.profiles))}
        taken = np.zeros(len(demand.options), np.bool_)
        unproved = np.zeros(len(demand.profiles), np.bool_)
        weights = demand.profiles["weight"][demand.options["profile"]]

        def measure(prices: Array) -> tuple[int, Array]:
            if budget.used < 0.2:
                priced = packed.priced(prices).demand
                best_grades(priced, self.scratch, self.classes, _NODE_BUDGET, taken, unproved)
                for p, grade in enumerate(packed.grades(taken)):
                    found[p].add(grade)
            return 0, np.bincount(demand.options["offering"], weights * taken, len(prices))

        find_prices(self.problem, packed, self.scarce, measure, rounds=30)
        for p, grades in found.items():
            refusals = deque([frozenset[str]()])
            seen = set(refusals)
            for _ in range(_MOST_ALTERNATIVES // len(found)):
                if not refusals or budget.used > 0.4:
                    break
                full = refusals.popleft()
                grades.add(grade := packed.best_without(self.scratch, self.classes, p, full))
                more = [full | {k} for k in grade if k in self.scarce and full | {k} not in seen]
                seen.update(more)
                refusals += more
        return found
