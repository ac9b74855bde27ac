"""Tighten the bound: prove that some students must lose hours in any timetable.

Each course's students are taken apart from the rest, in a relaxed problem that leaves the
professors out. What they must lose there they lose in any legal timetable, and no student is in two
courses, so the losses add up.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from concurrent.futures import Executor
from functools import partial
from math import ceil
from typing import NamedTuple

from solver.cp_sat import CORE_SEARCH, run
from solver.exact.hours_model import HoursModel
from solver.exact.relaxed_week import relaxed
from solver.exact.timetable_model import TimetableModel
from solver.grades.arrays import HOUR
from solver.grades.packing import Packed
from solver.grades.profiles import Profile
from solver.model import Grades, Problem
from solver.rules.catalogue import SHAPING_RULES
from solver.rules.hard.clash import COHORT_CLASH, ROOM_CLASH
from solver.rules.hard.pins import PINS
from solver.rules.hard.shift import SHIFT
from solver.time_budget import Budget

_ROUNDS = ((9, 0.3), (11, 0.6), (14, 1.5), (64, 4.0))
"""For each round: the most options that a student may have, and the seconds for one course.
Students with few options give most of what can be proved, and quickly."""
_RULES = (*SHAPING_RULES, COHORT_CLASH, ROOM_CLASH, SHIFT, PINS)
"""The rules of the relaxed problem. Leaving any other out can only weaken a proof."""
_CORE_SEARCH = {
    **CORE_SEARCH,
    "cp_model_probing_level": 0,
    "symmetry_level": 0,
    "max_presolve_iterations": 1,
}


class _Member(NamedTuple):
    profile: Profile
    ceiling: int
    """The most hours that one of these students could have."""


class _Task(NamedTuple):
    """Some students of one course, and the hours that they lose in the best timetable known."""

    course: str
    members: list[_Member]
    lost: int


class CourseProofs:
    """The losses proved so far. It remembers how far it got, so it can work in several turns."""

    def __init__(self, problem: Problem, packed: Packed) -> None:
        self.problem = problem
        self._courses: dict[str, list[_Member]] = defaultdict(list)
        self._ceiling = 0
        for profile, value in zip(packed.profiles, packed.ceilings(), strict=True):
            self._ceiling += profile.weight * (value // HOUR)
            if profile.options:
                hosts = Counter(
                    problem.offerings[o.offering].cohorts[0].course for o in profile.options
                )
                course, _ = hosts.most_common(1)[0]
                self._courses[course].append(_Member(profile, value // HOUR))
        self._proved: Counter[str] = Counter()
        self._tried: set[tuple[str, int]] = set()

    @property
    def bound(self) -> int:
        return self._ceiling - self._proved.total()

    def work(self, grades: Grades, budget: Budget, pool: Executor) -> None:
        """Prove what losses it can. A course that loses nothing in the legal `grades` is
        skipped."""
        for width, seconds in _ROUNDS:
            tasks = sorted(self._tasks(grades, width), key=lambda task: -task.lost)
            losses = pool.map(partial(self._least_loss, budget=budget, seconds=seconds), tasks)
            for task, loss in zip(tasks, losses, strict=True):
                if loss is not None:
                    self._tried.add((task.course, len(task.members)))
                    self._proved[task.course] = max(self._proved[task.course], loss)
            if budget.interrupted():
                return

    def _tasks(self, grades: Grades, width: int) -> Iterator[_Task]:
        for course, everyone in self._courses.items():
            members = [member for member in everyone if len(member.profile.options) <= width]
            lost = 0
            for profile, ceiling in members:
                hours, _ = profile.worth(grades[profile.students[0]])
                lost += profile.weight * (ceiling - hours)
            if lost > self._proved[course] and (course, len(members)) not in self._tried:
                yield _Task(course, members, lost)

    def _least_loss(self, task: _Task, budget: Budget, seconds: float) -> int | None:
        """The hours that the task's students lose in every timetable, as far as is proved in the
        time. None if there was no time to start."""
        if budget.interrupted():
            return None
        profiles = [member.profile for member in task.members]
        keys = sorted({option.offering for profile in profiles for option in profile.options})
        simpler, profiles = relaxed(self.problem, keys, profiles)
        hours = HoursModel(TimetableModel(simpler, keys, _RULES))
        losses = []
        for profile, (_, ceiling) in zip(profiles, task.members, strict=True):
            if budget.interrupted():
                return 0
            loss = hours.model.new_int_var(0, ceiling, "")
            hours.model.add(hours.add(profile) + loss == ceiling)
            losses.append(profile.weight * loss)
        hours.model.minimize(sum(losses))
        proved = run(hours.model, budget, seconds, **_CORE_SEARCH).solver.best_objective_bound
        return max(ceil(proved - 1e-6), 0)
