"""What a picker offers while the user types in it."""

from typing import Any, NamedTuple

from django.db.models import QuerySet
from django.http import Http404, HttpResponse, JsonResponse

from courses import models
from courses.accounts.access import Request, planners
from courses.db.cohort_search import narrow_to_cohort
from courses.db.text_search import search

_MOST_OPTIONS = 30


class _Source(NamedTuple):
    rows: QuerySet[Any]
    searched: tuple[str, ...]


def _source(request: Request, kind: str) -> _Source:
    """A kind that starts with `own-` keeps to the user's courses."""
    match kind:
        case "discipline":
            rows = models.Discipline.objects.filter(described=True).select_related("course")
            return _Source(rows, ("name", "code", "course__code"))
        case "whole-discipline":
            everything = _source(request, "discipline")
            return _Source(everything.rows.filter(part_of=None), everything.searched)
        case "professor":
            teaching = models.Professor.objects.filter(contracts__term=request.term)
            return _Source(teaching, ("name", "code"))
        case "cohort":
            cohorts = request.term.cohorts.select_related("course")
            return _Source(cohorts, ("course__name", "course__code", "group", "period"))
        case "own-discipline" | "own-whole-discipline" | "own-cohort":
            everyones = _source(request, kind.removeprefix("own-"))
            return _Source(request.access.own(everyones.rows), everyones.searched)
    raise Http404


@planners
def pick(request: Request, kind: str) -> HttpResponse:
    source = _source(request, kind)
    rows, words = source.rows, request.GET.get("q", "")
    if rows.model is models.Cohort:
        rows, words = narrow_to_cohort(rows, "pk", request.term, words)
    options = [
        {"id": row.pk, "text": str(row), "note": str(getattr(row, "course", ""))}
        for row in search(rows, source.searched, words)[:_MOST_OPTIONS]
    ]
    return JsonResponse({"options": options})
