"""The list, form and delete pages that all screens of records share."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.contrib import messages
from django.contrib.admin.utils import NestedObjects
from django.core.exceptions import PermissionDenied
from django.db import router, transaction
from django.db.models import Model
from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import URLPattern, path, reverse
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from courses import models
from courses.accounts import privacy
from courses.accounts.access import Request, allow, planners
from courses.curriculum import requisites
from courses.db.changes import changes_of
from courses.db.revisions import data_changed, take_turn
from courses.db.text_search import search
from courses.forms.base import RecordForm
from courses.tables.listing import listing
from courses.views.screens import Screen

_PICKS = 30


def routes(screen: Screen) -> list[URLPattern]:
    guard, name, base = allow(*screen.roles, needs_term=screen.needs_term), screen.slug, screen.path
    given = {"screen": screen}
    return [
        path(f"{base}/", guard(record_list), given, name=f"{name}-list"),
        path(f"{base}/add/", guard(record_form), given, name=f"{name}-add"),
        path(f"{base}/<int:pk>/", guard(record_form), given, name=f"{name}-edit"),
        path(f"{base}/<int:pk>/delete/", guard(record_delete), given, name=f"{name}-delete"),
    ]


def _names(screen: Screen) -> dict[str, Any]:
    options = screen.model._meta
    return {
        "screen": screen,
        "title": capfirst(options.verbose_name_plural),
        "noun": options.verbose_name,
        "routes": {action: f"{screen.slug}-{action}" for action in ("list", "add", "delete")},
    }


def record_list(request: Request, screen: Screen) -> HttpResponse:
    def link(record: Model) -> str | None:
        allowed = screen.may_change(request.access, record)
        return reverse(f"{screen.slug}-edit", args=[record.pk]) if allowed else None

    return listing(
        request,
        "records/list.html",
        screen.rows(request),
        table=screen.table,
        searched=screen.searched,
        filters=screen.filters,
        link=link,
        may_add=screen.may_add(request.access),
        **_names(screen),
    )


def _record(request: Request, screen: Screen, pk: int) -> Any:
    record = get_object_or_404(screen.rows(request), pk=pk)
    if not screen.may_change(request.access, record):
        raise PermissionDenied
    return record


@contextmanager
def saving(request: Request) -> Iterator[None]:
    """For a POST, a transaction that takes its turn. A GET needs no lock, and waits for nobody."""
    if request.method != "POST":
        yield
        return
    with transaction.atomic():
        take_turn()
        yield


def record_form(request: Request, screen: Screen, pk: int | None = None) -> HttpResponse:
    with saving(request):
        if pk is not None:
            record, initial = _record(request, screen, pk), {}
        elif screen.may_add(request.access):
            record, initial = screen.model(), request.GET.dict()
            if hasattr(record, "term_id"):
                record.term = request.term
        else:
            raise PermissionDenied
        name = str(record) if pk else ""
        form = screen.form(request, record, initial)
        if form.commit():
            messages.success(request, _("%(name)s was saved.") % {"name": record})
            return redirect(_after_saving(request, screen, form))
    context = {
        "form": form,
        "name": name,
        "pk": pk,
        "may_delete": pk and screen.may_delete(request.access, record),
    }
    if pk and isinstance(record, models.Curriculum):
        context["picture"] = requisites.draw(record)
    return render(
        request, [f"records/{screen.slug}.html", "records/form.html"], _names(screen) | context
    )


def way_back(request: Request) -> str | None:
    """The page of this site that sent the user to a form, if it asked to have them back."""
    back = request.GET.get("next", "")
    return back if back.startswith("/") and url_has_allowed_host_and_scheme(back, None) else None


def _after_saving(request: Request, screen: Screen, form: RecordForm) -> str:
    if back := way_back(request):
        return back
    if "another" in request.POST:
        kept = {name: request.POST.get(name) for name in ("course", "period", "curriculum")}
        return reverse(
            f"{screen.slug}-add", query={name: value for name, value in kept.items() if value}
        )
    if form.is_new and screen.slug in ("curriculum", "account"):  # their pages show what to do next
        return reverse(f"{screen.slug}-edit", args=[form.instance.pk])
    return reverse("home" if form.is_new and screen.slug == "term" else f"{screen.slug}-list")


def _dependants(record: Model) -> tuple[list[tuple[str, int]], list[tuple[str, int]]]:
    """What would be deleted with a record, and what stands in the way: kinds and counts."""
    collector: Any = NestedObjects(router.db_for_write(type(record)))
    collector.collect([record])
    going: Counter[str] = Counter()
    for model, rows in collector.model_objs.items():
        if model._meta.auto_created:
            going[_("links to other records, such as qualifications and requisites")] += len(rows)
        elif model is not type(record) and model._meta.original_attrs.get("verbose_name_plural"):
            going[str(model._meta.verbose_name_plural)] += len(rows)
    blocking = Counter(str(row._meta.verbose_name_plural) for row in collector.protected)
    if isinstance(record, models.Term):
        blocking[_("published timetables")] = record.versions.published().count()
    return sorted((+going).items()), sorted((+blocking).items())


def record_delete(request: Request, screen: Screen, pk: int) -> HttpResponse:
    with saving(request):
        record = _record(request, screen, pk)
        if not screen.may_delete(request.access, record):
            raise PermissionDenied
        going, blocking = _dependants(record)
        if request.method == "POST" and not blocking:
            messages.success(request, _("%(name)s was deleted.") % {"name": record})
            if isinstance(record, models.Student | models.Professor):
                privacy.delete_person(record)
            else:
                changes_of(record).delete()
                record.delete()
            if isinstance(record, models.Curriculum):
                data_changed()
            return redirect(f"{screen.slug}-list")
    return render(
        request,
        "records/delete.html",
        _names(screen) | {"record": record, "going": going, "blocking": blocking},
    )


@planners
def pick(request: Request, kind: str) -> HttpResponse:
    """What a picker offers. A kind that starts with `own-` keeps to the user's courses."""
    sources: dict[str, tuple[Any, tuple[str, ...]]] = {
        "discipline": (
            models.Discipline.objects.filter(described=True).select_related("course"),
            ("name", "code", "course__code"),
        ),
        "professor": (
            models.Professor.objects.filter(contracts__term=request.term),
            ("name", "code"),
        ),
        "cohort": (
            request.term.cohorts.select_related("course"),
            ("course__name", "course__code", "group", "period"),
        ),
    }
    if kind.removeprefix("own-") not in sources or kind == "own-professor":
        raise Http404
    rows, fields = sources[kind.removeprefix("own-")]
    rows = request.access.own(rows) if kind.startswith("own-") else rows
    found = search(rows, fields, request.GET.get("q", "").replace("º", ""))[:_PICKS]
    return JsonResponse(
        {
            "options": [
                {"id": row.pk, "text": str(row), "note": str(getattr(row, "course", ""))}
                for row in found
            ]
        }
    )
