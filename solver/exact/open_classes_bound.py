"""Which classes to open if no two ever clashed: a bound over every choice, and a choice from which
the search can start."""

from collections import defaultdict
from typing import Any, NamedTuple

from solver.exact.linear_bound import Programme, rounded_down
from solver.grades.packing import Packed
from solver.model import Problem, Resource, closable, mergers, minimums, union
from solver.rules.domains import domains_of
from solver.time_budget import Budget


class Choice(NamedTuple):
    bound: int
    shares: dict[str, float]
    """By offering that may close: how far it is open, from 0 to 1."""
    is_best: bool


def best_choice(problem: Problem, packed: Packed, budget: Budget, whole: bool) -> Choice | None:
    """Find the best choice, or None if the time runs out. Unless classes must open `whole`, they
    may open in part, which is far quicker. `packed` must have no prices."""
    programme = _ChoiceProgramme(problem, whole)
    if not programme.add_students(packed, budget):
        return None
    programme.add_terms_of_opening()
    is_solved, objective = programme.solve(budget), programme.solver.Objective()
    if not is_solved and not (whole and programme.status == programme.solver.FEASIBLE):
        return None
    shares = {key: programme.is_open[key].solution_value() for key in sorted(closable(problem))}
    bound = objective.BestBound() if whole else objective.Value()
    return Choice(rounded_down(bound), shares, is_solved)


class _ChoiceProgramme(Programme):
    def __init__(self, problem: Problem, whole: bool) -> None:
        super().__init__(problem, "SCIP" if whole else "GLOP")
        self.is_open = {
            key: self.solver.Var(int(key not in closable(problem)), 1, whole, "")
            for key in sorted(problem.offerings)
        }

    def limit_seats(self, key: str, seats: int) -> None:
        self.at_most(0, self.students[key] | {self.is_open[key]: -seats})

    def add_terms_of_opening(self) -> None:
        """Add the minimums, merges, budget and resources. Call it once the students are added."""
        problem, is_open = self.problem, self.is_open
        for key in sorted(closable(problem)):
            for taken in self.students[key]:
                self.at_most(0, {taken: 1, is_open[key]: -1})
        for key, least in minimums(problem).items():
            students = {taken: -weight for taken, weight in self.students[key].items()}
            self.at_most(0, students | {is_open[key]: least})
        for key, joints in mergers(problem).items():
            rivals = [is_open[one] for one in (key, *joints)]
            self.at_most(1, dict.fromkeys(rivals, 1))
            if not problem.offerings[key].optional:
                self.at_most(-1, dict.fromkeys(rivals, -1))
        if problem.most_teaching_hours is not None:
            paid = {is_open[key]: problem.teaching_hours(key) for key in is_open}
            self.at_most(problem.most_teaching_hours, paid)
        self._add_resources()

    def _add_resources(self) -> None:
        """Keep each professor, cohort and room to the hours that its contract and week can hold."""
        problem, domains = self.problem, domains_of(self.problem)
        uses: dict[Resource, dict[str, Any]] = defaultdict(dict)
        for key, is_open in self.is_open.items():
            demands = zip(problem.demands(key), domains.candidates[key], strict=True)
            for demand, candidates in demands:
                if len(candidates) == demand.needed:
                    shares = dict.fromkeys(candidates, is_open)
                else:
                    shares = {resource: self.solver.NumVar(0, 1, "") for resource in candidates}
                    self.at_most(0, dict.fromkeys(shares.values(), -1) | {is_open: demand.needed})
                for resource, share in shares.items():
                    uses[resource][key] = share
        for resource, theirs in uses.items():
            slots = union(domains.reach[key] for key in theirs) & domains.open_slots(resource)
            on_the_grid = {theirs[key]: problem.grid_hours(key) for key in theirs}
            self.at_most(slots.bit_count(), on_the_grid)
            if resource in domains.hours_limits:
                hours = {theirs[key]: problem.load(key) for key in theirs}
                self.at_most(domains.hours_limits[resource], hours)
