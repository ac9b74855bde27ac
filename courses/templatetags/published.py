"""The warnings that a page shows when the data has changed under the published timetable."""

from typing import Any

from django import template

from courses.accounts.access import Request
from courses.models import Term
from courses.scheduling.drift import drift_of, professors_conflicts

register = template.Library()


@register.inclusion_tag("home/drift.html")
def drift(request: Request) -> dict[str, Any]:
    return {
        "drift": drift_of(request.term, request.access),
        "may_repair": bool(request.access.course_ids),
    }


@register.inclusion_tag("parts/professors_drift.html")
def professors_drift(term: Term, professor: int, own: bool = False) -> dict[str, Any]:
    """`own` says that the reader is the professor, and not a planner."""
    return {"conflicts": professors_conflicts(term, professor), "own": own}
