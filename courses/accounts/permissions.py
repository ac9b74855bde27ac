"""Who may see and change what. Every view is wrapped by one of the decorators here.

An administrator may do anything. A coordinator changes only their own courses and sees only
those courses' students, but sees the whole grid. Professors and students see what is published.
"""

from collections.abc import Callable
from datetime import date
from functools import cached_property, wraps
from http import HTTPStatus
from typing import Any, TypeVar

from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.db.models import Model, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.utils.cache import add_never_cache_headers
from django.utils.translation import gettext as _
from django_htmx.http import HttpResponseClientRefresh
from django_htmx.middleware import HtmxDetails

from courses.db.term_order import terms_latest_first
from courses.models import Course, Grade, Role, Run, Term, User, Version

Row = TypeVar("Row", bound=Model)
View = Callable[..., HttpResponseBase]

_TERM_COOKIE = "term"
"""The cookie with the chosen term. To save it in the session, a page would wait for the lock."""
SHOWN_TERM = "shown-term"
"""The hidden field in which every form names its page's term."""


class Access:
    """Which courses a user may change, and which rows they may therefore see."""

    def __init__(self, user: User) -> None:
        self.user = user

    @cached_property
    def course_ids(self) -> frozenset[int]:
        return frozenset(self.courses.values_list("pk", flat=True))

    @property
    def courses(self) -> QuerySet[Course]:
        return self.own(Course.objects.all(), "pk")

    @cached_property
    def has_all_courses(self) -> bool:
        """Whether the user may change what the whole college shares, such as the week."""
        return (
            self.user.is_administrator
            or not Course.objects.exclude(coordinators=self.user).exists()
        )

    def owns(self, course_id: int | None) -> bool:
        return self.user.is_administrator or course_id in self.course_ids

    def require(self, course_id: int | None) -> None:
        """Refuse the request, with a 403, unless the course is the user's."""
        if not self.owns(course_id):
            raise PermissionDenied

    def own(self, rows: QuerySet[Row], course: str = "course") -> QuerySet[Row]:
        """The rows whose course, reached by the given lookup, is the user's."""
        if self.user.is_administrator:
            return rows
        if not self.user.is_planner:
            return rows.none()
        return rows.filter(**{f"{course}__in": self.user.courses.values("pk")})

    def grades(self, version: Version) -> QuerySet[Grade]:
        """The grades that the user may see. They go by the course that each student is in now, not
        by the one that the version recorded."""
        return self.own(version.grades.all(), "student__course")

    def may_manage(self, version: Version) -> bool:
        """Whether the user may rename or delete a version. Nobody may, once it is published."""
        return not version.is_published and (self.has_all_courses or version.author == self.user)

    def may_stop(self, run: Run) -> bool:
        return self.has_all_courses or run.author == self.user

    def may_change_account(self, account: User) -> bool:
        """Whether the user may edit an account. Only a superuser may edit a superuser's."""
        return self.user.is_superuser or not account.is_superuser


class Request(HttpRequest):
    """What a view receives."""

    user: User
    htmx: HtmxDetails
    access: Access
    terms: list[Term]
    term: Term
    """The term chosen in the side bar, or the latest. Only a view that needs none may lack it."""
    term_was_chosen: bool


def _current_term(request: Request, planning: bool) -> Term | None:
    """The term that the user chose, or else the latest. For a person's own week, that is the
    published one whose classes are under way, or else the latest published."""
    for term in request.terms:
        if request.COOKIES.get(_TERM_COOKIE) == _cookie_for(request.user, term):
            return term
    candidates = request.terms
    if not planning and len(candidates) > 1:
        published = set(Version.objects.published().order_by().values_list("term", flat=True))
        candidates = [term for term in candidates if term.pk in published] or candidates
        today = timezone.localdate()
        running = [
            one for one in candidates if (one.starts or date.max) <= today <= (one.ends or date.min)
        ]
        candidates = running or candidates
    return next(iter(candidates), None)


def _cookie_for(user: User, term: Term) -> str:
    """The cookie's value. It names the user, so the next to log in here does not inherit it."""
    return f"{user.pk}-{term.pk}"


def allow(*roles: Role, needs_term: bool = True) -> Callable[[View], View]:
    """A decorator that lets only these roles into a view, and fills in its `Request`.

    While the college has no term, a view that needs one sends the user to the home page.
    """

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: Any, *args: Any, **kwargs: Any) -> HttpResponseBase:
            if not request.user.is_authenticated:
                return _to_login(request)
            acting_as = [role for role in request.user.roles if role in roles]
            if not acting_as:
                raise PermissionDenied
            request.access = Access(request.user)
            request.terms = terms_latest_first()
            request.term = _current_term(request, planning=acting_as[0] in PLANNERS)
            request.term_was_chosen = False
            if not _follow_the_form(request):
                text = _("The term of that page has been deleted, so nothing was done.")
                messages.error(request, text)
                return redirect("home")
            if needs_term and request.term is None:
                return redirect("home")
            response = view(request, *args, **kwargs)
            if request.term_was_chosen:
                _remember_term(request, response)
            add_never_cache_headers(response)
            return response

        return guarded

    return decorate


def _follow_the_form(request: Request) -> bool:
    """Go back to the term that a form was shown in, since another may have been chosen or made
    before it was sent. False if that term is gone."""
    shown = request.POST.get(SHOWN_TERM)
    if not shown:
        return True
    term = next((term for term in request.terms if str(term.pk) == shown), None)
    if term:
        follow_term(request, term)
    return term is not None


def _remember_term(request: Request, response: HttpResponseBase) -> None:
    response.set_cookie(
        _TERM_COOKIE,
        _cookie_for(request.user, request.term),
        secure=request.is_secure(),
        httponly=True,
        samesite="Lax",
    )


def _to_login(request: Request) -> HttpResponse:
    if not request.htmx:
        return redirect_to_login(request.get_full_path())
    # The login page must not be swapped into a panel, so the whole page is loaded again.
    response = HttpResponseClientRefresh()
    response.status_code = HTTPStatus.UNAUTHORIZED
    return response


PLANNERS = (Role.ADMINISTRATOR, Role.COORDINATOR)
administrators = allow(Role.ADMINISTRATOR)
administrators_without_term = allow(Role.ADMINISTRATOR, needs_term=False)
planners = allow(*PLANNERS)
anyone = allow(*Role, needs_term=False)


def version_for(request: Request, pk: int) -> Version:
    """The version that a page is about. Opening one of another term switches to that term."""
    version = get_object_or_404(Version.objects.select_related("term__week"), pk=pk)
    follow_term(request, version.term)
    return version


def follow_term(request: Request, term: Term) -> None:
    """Make this the term of the page, and of the pages that the user opens after it."""
    if request.term != term:
        request.term_was_chosen = True
    request.term = term
