"""The pages that work on a term as a whole: its week, comfort and offerings."""

from itertools import groupby

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from courses import models
from courses.accounts.access import Request, anyone, planners
from courses.curriculum.due_offerings import add_offerings, due_offerings
from courses.forms.base import RecordForm
from courses.forms.request_fields import RowNumberField, RowNumbersField, valid_values
from courses.forms.term import ComfortForm, GradeRulesForm
from courses.forms.week import WeekForm
from courses.views.form_pages import saving, way_back


class CohortsForm(forms.Form):
    cohort = RowNumbersField()


class SwitchForm(forms.Form):
    term = RowNumberField()


def _require_whole_college(request: Request) -> None:
    if not request.access.has_all_courses:
        raise PermissionDenied


def _setting(
    request: Request, template: str, form_class: type[RecordForm], record: models.Term | models.Week
) -> HttpResponse:
    """Every planner may read these; only one who has the whole college may save."""
    if request.method == "POST":
        _require_whole_college(request)
    with saving(request):
        request.term.refresh_from_db()
        record.refresh_from_db()
        form = form_class(request, record)
        if form.commit():
            messages.success(request, _("Saved."))
            return redirect(way_back(request) or request.path)
    return render(request, template, {"form": form})


@planners
def week(request: Request) -> HttpResponse:
    return _setting(request, "settings/week.html", WeekForm, request.term.week)


@planners
def grade_rules(request: Request) -> HttpResponse:
    return _setting(request, "settings/grade_rules.html", GradeRulesForm, request.term)


@planners
def comfort(request: Request) -> HttpResponse:
    return _setting(request, "settings/comfort.html", ComfortForm, request.term)


@planners
def offerings_from_curricula(request: Request) -> HttpResponse:
    with saving(request):
        own = request.access.own(request.term.cohorts.select_related("course"))
        due = due_offerings(request.term, own)
        if request.method == "POST":
            ticked = valid_values(CohortsForm(request.POST))["cohort"]
            chosen = [offering for offering in due if offering.cohort_id in ticked]
            add_offerings(request.term, chosen)
            messages.success(request, _("Offerings created: %(count)s.") % {"count": len(chosen)})
            return redirect("offering-list")
    cohorts = [
        (cohort, list(rows)) for cohort, rows in groupby(due, lambda offering: offering.cohort)
    ]
    return render(request, "offerings/from_curricula.html", {"cohorts": cohorts})


@anyone
@require_POST
def switch_term(request: Request) -> HttpResponse:
    chosen = valid_values(SwitchForm(request.POST)).get("term")
    request.term = get_object_or_404(models.Term, pk=chosen)
    request.term_was_chosen = True
    return redirect(way_back(request) or "home")
