"""Making the next term, and the entrants that it expects."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from courses import models
from courses.accounts.access import Request, follow_term, planners
from courses.cycle.entrants import stop_expecting
from courses.cycle.results import progress_of, total_of
from courses.cycle.rollover import roll_over
from courses.forms.rollover import RolloverForm
from courses.forms.term import TermForm
from courses.scheduling.versions import published_version
from courses.views.shared import saving


@planners
def next_term(request: Request) -> HttpResponse:
    """Show what a new term made from this one would hold, and make it once that is confirmed."""
    if not request.access.has_all_courses:
        raise PermissionDenied
    form = TermForm(request, models.Term())
    questions = RolloverForm(request.term, request.POST or None)
    context: dict[str, Any] = {"form": form, "questions": questions}
    is_confirmed = "confirm" in request.POST
    with saving(request):
        if form.is_valid() and questions.is_valid():
            context["forecast"] = roll_over(
                request.term, form.instance, questions.answers, preview=not is_confirmed
            )
    if "forecast" in context and is_confirmed:
        follow_term(request, form.instance)
        messages.success(request, _("%(name)s was saved.") % {"name": form.instance})
        return redirect("home")
    if version := published_version(request.term):
        progress = progress_of(version, request.access.course_ids).values()
        context["results"] = total_of(progress)
        context["classes_lacking"] = sum(bool(one.missing) for one in progress)
    else:
        context["is_unpublished"] = request.term.enrolments.exists()
    return render(request, "cycle/next_term.html", context)


@planners
@require_POST
def no_more_entrants(request: Request) -> HttpResponse:
    with saving(request):
        stop_expecting(request.term, request.access.course_ids)
    messages.success(request, _("From now on, only the entrants who are enrolled count."))
    return redirect("home")
