"""Making the next term, and the entrants that it expects."""

from http import HTTPStatus
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from courses import models
from courses.accounts.permissions import Request, follow_term, planners
from courses.db.term_order import terms_after
from courses.enrolment.term_results import progress_of, total_of
from courses.forms.rollover import NextTermForm, RolloverForm
from courses.rollover.expected_entrants import stop_expecting
from courses.rollover.next_term import roll_over
from courses.rollover.preview_job import ask_for_preview, find_preview
from courses.versions.storing import published_version
from courses.views.form_pages import require_all_courses, saving


@planners
def next_term(request: Request) -> HttpResponse:
    """Show what a new term made from this one would hold, and make it once that is confirmed."""
    require_all_courses(request)
    form = NextTermForm(request, models.Term())
    questions = RolloverForm(request.term, request.POST or None)
    context = {"form": form, "questions": questions, "later_terms": terms_after(request.term)}
    if "confirm" in request.POST:
        with saving(request):
            if is_valid := form.is_valid() and questions.is_valid():
                roll_over(request.term, form.instance, questions.answers, preview=False)
        if is_valid:
            follow_term(request, form.instance)
            messages.success(request, _("%(name)s was saved.") % {"name": form.instance})
            return redirect("home")
    elif form.is_valid() and questions.is_valid():
        preview = ask_for_preview(request.term, form.instance, questions.answers)
        context |= {"preview": preview, "forecast": preview.forecast}
    return render(request, "home/next_term/form.html", context | _missing_results(request))


@planners
def next_term_preview(request: Request, uid: str) -> HttpResponse:
    """Send the forecast once a worker has made it. On a 204, the page asks again."""
    require_all_courses(request)
    preview = find_preview(uid)
    if preview is None or preview.source_pk != request.term.pk:
        return render(request, "home/next_term/lost_forecast.html")
    if preview.forecast is None:
        return HttpResponse(status=HTTPStatus.NO_CONTENT)
    context = {"preview": preview, "forecast": preview.forecast}
    return render(request, "home/next_term/forecast.html", context | _missing_results(request))


def _missing_results(request: Request) -> dict[str, Any]:
    version = published_version(request.term)
    if version is None:
        return {"is_unpublished": request.term.enrolments.exists()}
    progress = progress_of(version, request.access.course_ids).values()
    lacking = sum(bool(one.missing) for one in progress)
    return {"results": total_of(progress), "classes_lacking": lacking}


@planners
@require_POST
def no_more_entrants(request: Request) -> HttpResponse:
    with saving(request):
        stop_expecting(request.term, request.access.course_ids)
    messages.success(request, _("From now on, only the entrants who are enrolled count."))
    return redirect("home")
