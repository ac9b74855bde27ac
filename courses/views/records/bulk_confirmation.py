"""The page that confirms an action on many rows of a list, and then does it to all or to none.

The confirmation carries the numbers of the rows that it showed. So a row that comes to match the
filter meanwhile is left alone, and one that can no longer be changed stops the action.
"""

from collections import defaultdict
from typing import Any

from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from courses.accounts.permissions import Request
from courses.db.bulk import batches
from courses.display.wording import number
from courses.forms.bulk_actions import BulkAction, first_names
from courses.forms.request_fields import whole_numbers
from courses.tables.listing import matching
from courses.views.form_pages import saving
from courses.views.records.screens import Screen

_MOST_LISTED = 100


def bulk_action(request: Request, screen: Screen) -> HttpResponse:
    back = reverse(f"{screen.slug}-list", query=request.GET)
    action = next((a for a in screen.bulk_actions if a.slug == request.POST.get("action")), None)
    if action is None:
        return redirect(back)
    if "confirmed" in request.POST:
        with saving(request):
            return _confirmed(request, screen, action, back)
    rows = screen.rows(request)
    if request.POST.get("scope") == "all":
        records = list(
            matching(request, rows, screen.searched, screen.cohort_field, screen.filters)[0]
        )
    else:
        records = _rows_by_pk(rows, whole_numbers(request.POST.getlist("row")))
    if not records:
        messages.error(request, _("Tick at least one row."))
        return redirect(back)
    records, left_out = _sort_out(request, screen, action, records)
    form = action(request, records, confirming=False) if records else None
    return _page(request, screen, action, form, left_out, back)


def _confirmed(
    request: Request, screen: Screen, action: type[BulkAction], back: str
) -> HttpResponse:
    shown = whole_numbers(request.POST["confirmed"].split())
    found = _rows_by_pk(screen.rows(request), shown)
    records, left_out = _sort_out(request, screen, action, found)
    form = action(request, records, confirming=True) if records else None
    if form is None or len(records) < len(set(shown)):
        text = _("Nothing was done, because some rows have changed meanwhile. Check them again.")
        messages.error(request, text)
    elif form.is_valid():
        messages.success(request, _outcome(form, form.commit()))
        return redirect(back)
    return _page(request, screen, action, form, left_out, back)


def _rows_by_pk(rows: QuerySet[Any], pks: list[int]) -> list[Any]:
    return [row for batch in batches(dict.fromkeys(pks)) for row in rows.filter(pk__in=batch)]


def _sort_out(
    request: Request, screen: Screen, action: type[BulkAction], records: list[Any]
) -> tuple[list[Any], dict[str, list[Any]]]:
    """Part the records that the action can be done to from the others, grouped by reason."""
    obstacles = action.all_obstacles(records) if records else {}
    fit, left_out = [], defaultdict(list)
    for record in records:
        allowed = screen.may_change(request.access, record)
        if not allowed or (action.deletes and not screen.may_delete(request.access, record)):
            left_out[_("You have no permission for these")].append(record)
        elif record.pk in obstacles:
            left_out[str(obstacles[record.pk])].append(record)
        else:
            fit.append(record)
    return fit, left_out


def _outcome(form: BulkAction, changed: int) -> str:
    values = {"changed": number(changed), "same": number(len(form.records) - changed)}
    if form.deletes:
        return _("Records deleted: %(changed)s.") % values
    if changed == len(form.records):
        return _("Records changed: %(changed)s.") % values
    return _("Records changed: %(changed)s. Already as asked: %(same)s.") % values


def _page(
    request: Request,
    screen: Screen,
    action: type[BulkAction],
    form: BulkAction | None,
    left_out: dict[str, list[Any]],
    back: str,
) -> HttpResponse:
    records = form.records if form else []
    context = {
        "action": action,
        "form": form,
        "count": len(records),
        "numbers": " ".join(str(record.pk) for record in records),
        "listed": records[:_MOST_LISTED],
        "unlisted": max(len(records) - _MOST_LISTED, 0),
        "left_out": [(why, len(rows), first_names(rows)) for why, rows in left_out.items()],
        "back": back,
    }
    return render(request, "records/bulk.html", screen.page_context() | context)
