"""The review of a version, for the pages that show it."""

from typing import Any

from django import template
from django.template import Context

from courses.models import Version
from courses.review.class_and_professor_flags import class_survey
from courses.review.counted_items import class_items, student_items
from courses.review.data_findings import findings_as_published
from courses.review.histograms import histograms
from courses.review.verdict import Verdict, verdict
from courses.review.version_review import Review
from courses.versions.comparing import Comparison, Removal

register = template.Library()


@register.inclusion_tag("timetable/review/review.html", takes_context=True)
def review(
    context: Context, version: Version, brief: bool = False, patient: bool = False
) -> dict[str, Any]:
    """Show a version's review. A `brief` one leaves out the charts, and the counts that are zero.
    Unless it is `patient`, what would be slow is left for the browser to ask for."""
    request = context["request"]
    found = Review(version, request.access.grades(version))
    if not (patient or found.has_verdict):
        return {"version": version, "brief": brief}
    is_whole = patient or found.is_ready
    about_students = is_whole and version.has_students
    is_out_of_date = version.is_out_of_date and findings_as_published(version) is None
    items = class_items(found), student_items(found) if about_students else []
    classes, students = ([item for item in some if item.amount or not brief] for some in items)
    return {
        "request": request,
        "version": version,
        "review": found,
        "brief": brief,
        "is_whole": is_whole,
        "is_out_of_date": is_out_of_date and not (brief and version.is_published),
        "class_items": classes,
        "student_items": students,
        "histograms": histograms(found) if is_whole and not brief else [],
    }


@register.filter
def ready_verdict(version: Version) -> Verdict | None:
    """The version's verdict, or None while it has yet to be worked out."""
    return verdict(version) if class_survey(version).is_ready else None


@register.filter
def removed_by_repair(version: Version) -> list[Removal]:
    """What a repaired draft lacks of the version that it repairs. Other versions have none."""
    if version.origin != Version.Origin.REPAIRED or version.parent is None:
        return []
    return Comparison(version.parent, version).removals
