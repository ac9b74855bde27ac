"""How an outcome differs from today, and what each difference is worth."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field

from courses import models
from courses.db import bulk
from courses.planning.candidates.candidate import Candidate, Kind
from courses.planning.search.outcomes import PlanOutcome
from courses.planning.search.plan_problem import PlanProblem
from solver.model import Timetable, equivalence_classes_of, union


@dataclass(eq=False)
class PlanChange:
    """A decision that is not stored yet."""

    candidate: Candidate
    opened: tuple[str, ...]
    closed: tuple[str, ...]
    teaching_hours: int
    students: int = 0
    hours: int = 0
    affected: dict[str, int] = field(default_factory=lambda: defaultdict(int))
    """By student's code: the hours that it gives them, or takes if negative."""

    @property
    def kind(self) -> Kind:
        return self.candidate.kind if self.opened else Kind.CLOSE


def changes_in(plan: PlanProblem, timetable: Timetable) -> list[PlanChange]:
    """The changes from today to a timetable. `GainAttribution` adds their students and hours."""
    today = plan.today.timetable
    merges = (one for one in plan.candidates if one.kind == Kind.MERGE)
    made = [one for one in merges if one.adds[0].id in timetable]
    merged = {key for one in made for key in one.removes}
    found = []
    for candidate in plan.candidates:
        if candidate.kind == Kind.MERGE:
            keys = candidate.offerings if candidate in made else ()
        else:
            keys = tuple(key for key in candidate.offerings if key not in merged)
        opened = tuple(key for key in keys if key in timetable and key not in today)
        closed = tuple(key for key in keys if key in today and key not in timetable)
        if opened or closed:
            cost = plan.teaching_hours(opened) - plan.teaching_hours(closed)
            found.append(PlanChange(candidate, opened, closed, cost))
    return found


class GainAttribution:
    """Shares each student's gain or loss among the changes that caused it.

    A class is credited only with what the student gains in all: if they drop another to attend it,
    it has gained nothing. A closing is charged only with what they cannot make up. What no change
    explains is the doing of the rest of the timetable.
    """

    def __init__(self, plan: PlanProblem, outcome: PlanOutcome) -> None:
        self._problem = problem = plan.full_problem
        self.changes = changes_in(plan, outcome.timetable)
        self._opening = {key: change for change in self.changes for key in change.opened}
        self._closing = {key: change for change in self.changes for key in change.closed}
        self._adding_seats = {
            its_class: change
            for key, change in self._opening.items()
            for its_class in equivalence_classes_of(problem, [key])
        }
        self.students_gaining = self.students_losing = 0
        for code, after in outcome.grades.items():
            self._attribute(code, plan.today.grades[code], after)
        explained = sum(change.hours for change in self.changes)
        self.other_hours = outcome.hours - plan.today.hours - explained

    def _attribute(self, code: str, before: tuple[str, ...], after: tuple[str, ...]) -> None:
        if before == after:
            return
        problem, weight = self._problem, self._problem.students[code].weight
        net = sum(map(problem.load, after)) - sum(map(problem.load, before))
        self.students_gaining += weight * (net > 0)
        self.students_losing += weight * (net < 0)
        joined = [self._opening[key] for key in after if key in self._opening]
        left = [self._closing[key] for key in before if key in self._closing]
        for change in {*joined, *(one for one in left if not one.opened)}:
            change.students += weight
            change.affected[code] += 0
        gains = list(self._new_to(before, after, self._opening))
        losses = list(self._new_to(after, before, self._closing))
        unexplained = net - sum(hours for _, hours in gains) + sum(hours for _, hours in losses)
        for change, hours in gains:
            dropped = min(hours, max(-unexplained, 0))
            unexplained += dropped
            self._credit(change, code, hours - dropped)
        for change, hours in losses:
            made_up = min(hours, max(unexplained, 0))
            unexplained -= made_up
            self._credit(change, code, made_up - hours)
        # Moving to a new class may have freed the time for another discipline.
        if unexplained > 0 and (new := [one for one in joined if not one.closed]):
            self._credit(new[0], code, unexplained)

    def _new_to(
        self, grade: tuple[str, ...], other: tuple[str, ...], causes: dict[str, PlanChange]
    ) -> Iterator[tuple[PlanChange, int]]:
        """The changes by which `other` has a discipline that `grade` lacks, with its load. A new
        section is also the cause of a seat that it frees in an old one."""
        problem, had = self._problem, equivalence_classes_of(self._problem, grade)
        for key in other:
            its_class = problem.equivalence_class(problem.offerings[key].discipline)
            cause = causes.get(key)
            if cause is None and causes is self._opening:
                cause = self._adding_seats.get(its_class)
            if cause and its_class not in had:
                yield cause, problem.load(key)

    def _credit(self, change: PlanChange, code: str, hours: int) -> None:
        if hours:
            change.affected[code] += hours
            change.hours += hours * self._problem.students[code].weight


def save_decisions(
    point: models.PlanPoint, plan: PlanProblem, timetable: Timetable, changes: list[PlanChange]
) -> None:
    """Store the changes: first the openings, the greatest gain leading, and then by least loss."""
    changes = sorted(changes, key=lambda one: (bool(one.closed), -one.hours, one.teaching_hours))
    rows = [_row(point, plan, timetable, change) for change in changes]
    models.Decision.objects.bulk_create(rows, bulk.BATCH)
    existing = set(models.Student.objects.values_list("pk", flat=True))  # one may have been erased
    affected = (
        (row.pk, pk, hours)
        for row, change in zip(rows, changes, strict=True)
        for code, hours in change.affected.items()
        if (pk := plan.data.students[code].pk) in existing
    )
    bulk.insert_rows(models.AffectedStudent, ["decision_id", "student_id", "hours"], affected)


def _row(
    point: models.PlanPoint, plan: PlanProblem, timetable: Timetable, change: PlanChange
) -> models.Decision:
    problem, candidate = plan.problem, change.candidate
    teaching = {code for key in change.opened for code in timetable[key].professors}
    leaving = {code for key in change.closed for code in plan.today.timetable[key].professors}

    def names(codes: set[str]) -> list[str]:
        hired = (code for code in codes if not problem.professors[code].placeholder)
        return sorted(map(problem.professor_name, hired))

    return models.Decision(
        point=point,
        candidate=candidate.key,
        kind=change.kind,
        code=candidate.discipline,
        name=candidate.name,
        cohorts=candidate.cohorts,
        students=change.students,
        hours=change.hours,
        teaching_hours=change.teaching_hours,
        professors=names(teaching),
        to_hire=any(problem.professors[code].placeholder for code in teaching),
        released=names(leaving - teaching),
        slots=union(timetable[key].slots for key in change.opened),
    )
