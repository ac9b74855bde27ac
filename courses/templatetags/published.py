"""The warnings that a page shows when the data has changed under the published timetable."""

from typing import Any

from django import template

from courses.accounts.permissions import Request
from courses.dates.publication_in_force import in_force, is_waiting
from courses.enrolment.approvals import unanswered
from courses.models import Term
from courses.versions.outdated import outdated_publication, professors_contradictions
from courses.versions.storing import published_version

register = template.Library()


@register.inclusion_tag("home/since_publishing.html")
def since_publishing(request: Request) -> dict[str, Any]:
    """Show a publication that is still to start, what is outdated, and unanswered requests."""
    latest = published_version(request.term)
    return {
        "waiting": latest if is_waiting(latest) else None,
        "in_force": in_force(request.term) if is_waiting(latest) else None,
        "requests": request.access.own(unanswered(request.term), "student__course").count(),
        "outdated": outdated_publication(request.term, request.access),
        "may_repair": bool(request.access.course_ids),
    }


@register.inclusion_tag("parts/outdated_classes.html")
def outdated_classes(term: Term, professor: int, own: bool = False) -> dict[str, Any]:
    """Warn of a professor's outdated classes: the professor if `own`, or else a planner."""
    return {"contradictions": professors_contradictions(term, professor), "own": own}
