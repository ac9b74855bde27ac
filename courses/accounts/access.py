"""Who may see and change what. Every view is wrapped by one of the decorators here.

An administrator may do anything. A coordinator changes only their own courses and sees only
those courses' students, but sees the whole grid. Professors and students see what is published.
"""

from collections.abc import Callable
from functools import cached_property, wraps
from typing import Any, TypeVar

from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.db.models import Exists, Model, OuterRef, QuerySet
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.utils.cache import add_never_cache_headers

from courses.db.parameters import whole_number
from courses.db.prepared import prepared
from courses.models import Course, Grade, Role, Term, User, Version

Row = TypeVar("Row", bound=Model)
View = Callable[..., HttpResponseBase]

_TERM_COOKIE = "term"
"""Not kept in the session: saving that would make a page that only reads wait for the database."""


class Access:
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
        return (
            self.user.is_administrator
            or not Course.objects.exclude(coordinators=self.user).exists()
        )

    def owns(self, course_id: int | None) -> bool:
        return self.user.is_administrator or course_id in self.course_ids

    def require(self, course_id: int | None) -> None:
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
        """By the course that each student is in now, not the one that the version recorded."""
        return self.own(version.grades.all(), "student__course")


class Request(HttpRequest):
    """What a view receives."""

    user: User
    access: Access
    terms: list[Term]
    term: Term
    """The one chosen in the side bar, or the latest. Missing only where a view says it may be."""
    term_was_chosen: bool


@prepared
def _terms() -> QuerySet[Term]:
    published = Version.objects.published().filter(term=OuterRef("pk"))
    return Term.objects.annotate(is_published=Exists(published))


def _current_term(request: Request, planning: bool) -> Term | None:
    """The chosen one, or else the latest: for a person's own week, the latest published."""
    user, _, term = request.COOKIES.get(_TERM_COOKIE, "").partition("-")
    chosen = whole_number(term) if user == str(request.user.pk) else None

    def merit(term: Any) -> tuple[bool, bool, int]:
        return term.pk == chosen, planning or bool(term.is_published), term.pk

    return max(request.terms, key=merit, default=None)


def allow(*roles: Role, needs_term: bool = True) -> Callable[[View], View]:
    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: Any, *args: Any, **kwargs: Any) -> HttpResponseBase:
            if not request.user.is_authenticated:
                return _to_login(request)
            acting_as = [role for role in request.user.roles if role in roles]
            if not acting_as:
                raise PermissionDenied
            request.access, request.terms = Access(request.user), _terms()
            request.term = _current_term(request, planning=acting_as[0] in PLANNERS)
            request.term_was_chosen = False
            if needs_term and request.term is None:
                return redirect("home")
            response = view(request, *args, **kwargs)
            if request.term_was_chosen:
                choice, secure = f"{request.user.pk}-{request.term.pk}", request.is_secure()
                response.set_cookie(
                    _TERM_COOKIE, choice, secure=secure, httponly=True, samesite="Lax"
                )
            add_never_cache_headers(response)
            return response

        return guarded

    return decorate


def _to_login(request: HttpRequest) -> HttpResponse:
    if "HX-Request" in request.headers:  # the login page must not be swapped into a panel
        return HttpResponse(status=401, headers={"HX-Refresh": "true"})
    return redirect_to_login(request.get_full_path())


PLANNERS = (Role.ADMINISTRATOR, Role.COORDINATOR)
administrators = allow(Role.ADMINISTRATOR)
administrators_without_term = allow(Role.ADMINISTRATOR, needs_term=False)
planners = allow(*PLANNERS)
anyone = allow(*Role, needs_term=False)


def version_for(request: Request, pk: int) -> Version:
    """Opening a version of another term makes that term the page's."""
    version = get_object_or_404(Version.objects.select_related("term__week"), pk=pk)
    follow_term(request, version.term)
    return version


def follow_term(request: Request, term: Term) -> None:
    request.term_was_chosen |= request.term != term
    request.term = term
