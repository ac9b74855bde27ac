"""The fewest teaching hours with which every student keeps each discipline that they have today.

A budget's search adds students' hours up, so it takes from one to give to another. Here nobody
wants any discipline but today's, so today's total is reached only if nobody loses one. Merges and
closings are tried in turn, and each is kept if the cohorts that it concerns can be arranged so.
"""

from collections.abc import Iterator
from dataclasses import replace

from courses.planning.candidates.candidate import Candidate, Kind, without_rivals
from courses.planning.search.outcomes import PlanOutcome
from courses.planning.search.plan_problem import PlanProblem
from courses.planning.search.within_budget import PointSolver
from solver.model import Cohort, Problem, Student, Timetable, equivalence_classes_of
from solver.rules import seats_taken

_TRY_SHARE = 0.1
"""One try's share of the point's seconds. A try that works, or is proved hopeless, ends sooner."""


class SavingSearch:
    def __init__(self, plan: PlanProblem, solver: PointSolver) -> None:
        self._plan, self._solver = plan, solver
        self._students = {code: self._as_today(one) for code, one in plan.problem.students.items()}

    def _as_today(self, student: Student) -> Student:
        """The student with every discipline removed that they do not have today."""
        problem = self._plan.full_problem
        kept = equivalence_classes_of(problem, self._plan.today.grades[student.id])
        unwanted = (key for key in student.owed if problem.equivalence_class(key) not in kept)
        return replace(student, removed=student.removed.union(unwanted))

    def cheapest(self) -> PlanOutcome | None:
        """The cheapest outcome found, or None if the coordinator's marks allow no timetable.
        Changes are tried in batches, which double while they work."""
        plan, solver = self._plan, self._solver
        if (best := self._start()) is None:
            return None
        waiting, size = list(self._savings(best)), 1
        target = min(best.hours, plan.today.hours)
        while waiting and solver.has_time_left:
            batch = without_rivals(waiting)[:size]
            if found := self._try(batch, best, target):
                best, size = found, 2 * size
                touched = {key for one in batch for key in one.offerings}
                waiting = [one for one in waiting if touched.isdisjoint(one.offerings)]
            elif len(batch) > 1:
                size = len(batch) // 2
            else:
                waiting.remove(batch[0])
        return best

    def _start(self) -> PlanOutcome | None:
        """Today's outcome, changed only as far as the marks demand."""
        plan, today = self._plan, self._plan.today
        if plan.is_answer(today.timetable, today.teaching_hours):
            return today
        offerings = plan.problem.offerings
        choice = [key for key in offerings if key in today.timetable or not offerings[key].optional]
        return self._solved(plan.with_exactly(choice), today.timetable, 3 * _TRY_SHARE, target=0)

    def _savings(self, start: PlanOutcome) -> Iterator[Candidate]:
        """The closings of classes that are empty or have another like them, and the merges. Those
        that save the most for the fewest students come first."""
        plan, problem, opened = self._plan, self._plan.problem, start.timetable.keys()
        sizes = seats_taken(problem, start.grades)

        def could_go(key: str) -> bool:
            its_class = problem.equivalence_class(problem.offerings[key].discipline)
            alike = opened & set(problem.offerings_covering[its_class])
            return problem.offerings[key].optional and (not sizes[key] or len(alike) > 1)

        def students_per_hour(candidate: Candidate) -> float:
            return sum(sizes[key] for key in _closed_by(candidate)) / abs(candidate.teaching_hours)

        free = (one for one in plan.candidates if not one.is_new_class and not plan.is_marked(one))
        for candidate in sorted(free, key=students_per_hour):
            going, is_merge = _closed_by(candidate), candidate.kind == Kind.MERGE
            is_allowed = problem.offerings.keys() >= set(candidate.offerings)
            if is_allowed and opened >= set(going) and (is_merge or could_go(going[0])):
                yield candidate

    def _try(self, batch: list[Candidate], outcome: PlanOutcome, target: int) -> PlanOutcome | None:
        """The outcome with these changes made, or None if it falls short of `target` student-hours.
        A joint class starts from where its host is."""
        start = dict(outcome.timetable)
        cohorts: set[Cohort] = set()
        for candidate in batch:
            going = [start.pop(key) for key in _closed_by(candidate)]
            if candidate.kind == Kind.MERGE:
                start[candidate.adds[0].id] = going[0]
            for key in _closed_by(candidate):
                cohorts.update(self._plan.problem.offerings[key].cohorts)
        return self._solved(self._plan.around(start, start, cohorts), start, _TRY_SHARE, target)

    def _solved(
        self, problem: Problem, start: Timetable, share: float, target: int
    ) -> PlanOutcome | None:
        """Solve for today's disciplines alone. Students then get the further disciplines that they
        can take, unless that would cost one of them a seat."""
        plan = self._plan
        as_today = replace(problem, students=self._students)
        result = self._solver.solve(as_today, share, start, least_hours=target)
        if not result.found or result.hours < target:
            return None
        outcome, load = plan.graded(result.timetable, result.grades), problem.load
        for code, grade in result.grades.items():
            if sum(map(load, outcome.grades[code])) < sum(map(load, grade)):
                outcome = outcome._replace(grades=result.grades, hours=result.hours)
                break
        return outcome if plan.is_sound(outcome) else None


def _closed_by(candidate: Candidate) -> tuple[str, ...]:
    """The classes that a saving closes. An optional offering is here tried as a closing."""
    return candidate.removes or candidate.offerings
