"""Where a version loses hours."""

from django.http import HttpResponse
from django.shortcuts import render

from courses.accounts.permissions import Request, planners, version_for
from courses.versions.costliest_clashes import costliest_clashes


@planners
def lost_hours(request: Request, pk: int) -> HttpResponse:
    version = version_for(request, pk)
    return render(request, "timetable/lost_hours.html", {"version": version, "tab": "losses"})


@planners
def rankings(request: Request, pk: int) -> HttpResponse:
    """Give the costliest clashes to the page above, which does not wait for a slow analysis."""
    version = version_for(request, pk)
    describe = version.term.clock.describe
    context = {
        "clashes": [row | {"when": describe(row["slots"])} for row in costliest_clashes(version)]
    }
    return render(request, "timetable/costliest_clashes.html", context)
