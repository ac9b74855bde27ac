"""Students' grades added to a timetable model, so that it can maximise hours."""

from collections import Counter, defaultdict
from itertools import combinations

from ortools.sat.python.cp_model import CpSolver, IntVar, LinearExpr

from solver.exact.timetable_model import TimetableModel
from solver.grades.integer_programmes import add_choices, hours_of
from solver.grades.profiles import Profile
from solver.model import Grades, has_slot, minimums


class HoursModel:
    """Adds grades to a timetable model that holds every option of the given profiles."""

    def __init__(self, timetables: TimetableModel) -> None:
        self.timetables, self.model = timetables, timetables.model
        self._apart: dict[tuple[str, str], IntVar] = {}
        self._takes: list[tuple[Profile, dict[str, IntVar]]] = []

    def add(self, profile: Profile) -> LinearExpr:
        """Give a profile a legal grade. Returns the hours of one of its students."""
        takes = add_choices(self.model, profile)
        self._takes.append((profile, takes))
        problem = self.timetables.problem
        for key, taken in takes.items():
            if not isinstance(is_open := self.timetables.is_open[key], int):
                self.model.add_implication(taken, is_open)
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
            take_turns = self._in_different_halves(a, b)
            for slot in first.keys() & second.keys():
                self.model.add_bool_or([~apart, ~first[slot], ~second[slot], *take_turns])
        return self._apart[a, b]

    def _in_different_halves(self, a: str, b: str) -> list[IntVar]:
        """A variable that is true only if their halves differ; none, unless they share a regime."""
        offerings, in_half_two = self.timetables.problem.offerings, self.timetables.in_half_two
        if offerings[a].regime is None or offerings[a].regime != offerings[b].regime:
            return []
        differ = self.model.new_bool_var("")
        self.model.add(in_half_two[a] + in_half_two[b] == 1).only_enforce_if(differ)
        return [differ]

    def limit_sizes(self) -> None:
        """Add the seats and minimums, once all the profiles are in. A profile has one grade."""
        seated: dict[str, list[LinearExpr]] = defaultdict(list)
        wanting: Counter[str] = Counter()
        for profile, takes in self._takes:
            for key, taken in takes.items():
                seated[key].append(profile.weight * taken)
                wanting[key] += profile.weight
        for key, students in seated.items():
            self.model.add(sum(students) <= self.timetables.seats(key, wanting[key]))
        for key, least in minimums(self.timetables.problem).items():
            self.model.add(sum(seated[key]) >= least * self.timetables.is_open[key])

    def own_cohort(self) -> LinearExpr:
        """How many classes students take with their own cohort."""
        own = [
            profile.weight * takes[option.offering]
            for profile, takes in self._takes
            for option in profile.options
            if option.own
        ]
        return LinearExpr.sum(own)

    def found(self, solver: CpSolver) -> Grades:
        """The grades that the solver found."""
        return {
            student: tuple(key for key, taken in takes.items() if solver.value(taken))
            for profile, takes in self._takes
            for student in profile.students
        }
