"""The pages that set a term's week, the rules of a grade, and comfort."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from courses import models
from courses.accounts.permissions import Request, planners
from courses.forms.base import RecordForm
from courses.forms.term import ComfortForm, GradeRulesForm
from courses.forms.week import WeekForm
from courses.views.form_pages import require_all_courses, saving, way_back


def _setting(
    request: Request, template: str, form_class: type[RecordForm], record: models.Term | models.Week
) -> HttpResponse:
    """Show a form of settings to any planner. Only one who has all the courses may save it."""
    if request.method == "POST":
        require_all_courses(request)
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
