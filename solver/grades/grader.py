"""Give every student a grade."""

from collections import defaultdict
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.grades.best_grade import new_scratch
from solver.grades.earliest_periods import prefer_earliest
from solver.grades.minimum_sizes import Filler
from solver.grades.packing import Packed, seats_or_endless
from solver.grades.profiles import Grade, Profile, profiles_of, scarce_offerings
from solver.grades.seats.seat_allocation import Held, Seating, worth
from solver.model import Grades, Problem, Timetable
from solver.rules.grade_rules import is_legal_grade, seats_taken, too_small
from solver.text import Message, gettext_noop
from solver.time_budget import Budget

NODE_BUDGET = 50_000
"""The most nodes for one grade: about ten times what the widest real student needs."""
_UNPROVED_GRADES = Message(
    gettext_noop("Some students have so many options that their grades may not be the best.")
)
_FULL_CLASSES = Message(
    gettext_noop(
        "Some classes are full. Their seats were shared by a search, so another share could give "
        "a few more hours."
    )
)


class Graded(NamedTuple):
    """Everyone's grades, with their hours and their classes with the own cohort."""

    grades: Grades
    hours: int
    own: int
    proved: bool
    """Whether every grade is proved best. It is false when some student had too many options to
    prove a grade best in the time."""


class Grader:
    """Gives a problem's students their grades, in any number of timetables.

    Students who want no scarce seat get their profile's best grade. The others share the seats.
    """

    def __init__(self, problem: Problem, any_placement: bool = False) -> None:
        self.problem, self._any_placement = problem, any_placement
        self.profiles = profiles_of(problem, any_placement)
        self.scarce = scarce_offerings(problem, self.profiles)

    def _is_contested(self, profile: Profile) -> bool:
        return any(option.offering in self.scarce for option in profile.options)

    @cached_property
    def packed(self) -> Packed:
        """All the profiles."""
        return Packed(self.problem, self.profiles, self._any_placement)

    @cached_property
    def uncontested(self) -> Packed:
        """The profiles that want no scarce seat."""
        if not self.scarce:
            return self.packed
        profiles = [profile for profile in self.profiles if not self._is_contested(profile)]
        return Packed(self.problem, profiles, self._any_placement)

    @cached_property
    def seating(self) -> Seating:
        """The students who want a scarce seat."""
        contested = list(filter(self._is_contested, self.profiles))
        return Seating(Packed(self.problem, contested, self._any_placement), self.scarce)

    def held(self, grades: Grades, timetable: Timetable | None = None) -> Held | None:
        """The seats of some grades, to start from. Give the timetable too if the grades were worked
        out for it under this very problem: students whom a change does not touch keep theirs."""
        if not self.scarce:
            return None
        classes = None if timetable is None else self.seating.packed.classes(timetable)
        return Held(self.seating.options_in(grades), classes)

    def grade(
        self,
        timetable: Timetable,
        seconds: float = 0.0,
        stop: Callable[[], bool] | None = None,
        held: Held | None = None,
    ) -> Graded:
        """Give every student their best grade. For nearly every college that is exact at once.
        `seconds` is spent only where seats run out, or on students with hundreds of options; with
        none, those get a quick, legal answer."""
        budget, packed = Budget(seconds, stop=stop), self.uncontested
        classes = packed.classes(timetable)
        taken, unproved = packed.best_options(classes, NODE_BUDGET)
        prefer_earliest(packed.demand, new_scratch(packed.demand), classes, packed.periods, taken)
        best = packed.grades(taken)
        wide = np.flatnonzero(unproved).tolist()
        for done, p in enumerate(wide):
            if budget.interrupted():
                break
            from solver.grades.integer_programmes import best_wide_grade

            share = budget.seconds_left / (len(wide) - done)
            best[p], proved = best_wide_grade(packed.profiles[p], timetable, best[p], budget, share)
            unproved[p] = not proved
        grades, proved = packed.by_student(best), not unproved.any()
        if self.scarce:
            seats = self.seating.share(timetable, held, budget)
            grades |= self.seating.grades_in(seats)
            proved &= bool(seats.students["is_proved"].all())
        if too_small(self.problem, timetable, grades):
            return self.filled(timetable, grades, proved)
        return Graded(grades, *self.worth(grades), proved)

    def filled(self, timetable: Timetable, grades: Grades, proved: bool = True) -> Graded:
        """Change some legal grades so as to bring the most classes up to their minimum."""
        grades = Filler(self.packed, timetable, grades).filled()
        return Graded(grades, *self.worth(grades), proved)

    def without_unfilled(self, timetable: Timetable, graded: Graded) -> tuple[Timetable, Graded]:
        """Close the optional classes that are below their minimum. The smallest half go first,
        since their students may fill the others."""
        while short := too_small(self.problem, timetable, graded.grades):
            closing = short[: (len(short) + 1) // 2]
            timetable = {key: placed for key, placed in timetable.items() if key not in closing}
            graded = self.grade(timetable, held=self.held(graded.grades))
        return timetable, graded

    def doubts(self, timetable: Timetable, graded: Graded) -> list[Message]:
        """The reasons why some grades might not be the best for their timetable."""
        doubts = [] if graded.proved else [_UNPROVED_GRADES]
        if self.scarce:
            taken = seats_taken(self.problem, graded.grades)
            heaviest = max(student.weight for student in self.problem.students.values())
            placed = self.scarce.keys() & timetable.keys()  # a draft may lack a class
            seats = {key: self.problem.seats(key, timetable[key].room) for key in placed}
            if any(taken[key] + heaviest > seats_or_endless(seats[key]) for key in seats):
                doubts.append(_FULL_CLASSES)
        return doubts

    def steady(self, timetable: Timetable, grades: Grades, previous: Grades) -> Grades:
        """The same grades, except that a student keeps a previous one that is still as good."""
        kept = dict(grades)
        for profile in self.uncontested.profiles:
            for key in profile.students:
                old = previous.get(key, grades[key])
                if old == grades[key]:
                    continue
                as_good = profile.worth(old) == profile.worth(grades[key])
                as_good = as_good and profile.lateness(old) <= profile.lateness(grades[key])
                if as_good and is_legal_grade(self.problem, timetable, key, old):
                    kept[key] = old
        return grades if too_small(self.problem, timetable, kept) else kept

    def hours(self, timetable: Timetable, held: Held | None = None) -> int:
        """What `grade` would give with no time, without the work of listing the grades."""
        hours = _hours(self.uncontested, timetable)
        if self.scarce:
            hours += worth(self.seating.share(timetable, held, Budget(0)))[0]
        return hours

    def hours_with_seats_for_all(self, timetable: Timetable) -> int:
        """What a timetable would give if no class were ever full."""
        return _hours(self.packed, timetable)

    def worth(self, grades: Grades) -> tuple[int, int]:
        """The student-hours, and the classes taken with the own cohort."""
        hours = own = 0
        for profile in self.profiles:
            weights: dict[Grade, int] = defaultdict(int)
            for key in profile.students:
                weights[grades[key]] += self.problem.students[key].weight
            for grade, weight in weights.items():
                grade_hours, grade_own = profile.worth(grade)
                hours += weight * grade_hours
                own += weight * grade_own
        return hours, own


def _hours(packed: Packed, timetable: Timetable) -> int:
    taken, _ = packed.best_options(packed.classes(timetable), NODE_BUDGET)
    profiles, options = packed.demand.profiles, packed.demand.options
    return int(options["load"][taken] @ profiles["weight"][options["profile"][taken]])
