"""Share scarce seats: for the most hours, and then for a cohort's own students."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from solver.grades.arrays import HOUR, OWN_MASK
from solver.grades.best_grade import new_scratch
from solver.grades.exact_seat_shares import best_shares
from solver.grades.packing import Packed
from solver.grades.profiles import Grade, Profile
from solver.grades.seats.arrays import Seats
from solver.grades.seats.assignment import hold_all
from solver.grades.seats.best_grade import new_workspace
from solver.grades.seats.empty_seats import empty_seats
from solver.grades.seats.regrading import (
    prefer_earliest_seats,
    put_own_students_first,
    regrade_student,
    settle,
)
from solver.jit import Array
from solver.model import Grades, Timetable
from solver.time_budget import Budget

_NODES = 1_000
"""The most nodes for one student's grade. Nearly all are proved best within a tenth of this."""
_MORE_NODES = 100_000
_MOST_GIVEN_MORE = 20
_MOST_FAIR_ROUNDS = 5
_MOST_PROFILES_TO_OPTIMISE = 1_000
"""Beyond this, too few alternatives can be listed for each profile to beat the search."""


class Held(NamedTuple):
    """The seats that students have before a change."""

    options: Array
    """By wish, the option held, or -1."""
    classes: Array | None = None
    """The times for which they were settled. With these, only a student whom the change touches
    is regraded, and no seat is taken from anyone."""


class Seating:
    """Gives scarce seats to the students who want them. Threads may share one."""

    def __init__(self, packed: Packed, scarce: Mapping[str, int]) -> None:
        self.packed, self.scarce = packed, scarce
        turns = sorted(
            range(len(packed.profiles)), key=lambda p: self._scarce_visits(packed.profiles[p])
        )
        self.students = [key for p in turns for key in packed.profiles[p].students]
        profiles = [p for p in turns for _ in packed.profiles[p].students]
        weights = [packed.problem.students[key].weight for key in self.students]
        self.empty = empty_seats(packed, profiles, weights)

    def _scarce_visits(self, profile: Profile) -> int:
        """How many scarce classes of other cohorts a profile wants. The fewest choose first."""
        return sum(not option.own and option.offering in self.scarce for option in profile.options)

    def options_in(self, grades: Grades) -> Array:
        """By wish, the option that these grades hold, or -1 if none that the student may take."""
        takers, wishes, index = self.empty.takers, self.empty.wishes, self.packed.index
        wanted = [
            s * len(index) + index[key]
            for s, student in enumerate(self.students)
            for key in grades.get(student, ())
            if key in index
        ]
        students = wishes["student"][takers["wish"]].astype(np.int64)
        possible = students * len(index) + self.packed.demand.options["offering"][takers["option"]]
        held = takers[np.isin(possible, wanted)]
        options = np.full(len(wishes), -1, np.int32)
        options[held["wish"]] = held["option"]
        return options

    def grades_in(self, seats: Seats) -> dict[str, Grade]:
        found: list[list[str]] = [[] for _ in self.students]
        held = seats.wishes[seats.wishes["option"] >= 0]
        for s, offering in zip(held["student"].tolist(), held["offering"].tolist(), strict=True):
            found[s].append(self.packed.offerings[offering])
        return {key: tuple(sorted(grade)) for key, grade in zip(self.students, found, strict=True)}

    def share(self, timetable: Timetable, held: Held | None, budget: Budget) -> Seats:
        """Give out the seats, so that no student could gain from a free one unless marked unproved.

        They start from the seats `held`. With time in the budget, an integer programme looks for
        a better share, and CP-SAT for the grades that have too many options for the kernel.
        """
        classes = self.packed.classes(timetable)
        if held is not None and held.classes is not None:
            return self._after_an_edit(classes, held.options, held.classes)
        nobody = self.empty.wishes["option"].copy()
        seats = self._settled(classes, nobody if held is None else held.options)
        is_ideal = (seats.students["value"] == seats.students["ceiling"]).all()
        is_small = len(self.packed.profiles) <= _MOST_PROFILES_TO_OPTIMISE
        if is_small and not is_ideal and not budget.interrupted():
            grades = self.grades_in(seats)
            sizes = {key: int(classes["seats"][self.packed.index[key]]) for key in self.scarce}
            if shares := best_shares(self.packed, classes, sizes, grades, budget):
                seats = max(seats, self._settled(classes, self.options_in(shares)), key=worth)
        if not seats.students["is_proved"].all() and not budget.interrupted():
            self._prove(seats, timetable, classes, budget)
        self._prefer_earliest(seats, classes)
        return seats

    def _prefer_earliest(self, seats: Seats, classes: Array) -> None:
        """Break ties for earlier disciplines, and let others gain from the seats so freed."""
        space, scratch = new_workspace(seats.demand), new_scratch(seats.demand)
        usable, periods = classes.copy(), self.packed.periods
        clock = int(max(seats.students["mark"].max(initial=0), seats.sections["mark"].max())) + 1
        while prefer_earliest_seats(seats, space, scratch, classes, usable, periods, clock):
            clock = settle(seats, space, classes, _NODES, clock) + 1

    def _holding(self, classes: Array, options: Array) -> Seats:
        seats = self.empty.copy()
        hold_all(seats, classes, options)
        return seats

    def _after_an_edit(self, classes: Array, options: Array, before: Array) -> Seats:
        seats = self._holding(classes, options)
        seats.sections["mark"] = classes != before
        seats.students["is_proved"] = True
        settle(seats, new_workspace(seats.demand), classes, _NODES, 1)
        self._prefer_earliest(seats, classes)
        return seats

    def _settled(self, classes: Array, options: Array) -> Seats:
        seats, space = self._holding(classes, options), new_workspace(self.packed.demand)
        seats.students["mark"] = -1
        clock = settle(seats, space, classes, _NODES, 0)
        for _ in range(_MOST_FAIR_ROUNDS):
            changed = put_own_students_first(seats, space, classes, clock + 1)
            clock = settle(seats, space, classes, _NODES, clock + 1)
            if not changed:
                break
        for s in np.flatnonzero(~seats.students["is_proved"])[:_MOST_GIVEN_MORE].tolist():
            regrade_student(seats, space, classes, s, _MORE_NODES, clock + 1)
            clock = settle(seats, space, classes, _NODES, clock + 1)
        return seats

    def _prove(self, seats: Seats, timetable: Timetable, classes: Array, budget: Budget) -> None:
        """Let CP-SAT grade the students whom the kernel could not."""
        from solver.grades.integer_programmes import best_wide_grade

        space = new_workspace(seats.demand)
        unproved = np.flatnonzero(~seats.students["is_proved"]).tolist()
        for done, s in enumerate(unproved):
            if budget.interrupted():
                return
            student, key, grades = seats.students[s], self.students[s], self.grades_in(seats)
            has_seat = seats.sections["free"] >= student["weight"]
            usable = {
                offering: placement
                for offering, placement in timetable.items()
                if offering in grades[key] or has_seat[self.packed.index[offering]]
            }
            profile = self.packed.profiles[student["profile"]]
            seconds = budget.seconds_left / (len(unproved) - done)
            grade, student["is_proved"] = best_wide_grade(
                profile, usable, grades[key], budget, seconds
            )
            if grade != grades[key]:
                clock = student["mark"] = int(seats.students["mark"].max()) + 1
                seats.sections["mark"][[self.packed.index[left] for left in grades[key]]] = clock
                hold_all(seats, classes, self.options_in(grades | {key: grade}))
                settle(seats, space, classes, _NODES, clock)


def worth(seats: Seats) -> tuple[int, int]:
    """The student-hours of settled seats, and their classes with the own cohort."""
    values, weights = seats.students["value"].astype(np.int64), seats.students["weight"]
    return int((values // HOUR) @ weights), int((values & OWN_MASK) @ weights)
