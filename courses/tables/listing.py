"""Search, filter, sort, page and export any list."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django_tables2 import RequestConfig

from courses.accounts.access import Request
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
    filters: Any = None,
    link: Any = None,
    **context: Any,
) -> HttpResponse:
    """The context must hold a `title`."""
    words = request.GET.get("q", "")
    filterset = filters and filters(request.GET, rows, request=request)
    rows = search(filterset.qs if filterset else rows, searched, words)
    shown = table(rows, link)
    if "export" in request.GET:
        RequestConfig(request, paginate=False).configure(shown)
        headers, *values = shown.as_values()
        book, title = Book(), str(context["title"])
        cells = ([v if v is None or isinstance(v, int) else str(v) for v in row] for row in values)
        book.table(title, [(header, 24) for header in headers], cells)
        return download(book.content(), f"{title}.xlsx")
    RequestConfig(
        request,
        paginate={"per_page": PAGE_SIZE},
    ).configure(shown)
    narrowed = bool(words or (filterset and filterset.form.has_changed()))
    return render(
        request,
        template,
        context | {"table": shown, "filters": filterset, "words": words, "narrowed": narrowed},
    )
