"""The list, form and delete pages that all screens of records share."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Model
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import URLPattern, path, reverse
from django.utils.translation import gettext as _

from courses import models
from courses.accounts.permissions import Request, allow
from courses.forms.base import RecordForm
from courses.records import deleting
from courses.rollover.expected_entrants import update_placeholders
from courses.tables.listing import queryset_listing
from courses.views.form_pages import saving, way_back
from courses.views.records.bulk_confirmation import bulk_action
from courses.views.records.row_entry import RowForm
from courses.views.records.screens import Screen


def routes(screen: Screen) -> list[URLPattern]:
    """The routes of a screen's pages, each open only to the screen's roles."""
    guard = allow(*screen.roles, needs_term=screen.needs_term)
    name, base = screen.slug, screen.path
    given = {"screen": screen}
    found = [
        path(f"{base}/", guard(record_list), given, name=f"{name}-list"),
        path(f"{base}/add/", guard(record_form), given, name=f"{name}-add"),
        path(f"{base}/<int:pk>/", guard(record_form), given, name=f"{name}-edit"),
        path(f"{base}/<int:pk>/delete/", guard(record_delete), given, name=f"{name}-delete"),
    ]
    if screen.bulk_actions:
        found.append(path(f"{base}/bulk/", guard(bulk_action), given, name=f"{name}-bulk"))
    return found


def record_list(request: Request, screen: Screen) -> HttpResponse:
    """Show the list. A POST adds the row that was typed above it."""
    entry = screen.row_entry if screen.may_add(request.access) else None
    if entry is None:
        if request.method == "POST":
            raise PermissionDenied
        return _list_page(request, screen)
    with saving(request):
        form = screen.form(request, _new_record(request, screen))
        added = form.instance if form.commit() else None
    if added and not request.htmx:
        messages.success(request, _("%(name)s was saved.") % {"name": added})
        return redirect(request.get_full_path())
    if added:
        carried = entry.carried_over(form)
        form = screen.form(request, _new_record(request, screen), carried, blank=True)
    row_form = RowForm(entry, form, focused=request.method == "POST")
    return _list_page(request, screen, row_form, added)


def _list_page(
    request: Request, screen: Screen, row_form: RowForm | None = None, added: Any = None
) -> HttpResponse:
    def link(record: Model) -> str | None:
        allowed = screen.may_change(request.access, record)
        return reverse(f"{screen.slug}-edit", args=[record.pk]) if allowed else None

    rows = screen.rows(request)
    return queryset_listing(
        request,
        "records/list.html",
        rows.order_by("-pk") if added else rows,  # what was just typed stays in sight
        table=screen.table,
        searched=screen.searched,
        cohort_field=screen.cohort_field,
        filters=screen.filters,
        link=link,
        may_add=screen.may_add(request.access),
        row_form=row_form,
        added=added,
        added_link=added and reverse(f"{screen.slug}-edit", args=[added.pk]),
        **screen.page_context(),
    )


def _new_record(request: Request, screen: Screen) -> Any:
    record = screen.model()
    if hasattr(record, "term_id"):
        record.term = request.term
    return record


def _record(request: Request, screen: Screen, pk: int) -> Any:
    record = get_object_or_404(screen.rows(request), pk=pk)
    if not screen.may_change(request.access, record):
        raise PermissionDenied
    return record


def record_form(request: Request, screen: Screen, pk: int | None = None) -> HttpResponse:
    """Edit a record, or without `pk` add one. The address can fill in a new one's fields."""
    with saving(request):
        if pk is not None:
            record, initial = _record(request, screen, pk), {}
        elif screen.may_add(request.access):
            record, initial = _new_record(request, screen), request.GET.dict()
        else:
            raise PermissionDenied
        name = str(record) if pk else ""
        form = screen.form(request, record, initial)
        if form.commit():
            messages.success(request, _("%(name)s was saved.") % {"name": form.instance})
            return redirect(_after_saving(request, screen, form))
    context = screen.page_context() | {"form": form, "name": name, "pk": pk}
    if pk:
        context["may_delete"] = screen.may_delete(request.access, record)
        context |= screen.extra_context(record)
    return render(request, [f"records/forms/{screen.slug}.html", "records/form.html"], context)


def _after_saving(request: Request, screen: Screen, form: RecordForm) -> str:
    if back := way_back(request):
        return back
    if "another" in request.POST:
        kept = {name: request.POST.get(name) for name in ("course", "period", "curriculum")}
        query = {name: value for name, value in kept.items() if value}
        return reverse(f"{screen.slug}-add", query=query)
    if form.is_new and screen.after_adding:
        return screen.after_adding(form.instance)
    return reverse(f"{screen.slug}-list")


def record_delete(request: Request, screen: Screen, pk: int) -> HttpResponse:
    with saving(request):
        record = _record(request, screen, pk)
        if not screen.may_delete(request.access, record):
            raise PermissionDenied
        going, blocking = deleting.dependants([record])
        if request.method == "POST" and not blocking:
            messages.success(request, _("%(name)s was deleted.") % {"name": record})
            deleting.delete_records([record])
            if isinstance(record, models.Student):
                update_placeholders(request.term)
            return redirect(way_back(request) or f"{screen.slug}-list")
    context = {"record": record, "going": going, "blocking": blocking}
    return render(request, "records/delete.html", screen.page_context() | context)
