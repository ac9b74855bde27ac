"""The side bar: its links, in the order of the work, and its choice of term."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from courses.accounts.permissions import Request, anyone
from courses.forms.request_fields import whole_numbers
from courses.models import Role, Term, User
from courses.views.form_pages import way_back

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
_TOKENS = (_("API tokens"), "tokens")
_MENUS: dict[str, list[_Group]] = {
    Role.ADMINISTRATOR: [*_PLANNING, (_("Access"), [(_("Accounts"), "account-list"), _TOKENS])],
    Role.COORDINATOR: [*_PLANNING, (_("Access"), [_TOKENS])],
}
_OWN_PAGES = [
    (_("My week"), "my-week", {Role.PROFESSOR, Role.STUDENT}),
    (_("My availability"), "my-availability", {Role.PROFESSOR}),
]
_PAGES_UNDER = {
    "discipline-list": "equivalences",
    "student-list": "history erase",
    "spreadsheets": "upload import-problem",
    "week": "shift-list holiday-list term-weeks term-list next-term",
    "offering-list": "offerings-from-curricula room-list",
    "plan-offerings": "demand demand-students plan plan-point plan-decision",
    "latest-grid": "grid",
    "version-list": "version review-rows compare classes roster teaching-hours grades grade "
    "lost-hours",
    "latest-publish": "publish",
    "approvals": "request answer reminders",
    "lessons-given": "week-by-dates class-dates lesson",
    "results": "class-results",
    "account-list": "invitations",
    "my-week": "my-classes",
}
"""For each link, the routes that have no link of their own and mark it while they are open."""
_LINK_OF = {page: link for link, pages in _PAGES_UNDER.items() for page in pages.split()}


def navigation(request: HttpRequest) -> dict[str, Any]:
    """Give every template the menu: a list of groups, each a title and its links."""
    user: Any = getattr(request, "user", None)
    if user is None or not user.is_authenticated:
        return {}
    here = _marked_route(request)
    menu = [
        (title, [(label, reverse(route), route == here) for label, route in links])
        for title, links in _groups(user)
    ]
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
    return _LINK_OF.get(route, route)


@anyone
@require_POST
def switch_term(request: Request) -> HttpResponse:
    request.term = get_object_or_404(Term, pk__in=whole_numbers([request.POST.get("term", "")]))
    request.term_was_chosen = True
    return redirect(way_back(request) or "home")
