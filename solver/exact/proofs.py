"""Tighten the bound: prove that some students must lose hours in any timetable.

Each course's students are taken apart from the rest, in a relaxed problem that keeps only the
cohorts' and rooms' one-class-at-a-time rule. What they must lose there they lose in any legal
timetable, and no student is in two courses, so the losses add up.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from dataclasses import replace
from functools import reduce
from math import ceil, floor
from operator import or_
from typing import NamedTuple

from solver.budget import Budget
from solver.exact.hours import HoursModel
from solver.exact.running import run
from solver.exact.timetables import Limit, LimitKind, TimetableModel
from solver.grades.kernel import HOUR
from solver.grades.packing import Packed
from solver.grades.profiles import Profile, scarce_offerings
from solver.model import Grades, Problem, Timetable, Week

_RUNGS = ((9, 0.3), (11, 0.6), (14, 1.5), (64, 4.0))
"""The most options of the students taken, and the seconds for one course. Students with few
options give most of what can be proved, and quickly."""
_KEPT = (LimitKind.COHORT, LimitKind.ROOM, LimitKind.PIN)
_CORE_SEARCH = {
    "optimize_with_core": True,
    "linearization_level": 0,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "max_presolve_iterations": 1,
}


class _Member(NamedTuple):
    profile: Profile
    ceiling: int


class CourseProofs:
    """It remembers how far it got, so it can be given time in several turns."""

    def __init__(self, problem: Problem, packed: Packed) -> None:
        self.problem = problem
        self._courses: dict[str, list[_Member]] = defaultdict(list)
        self._ceiling = 0
        for profile, value in zip(packed.profiles, packed.ceilings(), strict=True):
            self._ceiling += profile.weight * (value // HOUR)
            if profile.options:
                homes = Counter(
                    problem.offerings[o.offering].cohorts[0].course for o in profile.options
                )
                self._courses[homes.most_common(1)[0][0]].append(_Member(profile, value // HOUR))
        self._proved: Counter[str] = Counter()
        self._tried: set[tuple[str, int]] = set()

    @property
    def bound(self) -> int:
        return self._ceiling - self._proved.total()

    def work(self, grades: Grades, budget: Budget, pool: Executor) -> None:
        """`grades` are a legal timetable's: where those lose nothing, there is nothing to prove."""
        if self.problem.week.pairs_overlap:
            return
        for width, seconds in _RUNGS:
            tasks = sorted(self._tasks(grades, width), key=lambda task: -task[0])

            def prove(task: tuple[int, str, list[_Member]], seconds: float = seconds) -> int | None:
                return (
                    None
                    if budget.interrupted()
                    else _least_loss(self.problem, task[2], budget, seconds)
                )

            for (_, course, members), loss in zip(tasks, pool.map(prove, tasks), strict=True):
                if loss is not None:
                    self._tried.add((course, len(members)))
                    self._proved[course] = max(self._proved[course], loss)
            if budget.interrupted():
                return

    def _tasks(self, grades: Grades, width: int) -> Iterator[tuple[int, str, list[_Member]]]:
        for course, everyone in self._courses.items():
            members = [member for member in everyone if len(member.profile.options) <= width]
            lost = sum(p.weight * (most - p.worth(grades[p.students[0]])[0]) for p, most in members)
            if lost > self._proved[course] and (course, len(members)) not in self._tried:
                yield lost, course, members


def _least_loss(
    problem: Problem, members: Sequence[_Member], budget: Budget, seconds: float
) -> int:
    keys = sorted({option.offering for profile, _ in members for option in profile.options})
    relaxed = _interchangeable_pairs(problem, keys, members)

    def holds(limit: Limit) -> bool:
        return limit.kind in _KEPT

    hours = HoursModel(TimetableModel(relaxed, keys, holds))
    losses = []
    for profile, ceiling in members:
        loss = hours.model.new_int_var(0, ceiling, "")
        hours.model.add(
            hours.add(replace(profile, open_slots=relaxed.week.all_slots)) + loss == ceiling
        )
        losses.append(profile.weight * loss)
    hours.model.minimize(sum(losses))
    return max(
        ceil(run(hours.model, budget, seconds, **_CORE_SEARCH).solver.best_objective_bound - 1e-6),
        0,
    )


def _interchangeable_pairs(
    problem: Problem, keys: list[str], members: Sequence[_Member]
) -> Problem:
    """A week of as many pairs as the classes could touch, open to all. Since any order of those
    pairs is then as good as another, the most wanted cohort is pinned to the first ones."""
    reach = reduce(or_, (problem.reach[key] for key in keys))
    blocks = problem.week.lessons(problem.week.all_slots)
    week = Week(
        sum(bool(reach >> first & (1 << length) - 1) for first, length in blocks), 2, frozenset()
    )
    wanted = Counter(
        problem.offerings[o.offering].cohorts[0] for p, _ in members for o in p.options
    )
    anchor, used, offerings = wanted.most_common(1)[0][0], 0, {}
    for key in keys:
        paired = problem.load(key) // 2 * 2 if anchor in problem.offerings[key].cohorts else 0
        pinned, used = (1 << paired) - 1 << used, used + paired
        offerings[key] = replace(
            problem.offerings[key],
            open_slots=week.all_slots,
            pinned_slots=pinned,
            pinned_professor=None,
        )
    professors = {
        key: replace(p, open_slots=week.all_slots) for key, p in problem.professors.items()
    }
    return replace(problem, week=week, offerings=offerings, professors=professors)


def solve_whole(
    problem: Problem, packed: Packed, start: Timetable | None, budget: Budget, threads: int
) -> tuple[Timetable | None, int | None]:
    """One model of everything, which only the smallest colleges can afford: a timetable and a
    bound, as far as the time allows. `packed` must have no prices."""
    scarce = scarce_offerings(problem, packed.profiles)
    profiles, ceilings = [], []
    for profile, value in zip(packed.profiles, packed.ceilings(), strict=True):
        shares = [profile.weight]
        if any(option.offering in scarce for option in profile.options):
            shares = [problem.students[key].weight for key in profile.students]
        profiles += [replace(profile, weight=weight) for weight in shares]
        ceilings += [value // HOUR] * len(shares)
    timetables = TimetableModel(problem, problem.offerings)
    HoursModel(timetables).maximise(profiles, ceilings)
    if start:
        timetables.hint(start)
    solver, found, _ = run(timetables.model, budget, budget.seconds_left, threads)
    return (
        (timetables.timetable(solver), floor(solver.best_objective_bound + 1e-6))
        if found
        else (None, None)
    )
