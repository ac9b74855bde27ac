"""Publishing a draft, and what students say of their grades."""

from django import forms
from django.contrib import messages
from django.db.models import Case, Count, OuterRef, Subquery, Value, When
from django.db.models.functions import Coalesce
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from courses import models
from courses.accounts.access import Request, planners, version_for
from courses.db.parameters import whole_number
from courses.errors import RefusedError
from courses.scheduling import publishing
from courses.scheduling.drafts import violations_of
from courses.scheduling.versions import published_version
from courses.tables.filters import ApprovalFilter
from courses.tables.listing import listing
from courses.tables.records import ApprovalTable
from courses.views.grades import grade_link

AnswerForm = forms.modelform_factory(models.Response, fields=["answer"])


@planners
def publish(request: Request, pk: int) -> HttpResponse:
    version = version_for(request, pk)
    if version.is_published:
        return redirect("version", pk)
    courses = list(request.access.courses.filter(cohorts__term=version.term).distinct())
    newer = publishing.published_since(version)
    chosen = {course.pk for course in courses} - newer
    if request.method == "POST":
        chosen = {
            course.pk for course in courses if str(course.pk) in request.POST.getlist("course")
        }
        edition = whole_number(request.POST.get("edition"))
        try:
            if not chosen:
                raise RefusedError(_("Tick at least one course."))
            published = publishing.publish(version, edition, chosen, request.user)
        except RefusedError as refusal:
            messages.error(request, str(refusal))
        else:
            messages.success(request, _("Published. Students and professors can now see it."))
            return redirect("version", published.pk)
    context = {
        "version": version,
        "courses": [(course, course.pk in chosen, course.pk in newer) for course in courses],
        "obstacles": publishing.Publication(version, chosen).obstacles
        if request.method == "POST"
        else [],
        "violations": [text for _uids, text in violations_of(version)],
    }
    return render(request, "versions/publish.html", context)


@planners
def approvals(request: Request) -> HttpResponse:
    version = published_version(request.term)
    if version is None:
        return render(request, "versions/approvals.html")
    last_word = request.term.responses.filter(student=OuterRef("student"), outdated=False).annotate(
        word=Case(When(approved=True, then=Value("approved")), default=Value("requested"))
    )
    rows = (
        request.access.grades(version)
        .exclude(student=None)
        .annotate(answer=Coalesce(Subquery(last_word.values("word")[:1]), Value("silent")))
    )
    waiting = request.access.own(
        request.term.responses.filter(approved=False, answer=""), "student__course"
    )
    return listing(
        request,
        "versions/approvals.html",
        rows,
        table=ApprovalTable,
        searched=("name", "code", "cohort"),
        filters=ApprovalFilter,
        link=grade_link,
        title=_("Approvals"),
        published=version,
        counts=dict(rows.order_by().values_list("answer").annotate(Count("pk"))),
        waiting=waiting.select_related("student").order_by("pk")[:20],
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
    typed = form.cleaned_data["answer"]
    models.Response.objects.filter(pk=pk, answer="").update(answer=typed, answered_by=request.user)
    response.refresh_from_db()
    if response.answer != typed:
        text = _(
            "%(who)s has already answered this request: “%(first)s”\n"
            "Your answer was not sent: “%(typed)s”"
        )
        who = response.answered_by or _("Someone")
        messages.error(request, text % {"who": who, "first": response.answer, "typed": typed})
    return redirect("approvals")
