"""Students' grades added to a timetable model, so that it can maximise hours."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import combinations

from ortools.sat.python.cp_model import CpModel, IntVar, LinearExpr

from solver.exact.timetables import TimetableModel
from solver.grades.profiles import Profile


def add_choices(model: CpModel, profile: Profile) -> dict[str, IntVar]:
    """Whether the profile takes each option, under the rules that do not depend on times."""
    takes = {option.offering: model.new_bool_var("") for option in profile.options}
    kinds = defaultdict(list)
    for option in profile.options:
        kinds[option.kind].append(takes[option.offering])
    for members in kinds.values():
        model.add_at_most_one(members)
    for option in profile.options:
        for kind in sorted(option.needs):
            model.add_bool_or([~takes[option.offering], *kinds[kind]])
    model.add(hours_of(profile, takes) <= profile.limit)
    return takes


def hours_of(profile: Profile, takes: dict[str, IntVar]) -> LinearExpr:
    loads = [option.load for option in profile.options]
    return LinearExpr.weighted_sum(list(takes.values()), loads)


class HoursModel:
    """Adds grades to a timetable model that holds every option of the given profiles."""

    def __init__(self, timetables: TimetableModel) -> None:
        self.timetables, self.model = timetables, timetables.model
        self._apart: dict[tuple[str, str], IntVar] = {}
        self._seats: dict[str, list[LinearExpr]] = defaultdict(list)

    def add(self, profile: Profile) -> LinearExpr:
        """Returns the hours of one of the profile's students."""
        takes = add_choices(self.model, profile)
        offerings = self.timetables.problem.offerings
        for key, taken in takes.items():
            self._seats[key].append(profile.weight * taken)
            for slot, held in self.timetables.at[key].items():
                if not profile.open_slots >> slot & 1:
                    self.model.add_implication(taken, ~held)
        for a, b in combinations(profile.options, 2):
            shared = set(offerings[a.offering].cohorts) & set(offerings[b.offering].cohorts)
            if a.kind != b.kind and not shared:
                apart = self._kept_apart(a.offering, b.offering)
                self.model.add_bool_or([~takes[a.offering], ~takes[b.offering], apart])
        return hours_of(profile, takes)

    def _kept_apart(self, a: str, b: str) -> IntVar:
        if (a, b) not in self._apart:
            apart = self._apart[a, b] = self.model.new_bool_var("")
            first, second = self.timetables.at[a], self.timetables.at[b]
            for slot in first.keys() & second.keys():
                self.model.add_bool_or([~apart, ~first[slot], ~second[slot]])
        return self._apart[a, b]

    def maximise(self, profiles: Sequence[Profile], ceilings: Sequence[int]) -> LinearExpr:
        """All of a profile's students get one grade, so where seats can run out each student
        record must be a profile of its own."""
        totals = []
        for profile, ceiling in zip(profiles, ceilings, strict=True):
            hours = self.add(profile)
            self.model.add(hours <= ceiling)
            totals.append(profile.weight * hours)
        for key, seats in self._seats.items():
            if (capacity := self.timetables.problem.offerings[key].capacity) is not None:
                self.model.add(sum(seats) <= capacity)
        total = LinearExpr.sum(totals)
        self.model.maximize(total)
        return total
