"""The page that creates a term's offerings from its cohorts' curricula."""

from itertools import groupby

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from courses.accounts.permissions import Request, planners
from courses.curriculum.offerings_from_curricula import add_offerings, due_offerings
from courses.forms.request_fields import whole_numbers
from courses.views.form_pages import saving


@planners
def create(request: Request) -> HttpResponse:
    with saving(request):
        own = request.access.own(request.term.cohorts.select_related("course"))
        due = due_offerings(request.term, own)
        if request.method == "POST":
            ticked = whole_numbers(request.POST.getlist("cohort"))
            chosen = [offering for offering in due if offering.cohort_id in ticked]
            add_offerings(request.term, chosen)
            messages.success(request, _("Offerings created: %(count)s.") % {"count": len(chosen)})
            return redirect("offering-list")
    cohorts = [(cohort, list(rows)) for cohort, rows in groupby(due, lambda one: one.cohort)]
    return render(request, "offerings/from_curricula.html", {"cohorts": cohorts})
