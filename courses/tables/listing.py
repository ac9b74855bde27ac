"""Search, filter, sort, page and export any list."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django_tables2 import RequestConfig

from courses.accounts.access import Request
from courses.db.cohort_search import narrow_to_cohort
from courses.db.text_search import search
from courses.exporting.sheets import Book, download
from courses.tables.base import Table

PAGE_SIZE = 50


def listing(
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
    """The page of a list, or its Excel file if the address asks for `export`.

    `searched` names the fields that the search box looks in, and `cohort_field` the one by which
    it finds a cohort's name. `link` gives the address that a row leads to. The context must hold a
    `title`.
    """
    words = request.GET.get("q", "")
    rows, filterset = matching(request, rows, searched, cohort_field, filters)
    shown = table(rows, link)
    if "export" in request.GET:
        RequestConfig(request, paginate=False).configure(shown)
        title = str(context["title"])
        return download(table_workbook(shown, title), f"{title}.xlsx")
    RequestConfig(request, paginate={"per_page": PAGE_SIZE}).configure(shown)
    narrowed = bool(words or (filterset and filterset.form.has_changed()))
    return render(
        request,
        template,
        context | {"table": shown, "filters": filterset, "words": words, "narrowed": narrowed},
    )


def matching(
    request: Request,
    rows: QuerySet[Any],
    searched: tuple[str, ...],
    cohort_field: str | None,
    filters: Any,
) -> tuple[QuerySet[Any], Any]:
    """The rows that the address's search and filters leave, and the filters as they were set."""
    words = request.GET.get("q", "")
    filterset = filters and filters(request.GET, rows, request=request)
    if filterset:
        rows = filterset.qs
    if cohort_field:
        rows, words = narrow_to_cohort(rows, cohort_field, request.term, words)
    return search(rows, searched, words), filterset


def table_workbook(table: Table, title: str) -> bytes:
    """All of a table's rows, as it sorts them."""

    def cells(row: list[Any]) -> list[Any]:
        return [value if value is None or isinstance(value, int) else str(value) for value in row]

    headers, *rows = table.as_values()
    book = Book()
    book.table(title, [(header, 24) for header in headers], map(cells, rows))
    return book.content()
