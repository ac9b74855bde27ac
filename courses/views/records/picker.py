"""What a picker offers while the user types in it."""

from typing import Any

from django.db.models import QuerySet
from django.http import Http404, HttpResponse, JsonResponse

from courses import models
from courses.accounts.permissions import Request, planners
from courses.db.cohort_search import narrow_to_cohort
from courses.db.text_search import search

_MOST_OPTIONS = 30
_SEARCHED = {
    models.Discipline: ("name", "code", "course__code"),
    models.Professor: ("name", "code"),
    models.Cohort: ("course__name", "course__code", "group", "period"),
}


def _rows(request: Request, kind: str) -> QuerySet[Any]:
    """All that a kind of picker may offer. An `own-` kind keeps to the user's courses."""
    match kind:
        case "discipline":
            return models.Discipline.objects.filter(described=True).select_related("course")
        case "whole-discipline":
            return _rows(request, "discipline").filter(part_of=None)
        case "professor":
            return models.Professor.objects.filter(contracts__term=request.term)
        case "cohort":
            return request.term.cohorts.select_related("course")
        case "own-discipline" | "own-whole-discipline" | "own-cohort":
            return request.access.own(_rows(request, kind.removeprefix("own-")))
    raise Http404


@planners
def pick(request: Request, kind: str) -> HttpResponse:
    rows, words = _rows(request, kind), request.GET.get("q", "")
    if rows.model is models.Cohort:
        rows, words = narrow_to_cohort(rows, "pk", request.term, words)
    options = [
        {"id": row.pk, "text": str(row), "note": str(getattr(row, "course", ""))}
        for row in search(rows, _SEARCHED[rows.model], words)[:_MOST_OPTIONS]
    ]
    return JsonResponse({"options": options})
