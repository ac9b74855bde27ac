"""The side bar, in the order of the work."""

from typing import Any

from django.http import HttpRequest
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from courses.models import Role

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
            (_("Generate"), "home"),
            (_("Adjust"), "latest-grid"),
            (_("Versions"), "version-list"),
            (_("Publish"), "latest-publish"),
            (_("Approvals"), "approvals"),
        ],
    ),
]
_MENUS: dict[str, list[tuple[Any, list[tuple[Any, str]]]]] = {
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
    "invitations": "account-list",
    "my-classes": "my-week",
    "grid": "latest-grid",
    "publish": "latest-publish",
    **dict.fromkeys(["shift-list", "holiday-list", "term-list", "next-term"], "week"),
    **dict.fromkeys(["upload", "import-problem"], "spreadsheets"),
    **dict.fromkeys(["history", "erase"], "student-list"),
    **dict.fromkeys(["version", "grades", "grade", "lost-hours", "compare"], "version-list"),
}


def navigation(request: HttpRequest) -> dict[str, Any]:
    user: Any = getattr(request, "user", None)
    if user is None or not user.is_authenticated:
        return {}
    here = (request.resolver_match and request.resolver_match.url_name) or ""
    kind, _dash, action = here.rpartition("-")
    if action in ("add", "edit", "delete"):
        here = f"{kind}-list"
    here = _BELONGS_TO.get(here, here)
    groups = _MENUS.get(user.role, [])
    if own := [(label, route) for label, route, roles in _OWN_PAGES if roles & {*user.roles}]:
        groups = [*groups, (_("Personal") if groups else "", own)]
    menu = [
        (title, [(label, reverse(route), route == here) for label, route in links])
        for title, links in groups
    ]
    return {"menu": menu}
