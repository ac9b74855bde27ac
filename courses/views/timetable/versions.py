"""The list of versions, one version's review, and what can be done with a version as a whole."""

from datetime import date

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from courses import models
from courses.accounts.permissions import Request, planners, version_for
from courses.dates.publication_in_force import in_force, published_periods
from courses.display import wording
from courses.display.comfort_terms import comfort_rows
from courses.forms.request_fields import whole_numbers
from courses.problem.term_data import term_outline
from courses.review.class_and_professor_flags import broken_rules
from courses.review.data_findings import closed_in
from courses.review.reference_versions import Reference
from courses.versions.comparing import Comparison
from courses.versions.copying import copy_version

_STUDENTS_SHOWN = 200
NameForm = forms.modelform_factory(models.Version, fields=["name"])


def _spans(term: models.Term) -> dict[int, str]:
    """The dates on which each publication holds, in words, unless it holds for the whole term."""
    spans = {}
    for first, last, version, _source in published_periods(term):
        ends = {"first": wording.short_date(first), "last": wording.short_date(last)}
        if first > date.min:
            text = _("from %(first)s to %(last)s") if last < date.max else _("from %(first)s")
            spans[version.pk] = text % ends
        elif last < date.max:
            spans[version.pk] = _("until %(last)s") % ends
    return spans


@planners
def version_list(request: Request) -> HttpResponse:
    every = request.term.versions.select_related("author", "parent")
    versions = list(every if "all" in request.GET else every.without_passing_amendments())
    context = {
        "versions": versions,
        "spans": _spans(request.term),
        "left_out": every.count() - len(versions),
        "amendments": {version.pk for version in versions if version.is_amendment},
        "any_has_students": any(version.has_students for version in versions),
        "published": in_force(request.term),
    }
    return render(request, "timetable/list.html", context)


@planners
def latest(request: Request, page: str) -> HttpResponse:
    """Lead from a link of the side bar to that page of the newest version."""
    versions = request.term.versions.all()
    if page == "publish":
        versions = versions.exclude(origin=models.Version.Origin.PUBLISHED)
    version = versions.first()
    return redirect(page, version.pk) if version else redirect("version-list")


@planners
def summary(request: Request, pk: int) -> HttpResponse:
    version = version_for(request, pk)
    context = {
        "version": version,
        "tab": "summary",
        "comfort": comfort_rows(term_outline(version.term).problem, version.comfort),
        "violations": broken_rules(version),
        "classes": version.classes.count(),
        "closed": closed_in(version),
        "may_manage": request.access.may_manage(version),
        "others": request.term.versions.exclude(pk=pk),
    }
    return render(request, "timetable/summary.html", context)


@planners
def compare(request: Request, pk: int) -> HttpResponse:
    version = version_for(request, pk)
    asked = whole_numbers([request.GET.get("with", "")])
    old = get_object_or_404(request.term.versions, pk=asked[0] if asked else version.parent_id)
    comparison = Comparison(old, version)
    both_have_students = version.has_students and old.has_students
    students = comparison.students(request.access.grades(version)) if both_have_students else []
    reference = Reference(version, old)
    context = {
        "version": version,
        "comparison": comparison,
        "reference": reference,
        "has_students": version.has_students and (old.has_students or reference.is_regraded),
        "both_have_students": both_have_students,
        "students": students if "all" in request.GET else students[:_STUDENTS_SHOWN],
        "affected": len(students),
        "losers": sum(change.gain < 0 for change in students),
        "gainers": sum(change.gain > 0 for change in students),
        "others": request.term.versions.exclude(pk=pk),
    }
    return render(request, "timetable/compare.html", context)


@planners
@require_POST
def copy(request: Request, pk: int) -> HttpResponse:
    draft = copy_version(version_for(request, pk), request.user)
    messages.success(request, _("This is a new draft. The original is unchanged."))
    return redirect("grid", draft.pk)


@planners
@require_POST
def rename(request: Request, pk: int) -> HttpResponse:
    version = version_for(request, pk)
    if not request.access.may_manage(version):
        raise PermissionDenied
    form = NameForm(request.POST)
    if form.is_valid():
        models.Version.objects.filter(pk=pk).update(name=form.cleaned_data["name"])
    else:
        messages.error(request, " ".join(map(str, form.errors["name"])))
    return redirect("version", pk)


@planners
@require_POST
def delete(request: Request, pk: int) -> HttpResponse:
    version = version_for(request, pk)
    if not request.access.may_manage(version):
        raise PermissionDenied
    messages.success(request, _("%(name)s was deleted.") % {"name": version})
    version.delete()
    return redirect("version-list")
