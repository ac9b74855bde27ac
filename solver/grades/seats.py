"""Share scarce seats: for the most hours, and then for a cohort's own students."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from solver.budget import Budget
from solver.grades.kernel import GRADE_SIZE, TICKS, best_grade, best_grades, new_scratch
from solver.grades.packing import Packed
from solver.grades.profiles import Grade
from solver.jit import Array
from solver.model import Problem

_NODE_BUDGET = 20_000
_MOST_ALTERNATIVES = 6_000
"""Grades listed for all profiles together. If that lists them all, the shares are the best."""


def find_prices(
    problem: Problem,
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
    dearest = np.array(
        [TICKS * problem.load(key) if key in scarce else 0 for key in packed.offerings]
    )
    wanted = np.zeros(len(capacity))
    tried = []
    for step in range(rounds):
        prices = np.rint(wanted).astype(np.int64)
        ticks, filled = measure(prices)
        tried.append((ticks + int(prices @ capacity), prices))
        wanted = np.clip(wanted + np.sign(filled - capacity) * dearest / (step + 2), 0, dearest)
    return min(tried, key=lambda pair: pair[0])


class Seating:
    """Who gets the scarce seats in one timetable. A profile that could take one is *contested*."""

    def __init__(
        self, problem: Problem, packed: Packed, classes: Array, scarce: Mapping[str, int]
    ) -> None:
        self.problem, self.packed, self.classes, self.scarce = problem, packed, classes, scarce
        self.scratch = new_scratch(packed.demand)
        self.contested = {
            p: keys
            for p, profile in enumerate(packed.profiles)
            if (keys := [o.offering for o in profile.options if o.offering in scarce])
        }
        self._known: dict[tuple[int, frozenset[str]], Grade] = {}

    def share(self, wishes: Sequence[Grade], budget: Budget) -> dict[str, Grade]:
        """New grades for the students who want scarce seats, given each profile's best grade."""
        profiles = self.packed.profiles
        wished = {key: wishes[p] for p in self.contested for key in profiles[p].students}
        if min(self._free_seats(wished).values()) >= 0:
            return wished
        self._known = {(p, frozenset()): wishes[p] for p in self.contested}
        grades = self._improve(dict.fromkeys(wished, ()))
        if not budget.interrupted() and (optimised := self._optimise(grades, budget)):
            return max(grades, self._improve(optimised), key=self._worth)
        return grades

    def _weight(self, student: str) -> int:
        return self.problem.students[student].weight

    def _worth(self, grades: Mapping[str, Grade]) -> tuple[int, ...]:
        total = np.zeros(2, np.int64)
        for profile in (self.packed.profiles[p] for p in self.contested):
            for key in profile.students:
                total += np.multiply(profile.worth(grades[key]), self._weight(key))
        return tuple(total.tolist())

    def _free_seats(self, grades: Mapping[str, Grade]) -> Counter[str]:
        free = Counter(self.scarce)
        for student, grade in grades.items():
            free.subtract({key: self._weight(student) for key in grade if key in self.scarce})
        return free

    def _best_without(self, p: int, full: frozenset[str]) -> Grade:
        """A profile's best grade when some offerings are full."""
        if (p, full) not in self._known:
            packed, scratch, classes = self.packed, self.scratch, self.classes.copy()
            classes[[packed.index[key] for key in full]] = 0, 0, False
            best_grade(packed.demand, scratch, classes, p, -1, False, _NODE_BUDGET)
            chosen = packed.demand.options["offering"][scratch.grade[: scratch.counts[GRADE_SIZE]]]
            self._known[p, full] = tuple(sorted(packed.offerings[o] for o in chosen))
        return self._known[p, full]

    def _improve(self, grades: dict[str, Grade]) -> dict[str, Grade]:
        """Let each student in turn take the best grade that free seats allow, until none gains.
        Those who want the fewest seats in other cohorts choose first."""
        profiles, free = self.packed.profiles, self._free_seats(grades)
        turns = sorted(
            self.contested,
            key=lambda p: sum(not o.own and o.offering in self.scarce for o in profiles[p].options),
        )
        queue = [(p, student) for p in turns for student in profiles[p].students]
        gained = True
        while gained:
            gained = False
            for p, student in queue:
                old, weight = grades[student], self._weight(student)
                full = frozenset(k for k in self.contested[p] if free[k] < weight and k not in old)
                new = self._best_without(p, full)
                if new != old and profiles[p].worth(new) > profiles[p].worth(old):
                    free.update(dict.fromkeys(old, weight))
                    free.subtract(dict.fromkeys(new, weight))
                    grades[student], gained = new, True
        return grades

    def _alternatives(self, budget: Budget) -> dict[int, set[Grade]]:
        """For each profile: its best grades under many prices, and with seats refused one by
        one."""
        packed, demand = self.packed, self.packed.demand
        found: dict[int, set[Grade]] = {p: {()} for p in self.contested}
        taken = np.zeros(len(demand.options), np.bool_)
        unproved = np.zeros(len(demand.profiles), np.bool_)
        weights = demand.profiles["weight"][demand.options["profile"]]

        def measure(prices: Array) -> tuple[int, Array]:
            if budget.used < 0.2:
                priced = packed.priced(prices).demand
                best_grades(priced, self.scratch, self.classes, _NODE_BUDGET, taken, unproved)
                for p, grade in enumerate(packed.grades(taken)):
                    found.get(p, set()).add(grade)
            return 0, np.bincount(demand.options["offering"], weights * taken, len(prices))

        find_prices(self.problem, packed, self.scarce, measure, rounds=30)
        for p, grades in found.items():
            refusals = deque([frozenset[str]()])
            seen = set(refusals)
            for _ in range(_MOST_ALTERNATIVES // len(found)):
                if not refusals or budget.used > 0.4:
                    break
                full = refusals.popleft()
                grades.add(grade := self._best_without(p, full))
                more = [full | {k} for k in grade if k in self.scarce and full | {k} not in seen]
                seen.update(more)
                refusals += more
        return found

    def _optimise(self, grades: Mapping[str, Grade], budget: Budget) -> dict[str, Grade] | None:
        """The best share among the alternatives and these grades, by an integer programme."""
        from solver.grades.exact import SeatGroup, share_seats

        profiles, alternatives = self.packed.profiles, self._alternatives(budget)
        groups = defaultdict(list)
        for p in self.contested:
            for student in profiles[p].students:
                groups[p, self._weight(student)].append(student)
                alternatives[p].add(grades[student])
        rows = [
            SeatGroup(
                len(students), weight, {g: profiles[p].worth(g) for g in sorted(alternatives[p])}
            )
            for (p, weight), students in groups.items()
        ]
        shares = share_seats(rows, self.scarce, 0.8 * budget.seconds_left)
        if shares is None:
            return None
        return {
            student: grade
            for students, share in zip(groups.values(), shares, strict=True)
            for student, grade in zip(students, Counter(share).elements(), strict=True)
        }
