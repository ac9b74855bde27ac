"""Students' grades added to a timetable model, so that it can maximise hours."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import combinations

from ortools.sat.python.cp_model import IntVar, LinearExpr

from solver.exact.timetables import TimetableModel
from solver.grades.exact import add_choices, hours_of
from solver.grades.profiles import Profile
from solver.model import has_slot


class HoursModel:
    """Adds grades to a timetable model that holds every option of the given profiles."""

    def __init__(self, timetables: TimetableModel) -> None:
        self.timetables, self.model = timetables, timetables.model
        self._apart: dict[tuple[str, str], IntVar] = {}
        self._seats: dict[str, list[LinearExpr]] = defaultdict(list)
        self._wanting: Counter[str] = Counter()

    def add(self, profile: Profile) -> LinearExpr:
        """Give a profile a legal grade. Returns the hours of one of its students."""
        takes = add_choices(self.model, profile)
        problem = self.timetables.problem
        for key, taken in takes.items():
            self._seats[key].append(profile.weight * taken)
            self._wanting[key] += profile.weight
            for slot, held in self.timetables.at[key].items():
                if not has_slot(profile.open_slots, slot):
                    self.model.add_implication(taken, ~held)
        for a, b in combinations(profile.options, 2):
            if a.settles != b.settles and not problem.share_students(a.offering, b.offering):
                apart = self._kept_apart(a.offering, b.offering)
                self.model.add_bool_or([~takes[a.offering], ~takes[b.offering], apart])
        return hours_of(profile, takes)

    def _kept_apart(self, a: str, b: str) -> IntVar:
        """A variable that can be true only if two offerings never meet at once."""
        if (a, b) not in self._apart:
            apart = self._apart[a, b] = self.model.new_bool_var("")
            first, second = self.timetables.at[a], self.timetables.at[b]
            for slot in first.keys() & second.keys():
                self.model.add_bool_or([~apart, ~first[slot], ~second[slot]])
        return self._apart[a, b]

    def maximise(self, profiles: Sequence[Profile], ceilings: Sequence[int]) -> LinearExpr:
        """Make student-hours the objective. All of a profile's students get one grade, so where
        seats can run out each student record must be a profile of its own."""
        totals = []
        for profile, ceiling in zip(profiles, ceilings, strict=True):
            hours = self.add(profile)
            self.model.add(hours <= ceiling)
            totals.append(profile.weight * hours)
        for key, seats in self._seats.items():
            self.model.add(sum(seats) <= self.timetables.seats(key, self._wanting[key]))
        total = LinearExpr.sum(totals)
        self.model.maximize(total)
        return total
