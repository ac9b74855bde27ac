"""Reading a plan: its points as a curve of student-hours against teaching hours."""

from functools import cached_property
from typing import NamedTuple

from django.db.models import QuerySet

from courses import models
from courses.accounts.permissions import Access
from solver.model import merit

Role = models.PlanPoint.Role
EXTRA_HOURS = 20
"""The plan says what this many more teaching hours would buy."""


class PlanProgress(NamedTuple):
    finished: int
    total: int
    """How many points there are. More are added once today's timetable is known."""
    running: models.PlanPoint | None
    """The first point that a worker has taken. Its `stage` is empty while the search is being
    prepared, which takes a minute at an installation's first plan."""


class Curve:
    """A plan's points so far, read in one query. A budget's answer is the best of all the points
    that fit it, so the curve never falls as the budget rises."""

    def __init__(self, plan: models.Plan) -> None:
        self.plan = plan
        self._all = list(plan.points.defer("timetable", "grades"))
        done = [point for point in self._all if point.state == models.State.DONE]
        self.today = next((point for point in done if point.role == Role.TODAY), None)
        """Today's offerings with their best timetable, which all gains are measured from."""
        self._found = [point for point in done if point.role != Role.TODAY]
        self.budget = next(point.budget for point in self._all if point.role == Role.CHOSEN)
        """The budget that the coordinator asked for."""

    @property
    def progress(self) -> PlanProgress:
        states = models.State
        finished = sum(point.state in (states.DONE, states.FAILED) for point in self._all)
        running = next((point for point in self._all if point.state == states.RUNNING), None)
        return PlanProgress(finished, len(self._all), running)

    @property
    def reasons(self) -> list[dict[str, object]]:
        """Why the coordinator's budget has no answer, in the form of a run's reasons."""
        if self.chosen:
            return []
        asked = (point for point in self._all if point.role in (Role.TODAY, Role.CHOSEN))
        return [reason for point in asked for reason in point.reasons]

    def best_within(self, budget: int) -> models.PlanPoint | None:
        fitting = (point for point in self._found if (point.teaching_hours or 0) <= budget)
        return max(fitting, key=_merit, default=None)

    @cached_property
    def chosen(self) -> models.PlanPoint | None:
        """The answer for the coordinator's own budget."""
        return None if self.budget is None else self.best_within(self.budget)

    @cached_property
    def points(self) -> list[models.PlanPoint]:
        """The points that the chart shows, the cheapest first: each gives more hours than the last.
        `saving` may not be among them, since a point as cheap may give more hours in all."""
        budgets = sorted({point.teaching_hours or 0 for point in self._found})
        return list(dict.fromkeys(filter(None, map(self.best_within, budgets))))

    @property
    def with_extra_hours(self) -> models.PlanPoint | None:
        """The answer for `EXTRA_HOURS` more than today's, once that budget has been tried."""
        budget = self.today and (self.today.teaching_hours or 0) + EXTRA_HOURS
        if budget and any(point.budget == budget for point in self._found):
            return self.best_within(budget)
        return None

    @property
    def saving(self) -> models.PlanPoint | None:
        """The cheapest point in which no student has fewer hours than today."""
        return self._cheapest([point for point in self._found if not point.students_losing])

    @property
    def saving_in_total(self) -> models.PlanPoint | None:
        """The cheapest point with at least today's student-hours, though some students may lose."""
        return self._cheapest([point for point in self._found if self.gain(point) >= 0])

    def _cheapest(self, points: list[models.PlanPoint]) -> models.PlanPoint | None:
        affordable = (point for point in points if self.cost(point) <= 0)
        return min(affordable, key=lambda one: (self.cost(one), -self.gain(one)), default=None)

    def gain(self, point: models.PlanPoint) -> int:
        """How many more student-hours a point gives than today."""
        return (point.hours or 0) - ((self.today and self.today.hours) or 0)

    def cost(self, point: models.PlanPoint) -> int:
        """How many more teaching hours a point takes than today."""
        return (point.teaching_hours or 0) - ((self.today and self.today.teaching_hours) or 0)


def _merit(point: models.PlanPoint) -> tuple[int, ...]:
    return *merit(point.hours or 0, point.teaching_hours or 0), -point.students_losing, -point.pk


def affected_students(
    decision: models.Decision, access: Access
) -> QuerySet[models.AffectedStudent]:
    """The students of a decision whom the user may see, the most affected first."""
    rows = access.own(decision.affected.select_related("student__course"), "student__course")
    return rows.order_by("hours" if decision.hours < 0 else "-hours", "student__name", "student")
