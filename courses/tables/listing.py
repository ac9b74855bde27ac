"""The one way to show a list: searched, filtered, sorted, a page at a time, or in Excel."""

from collections.abc import Callable, Sequence
from typing import Any

from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django_tables2 import RequestConfig

from courses.accounts.permissions import Request
from courses.db.cohort_search import narrow_to_cohort
from courses.db.text_search import search
from courses.exporting.sheets import download
from courses.tables.base import Table

PAGE_SIZE = 50


def listing(
    request: Request,
    template: str,
    rows: Table | QuerySet[Any] | Sequence[Any],
    *,
    details: Callable[[Any], Any] = list,
    workbook: Callable[[], bytes] | None = None,
    file_name: str = "",
    **context: Any,
) -> HttpResponse:
    """Show the page of a list that the address asks for. `words` holds the search box's text.

    A `Table` is sorted as the address says. `?export` sends its `workbook`, or else all its rows
    under the context's `title`. For any other list the template gets the `page`, and as `rows` the
    `details` of that page's items, so that costly work is done only for those in sight.
    """
    context["words"] = request.GET.get("q", "")
    if not isinstance(rows, Table):
        page = Paginator(rows, PAGE_SIZE).get_page(request.GET.get("page"))
        context |= {"page": page, "rows": details(page.object_list)}
        return render(request, template, context)
    RequestConfig(request, paginate={"per_page": PAGE_SIZE}).configure(rows)
    if "export" in request.GET:
        content = workbook() if workbook else rows.workbook(str(context["title"]))
        return download(content, f"{file_name or context['title']}.xlsx")
    return render(request, template, context | {"table": rows})


def queryset_listing(
    request: Request,
    template: str,
    rows: QuerySet[Any],
    *,
    table: type[Table],
    searched: tuple[str, ...],
    cohort_field: str | None = None,
    filters: Any = None,
    link: Any = None,
    **context: Any,
) -> HttpResponse:
    """Show a `listing` that the database searches and filters. `link` gives a row's address."""
    rows, filterset = matching(request, rows, searched, cohort_field, filters)
    narrowed = bool(request.GET.get("q") or (filterset and filterset.form.has_changed()))
    context |= {"filters": filterset, "narrowed": narrowed}
    return listing(request, template, table(rows, link), **context)


def matching(
    request: Request,
    rows: QuerySet[Any],
    searched: tuple[str, ...],
    cohort_field: str | None,
    filters: Any,
) -> tuple[QuerySet[Any], Any]:
    """The rows that the address's search and filters leave, and the filters as they were set.

    The search box looks in the `searched` fields, and finds a cohort's name by `cohort_field`.
    """
    words = request.GET.get("q", "")
    filterset = filters and filters(request.GET, rows, request=request)
    if filterset:
        rows = filterset.qs
    if cohort_field:
        rows, words = narrow_to_cohort(rows, cohort_field, request.term, words)
    return search(rows, searched, words), filterset
