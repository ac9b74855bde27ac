"""Publishing a draft, and what students say of their grades."""

from django import forms
from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from courses import models
from courses.accounts.access import Request, planners, version_for
from courses.errors import RefusedError
from courses.forms.parameters import RowNumberField, RowNumbersField, valid_values
from courses.scheduling import publishing, responses
from courses.scheduling.drafts import violations_of
from courses.scheduling.versions import published_version
from courses.tables.filters import ApprovalFilter
from courses.tables.listing import listing
from courses.tables.records import ApprovalTable
from courses.views.grades import grade_link

AnswerForm = forms.modelform_factory(models.Response, fields=["answer"])
_REQUESTS_SHOWN = 20
_NO_EDITION = -1
"""No draft has it, so a form that lost its edition is refused like one that is out of date."""


class PublishForm(forms.Form):
    course = RowNumbersField()
    edition = RowNumberField()


@planners
def publish(request: Request, pk: int) -> HttpResponse:
    version = version_for(request, pk)
    if version.is_published:
        return redirect("version", pk)
    courses = list(request.access.courses.filter(cohorts__term=version.term).distinct())
    newer = publishing.published_since(version)
    chosen = {course.pk for course in courses} - newer
    obstacles = []
    if request.method == "POST":
        asked = valid_values(PublishForm(request.POST))
        chosen = {course.pk for course in courses} & set(asked["course"])
        edition = asked.get("edition", _NO_EDITION)
        try:
            if not chosen:
                raise RefusedError(_("Tick at least one course."))
            published = publishing.publish(version, edition, chosen, request.user)
        except RefusedError as refusal:
            messages.error(request, str(refusal))
            obstacles = publishing.Publication(version, chosen).obstacles
        else:
            messages.success(request, _("Published. Students and professors can now see it."))
            return redirect("version", published.pk)
    context = {
        "version": version,
        "courses": [(course, course.pk in chosen, course.pk in newer) for course in courses],
        "obstacles": obstacles,
        "violations": [text for _uids, text in violations_of(version)],
    }
    return render(request, "versions/publish.html", context)


@planners
def approvals(request: Request) -> HttpResponse:
    version = published_version(request.term)
    if version is None:
        return render(request, "versions/approvals.html")
    rows = responses.with_last_word(request.access.grades(version), request.term)
    waiting = request.access.own(responses.unanswered(request.term), "student__course")
    return listing(
        request,
        "versions/approvals.html",
        rows,
        table=ApprovalTable,
        searched=("name", "code", "cohort"),
        cohort_field="cohort",
        filters=ApprovalFilter,
        link=grade_link,
        title=_("Approvals"),
        published=version,
        counts=dict(rows.order_by().values_list("answer").annotate(Count("pk"))),
        waiting=waiting.select_related("student")[:_REQUESTS_SHOWN],
    )


@planners
@require_POST
def answer(request: Request, pk: int) -> HttpResponse:
    response = get_object_or_404(
        request.access.own(models.Response.objects.all(), "student__course"), pk=pk
    )
    form = AnswerForm(request.POST)
    form.fields["answer"].required = True
    if not form.is_valid():
        messages.error(request, " ".join(map(str, form.errors["answer"])))
        return redirect("approvals")
    try:
        responses.answer(response, request.user, form.cleaned_data["answer"])
    except RefusedError as refusal:
        messages.error(request, str(refusal))
    return redirect("approvals")
