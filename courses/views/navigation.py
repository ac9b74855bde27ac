"""The side bar, in the order of the work."""

from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from courses.models import Role, User

_Group = tuple[Any, list[tuple[Any, str]]]
"""A title, and the label and route of each link under it."""

_PLANNING = [
    (
        _("College"),
        [
            (_("Courses"), "course-list"),
            (_("Disciplines"), "discipline-list"),
            (_("Curricula"), "curriculum-list"),
            (_("Professors"), "professor-list"),
            (_("Students"), "student-list"),
            (_("Spreadsheets"), "spreadsheets"),
        ],
    ),
    (
        _("This term"),
        [
            (_("Week and dates"), "week"),
            (_("Cohorts"), "cohort-list"),
            (_("Offerings"), "offering-list"),
            (_("Rules of a grade"), "grade-rules"),
            (_("Comfort"), "comfort"),
        ],
    ),
    (
        _("Timetable"),
        [
            (_("Plan offerings"), "plan-offerings"),
            (_("Generate"), "home"),
            (_("Adjust"), "latest-grid"),
            (_("Versions"), "version-list"),
            (_("Publish"), "latest-publish"),
            (_("Approvals"), "approvals"),
            (_("Lessons given"), "lessons-given"),
            (_("Results"), "results"),
        ],
    ),
]
_MENUS: dict[str, list[_Group]] = {
    Role.ADMINISTRATOR: [
        *_PLANNING,
        (_("Access"), [(_("Accounts"), "account-list"), (_("API tokens"), "tokens")]),
    ],
    Role.COORDINATOR: [*_PLANNING, (_("Access"), [(_("API tokens"), "tokens")])],
}
_OWN_PAGES = [
    (_("My week"), "my-week", {Role.PROFESSOR, Role.STUDENT}),
    (_("My availability"), "my-availability", {Role.PROFESSOR}),
]
_BELONGS_TO = {
    "equivalences": "discipline-list",
    "offerings-from-curricula": "offering-list",
    "room-list": "offering-list",
    "class-results": "results",
    "invitations": "account-list",
    "my-classes": "my-week",
    "review-rows": "version-list",
    **dict.fromkeys(["request", "answer", "reminders"], "approvals"),
    **dict.fromkeys(
        ["demand", "demand-students", "plan", "plan-point", "plan-decision"], "plan-offerings"
    ),
    **dict.fromkeys(["week-by-dates", "class-dates", "lesson"], "lessons-given"),
    "grid": "latest-grid",
    **dict.fromkeys(["classes", "roster", "teaching-hours"], "version-list"),
    "publish": "latest-publish",
    **dict.fromkeys(["shift-list", "holiday-list", "term-weeks", "term-list", "next-term"], "week"),
    **dict.fromkeys(["upload", "import-problem"], "spreadsheets"),
    **dict.fromkeys(["history", "erase"], "student-list"),
    **dict.fromkeys(["version", "grades", "grade", "lost-hours", "compare"], "version-list"),
}
"""For a page that has no link of its own, the link that is marked while it is open."""


def navigation(request: HttpRequest) -> dict[str, Any]:
    """A context processor. The menu is a list of groups, each a title and its links."""
    user: Any = getattr(request, "user", None)
    if user is None or not user.is_authenticated:
        return {}
    here = _marked_route(request)
    menu = []
    for title, links in _groups(user):
        menu.append((title, [(label, reverse(route), route == here) for label, route in links]))
    return {"menu": menu}


def _groups(user: User) -> list[_Group]:
    planning = _MENUS.get(user.role, [])
    own = [(label, route) for label, route, roles in _OWN_PAGES if roles.intersection(user.roles)]
    if not own:
        return planning
    return [*planning, (_("Personal") if planning else "", own)]


def _marked_route(request: HttpRequest) -> str:
    route = (request.resolver_match and request.resolver_match.url_name) or ""
    screen, _dash, action = route.rpartition("-")
    if action in ("add", "edit", "delete", "bulk"):
        route = f"{screen}-list"
    return _BELONGS_TO.get(route, route)
