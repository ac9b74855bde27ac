"""Where a version loses hours, and what to open next."""

from functools import lru_cache
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from courses.access import Request, planners, version_for
from courses.models import Version
from courses.scheduling import versions
from courses.scheduling.loading import term_data
from solver.diagnosis.findings import class_name
from solver.diagnosis.losses import costly_clashes
from solver.diagnosis.openings import best_openings

_SHOWN = 20


@planners
def lost_hours(request: Request, pk: int) -> HttpResponse:
    version = version_for(request, pk)
    empty = request.access.own(version.grades.filter(hours=0))
    context = {
        "version": version,
        "tab": "losses",
        "empty": empty[:12],
        "empty_count": empty.count(),
    }
    return render(request, "versions/losses.html", context)


@planners
def rankings(request: Request, pk: int) -> HttpResponse:
    """Loaded into the page above, since a large college takes seconds to analyse."""
    version = version_for(request, pk)
    return render(
        request,
        "versions/rankings.html",
        _rankings(version, version.edition, version.term.revision, request.LANGUAGE_CODE),
    )


@lru_cache(maxsize=8)
def _rankings(version: Version, *cache_key: object) -> dict[str, Any]:
    data = term_data(version.term)
    problem, timetable = data.problem, versions.staffed(versions.timetable_of(version, data))
    grades = {
        code: tuple(key for key in grade if key in timetable)
        for code, grade in versions.grades_of(version, data).items()
    }
    clashes = [
        {
            "names": [class_name(problem, key) for key in clash.offerings],
            "when": data.clock.describe(
                timetable[clash.offerings[0]].slots & timetable[clash.offerings[1]].slots
            ),
            "clash": clash,
        }
        for clash in costly_clashes(problem, timetable, grades)[:_SHOWN]
    ]
    openings = [
        {
            "discipline": problem.disciplines[opening.discipline],
            "pk": data.discipline_pks[opening.discipline],
            "when": data.clock.describe(opening.slots),
            "professor": problem.professors.get(opening.professor or ""),
            "opening": opening,
        }
        for opening in best_openings(problem, timetable, grades, _SHOWN)
    ]
    return {"clashes": clashes, "openings": openings}
