"""A term's results: which classes lack them, and entering one class's from its roster."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from courses import models
from courses.accounts.permissions import Request, planners, version_for
from courses.curriculum.recording_results import term_under_way
from courses.display.wording import number
from courses.enrolment.term_results import Results, progress_of, total_of
from courses.errors import RefusedError
from courses.exporting.missing_results import missing_results_workbook
from courses.exporting.sheets import download
from courses.forms.class_results import OUTCOMES, changed_outcomes, outcomes_off_the_roster
from courses.rollover.cohort_promotion import left_behind
from courses.tables.listing import listing
from courses.versions.class_list import search_classes
from courses.versions.class_sizes import roster
from courses.versions.storing import published_version
from solver.text import plain_name


def _publication(request: Request, pk: int) -> models.Version:
    version = version_for(request, pk)
    if not version.is_published:
        raise Http404
    return version


def _latest_results(request: Request, pk: int) -> Results:
    """The results of that publication's term, by the rosters as they are published now."""
    named = _publication(request, pk)
    version = published_version(named.term) or named
    return Results(version, request.access.grades(version))


def _in_order(version: models.Version) -> list[models.ScheduledClass]:
    def place(item: models.ScheduledClass) -> tuple[object, ...]:
        host = item.cohorts[0]
        return host["course"], host["period"], host["name"], plain_name(item.name), item.subgroup

    return sorted(version.classes.defer("lessons"), key=place)


@planners
def overview(request: Request) -> HttpResponse:
    version = published_version(request.term)
    if version is None:
        earlier = term_under_way(request.term)
        return render(request, "students/results/overview.html", {"earlier": earlier})
    progress = progress_of(version, request.access.course_ids)
    words, shows_all = request.GET.get("q", ""), "all" in request.GET
    lacking = sum(bool(one.missing) for one in progress.values())
    classes = _in_order(version)
    found = search_classes(classes, words)
    rows = [
        (item, progress[item.uid])
        for item in classes
        if item.uid in progress
        and (shows_all or not lacking or progress[item.uid].missing)
        and item.uid in found
    ]
    return listing(
        request,
        "students/results/overview.html",
        rows,
        version=version,
        total=total_of(progress.values()),
        classes=len(progress),
        lacking=lacking,
        shows_all=shows_all,
        has_parts=any(item.whole_code for item in classes),
        left_behind=left_behind(request.term, request.access.course_ids),
    )


@planners
def class_results(request: Request, pk: int, uid: str) -> HttpResponse:
    results = _latest_results(request, pk)
    item = get_object_or_404(results.version.classes, uid=uid)
    if not results.takes_results(uid):
        raise Http404
    lines = results.roster(uid)
    if request.method == "POST":
        outcomes, overtaken = changed_outcomes(lines, request.POST)
        try:
            results.record(uid, outcomes, request.user)
        except RefusedError as refusal:
            messages.error(request, str(refusal))
            return redirect(request.path)
        text = _("Results saved for %(name)s: %(count)s.")
        messages.success(request, text % {"name": item, "count": number(len(outcomes))})
        if unlisted := outcomes_off_the_roster(lines, request.POST):
            text = _("Not saved, because the student is no longer in this class: %(count)s.")
            messages.warning(request, text % {"count": number(unlisted)})
        if overtaken:
            text = _("Another result was saved meanwhile for these students, and stays: %(names)s.")
            messages.warning(request, text % {"names": ", ".join(map(str, overtaken))})
            return redirect(request.path)
        if "onwards" in request.POST and (following := _next_lacking(results, item)):
            return redirect("class-results", pk, following)
        return redirect("results")
    context = {
        "version": results.version,
        "item": item,
        "lines": lines,
        "outcomes": OUTCOMES,
        "missing": sum(not line.outcome for line in lines),
        "unlisted": roster(results.version.grades.all(), uid).count() - len(lines),
    }
    return render(request, "students/results/class_results.html", context)


def _next_lacking(results: Results, after: models.ScheduledClass) -> str | None:
    lacking = {uid for _student, uid in results.missing()}
    uids = [item.uid for item in _in_order(results.version)]
    return next((uid for uid in uids[uids.index(after.uid) + 1 :] if uid in lacking), None)


@planners
@require_POST
def pass_the_rest(request: Request, pk: int) -> HttpResponse:
    """Record a pass for each missing result, by the publication whose count the user confirmed."""
    version = _publication(request, pk)
    try:
        count = Results(version, request.access.grades(version)).pass_the_rest(request.user)
    except RefusedError as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, _("Passes recorded: %(count)s.") % {"count": number(count)})
    return redirect("results")


@planners
def results_sheet(request: Request, pk: int) -> HttpResponse:
    results = _latest_results(request, pk)
    name = _("%(term)s - results.xlsx") % {"term": results.version.term}
    return download(missing_results_workbook(results), name)
