"""A version's review: its slow parts, the rows behind each count, and the repair for a graduate."""

from collections.abc import Callable, Sequence
from typing import Any

from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from courses.accounts.permissions import Request, planners, version_for
from courses.errors import RefusedError
from courses.forms.request_fields import valid_values
from courses.models import Professor
from courses.review import item_rows
from courses.review.item_names import CLASS_TOPICS, FILTERS, PROFESSOR_TOPICS, Topic
from courses.review.reasons_for_lacks import REASONS
from courses.review.verdict import verdict
from courses.review.version_review import Review, head_count
from courses.runs import starting
from courses.tables.listing import listing
from courses.views.form_pages import showing_refusal
from solver import Settings


class NarrowingForm(forms.Form):
    """What a bar of a chart, a reason or a discipline adds to the address of some rows."""

    least = forms.IntegerField(min_value=0)
    most = forms.IntegerField(min_value=0)
    why = forms.ChoiceField(choices=[(key, key) for key in REASONS])
    discipline = forms.CharField(strip=False)


@planners
def whole_review(request: Request, pk: int) -> HttpResponse:
    """Give the full review to a page that did not wait for the students' histories to be read."""
    context = {"version": version_for(request, pk), "brief": "brief" in request.GET}
    return render(request, "timetable/review/review.html#whole", context)


@planners
def one_verdict(request: Request, pk: int) -> HttpResponse:
    """Give a version's verdict to the list of versions, which does not wait to check each."""
    version = version_for(request, pk)
    context = {"version": version, "verdict": verdict(version)}
    return render(request, "timetable/review/verdict.html", context)


@planners
def topic_rows(request: Request, pk: int, topic: str) -> HttpResponse:
    """List the classes, professors, disciplines or students behind one count of the review."""
    version = version_for(request, pk)
    if topic not in Topic.values:
        raise Http404
    review, topic = Review(version, request.access.grades(version)), Topic(topic)
    asked = valid_values(NarrowingForm(request.GET))
    context: dict[str, Any] = {"version": version, "tab": "summary", "topic": topic, "asked": asked}

    def show(kind: str, found: Sequence[Any], details: Callable[..., Any]) -> HttpResponse:
        context.setdefault("total", len(found))
        return listing(request, f"timetable/review/{kind}.html", found, details=details, **context)

    def in_range(value: int) -> bool:
        return asked.get("least", value) <= value <= asked.get("most", value)

    if topic in CLASS_TOPICS:
        classes = [item for item in review.classes(topic) if in_range(item.students)]
        return show("classes", classes, lambda page: item_rows.with_classes(version, page))
    if topic in PROFESSOR_TOPICS:
        professors = [one for one in review.professors(topic) if in_range(one.hours)]
        qualified = request.access.own(Professor.objects.all(), "qualifications__course")
        context["editable"] = set(qualified.values_list("pk", flat=True))
        return show("professors", professors, list)
    if topic is Topic.OVERDUE and "discipline" not in asked:
        return show("overdue", review.overdue_disciplines, item_rows.discipline_rows)
    students = [row for row in review.students(topic) if in_range(row.hours)]
    if topic is Topic.NO_GRADE:
        context["reasons"] = [(key, REASONS[key], count) for key, count in review.why_empty]
        students = [row for row in students if row.why_empty == asked.get("why", row.why_empty)]
    elif topic is Topic.OVERDUE:
        students = [row for row in students if row.has_overdue(asked["discipline"])]
    context |= {
        "total": head_count(students),
        "published": review.published,
        "can_be_searched": topic in FILTERS and not asked,
    }
    return show("students", students, lambda page: item_rows.student_rows(review, topic, page))


@planners
@require_POST
def graduate(request: Request, pk: int, student: int) -> HttpResponse:
    """Start a repair in which one student gets all that they lack to graduate."""
    version = version_for(request, pk)
    grade = get_object_or_404(request.access.grades(version), student=student)
    with showing_refusal(request):
        if starting.active_run(version.term):
            raise RefusedError(_("Another run is under way. Ask again when it is over."))
        starting.start_run(
            version.term,
            request.user,
            Settings(seconds=starting.REPAIR_SECONDS),
            base=version,
            repair=True,
            courses=starting.repair_scope(request.access, ticked=()),
            graduate=grade.student,
        )
    return redirect("home")
