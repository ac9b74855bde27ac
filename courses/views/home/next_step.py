"""The checklist of first steps: whole on the home page, and a strip above the other pages."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from courses import models
from courses.accounts.permissions import Request, planners
from courses.records.first_steps_checklist import (
    SETTLED_AS,
    FirstStep,
    StepState,
    checklist,
    settle,
)
from courses.views.form_pages import require_all_courses


class Wording(NamedTuple):
    """What the checklist says of one step, and the route on which it is done."""

    label: Any
    task: Any
    """What to do, as the text of a link."""
    reason: Any
    route: str
    settling: Any = ""
    """The label of the button that settles the step with no data, if it has one."""


_WORDINGS = {
    FirstStep.TIMETABLE: Wording(
        _("Last timetable"),
        _("Bring last term's timetable"),
        _("It fills in the times, courses, disciplines, cohorts and professors at once."),
        "spreadsheets",
        _("I have none"),
    ),
    FirstStep.TIMES: Wording(
        _("Times"),
        _("Check the days and times of classes"),
        _("A new term has four slots an evening, from Monday to Saturday."),
        "week",
        _("They are right"),
    ),
    FirstStep.COURSES: Wording(
        _("Courses"), _("Add the courses"), _("Such as Law or Administration."), "course-list"
    ),
    FirstStep.DISCIPLINES: Wording(
        _("Disciplines"),
        _("Add the disciplines"),
        _("Each with its period and weekly load."),
        "discipline-list",
    ),
    FirstStep.CURRICULA: Wording(
        _("Curricula"),
        _("Make each course's curriculum"),
        _("It tells what each cohort has, and what students owe."),
        "curriculum-list",
    ),
    FirstStep.COHORTS: Wording(
        _("Cohorts"),
        _("Add this term's cohorts"),
        _("One for each period of each course that runs."),
        "cohort-list",
    ),
    FirstStep.OFFERINGS: Wording(
        _("Offerings"),
        _("Create this term's offerings"),
        _("The curricula give each cohort its disciplines at once."),
        "offerings-from-curricula",
    ),
    FirstStep.PROFESSORS: Wording(
        _("Professors"), _("Add the professors"), _("With what each can teach."), "professor-list"
    ),
    FirstStep.STUDENTS: Wording(
        _("Students"),
        _("Add the students"),
        _("Optional. With them, the timetable also suits those who owe earlier disciplines."),
        "student-list",
        _("Go on without students"),
    ),
    FirstStep.HISTORIES: Wording(
        _("Histories"),
        _("Import the students' histories"),
        _("They tell what each student has passed, and need not take again."),
        "spreadsheets",
        _("Go on without histories"),
    ),
    FirstStep.GENERATE: Wording(
        _("Generate"), _("Generate the timetable"), _("It makes a draft to adjust."), "home"
    ),
}
_STATES = {
    StepState.OPEN: _("To do"),
    StepState.DONE: _("Done"),
    StepState.SKIPPED: _("Not needed"),
}


class Item(NamedTuple):
    step: FirstStep
    state: StepState
    wording: Wording

    @property
    def state_label(self) -> Any:
        return _STATES[self.state]

    @property
    def url(self) -> str:
        anchor = "#generate" if self.step is FirstStep.GENERATE else ""
        return reverse(self.wording.route) + anchor


@dataclass
class Checklist:
    """A term's first steps with their states, which are read only if a template shows them."""

    term: models.Term | None

    @cached_property
    def items(self) -> list[Item]:
        states = checklist(self.term) if self.term else dict.fromkeys(FirstStep, StepState.OPEN)
        return [Item(step, state, _WORDINGS[step]) for step, state in states.items()]

    @property
    def finished(self) -> int:
        return sum(item.state is not StepState.OPEN for item in self.items)

    @property
    def next(self) -> Item | None:
        return next((item for item in self.items if item.state is StepState.OPEN), None)


def first_steps(request: HttpRequest) -> dict[str, Any]:
    """Give a planner's templates the checklist, except on their own pages, under `my-week`."""
    user: Any = request.user if hasattr(request, "access") else None
    if user is None or not user.is_planner or request.path.startswith(reverse("my-week")):
        return {}
    return {"checklist": Checklist(getattr(request, "term", None))}


@planners
@require_POST
def settle_step(request: Request, step: str) -> HttpResponse:
    require_all_courses(request)
    if step not in SETTLED_AS:
        raise Http404
    settle(FirstStep(step))
    following = Checklist(request.term).next
    return redirect(following.url if following else "home")
