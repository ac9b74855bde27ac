"""The weekly grid. On a draft it is the editor."""

from collections import defaultdict
from functools import partial, reduce
from operator import or_
from typing import Any, NamedTuple

from django.http import Http404, HttpResponse
from django.shortcuts import render

from courses import models
from courses.accounts.access import Request, planners, version_for
from courses.display.grids import By, Grid, Group, grids_for, groups
from courses.exporting.sheets import download
from courses.exporting.timetable import enrolment_workbook, part_workbook, whole_workbook
from courses.scheduling.drafts import violations_of
from courses.scheduling.loading import term_outline
from courses.scheduling.versions import offerings_in
from solver.model import lesson_mask


class Marks(NamedTuple):
    """What the editor shows on a card."""

    editable: bool
    time_pinned: bool
    professor_pinned: bool
    warnings: list[str]


def _by(request: Request) -> str:
    by = request.GET.get("by", "")
    return by if by in By.values else By.COURSE.value


@planners
def grid(request: Request, pk: int) -> HttpResponse:
    version, by = version_for(request, pk), _by(request)
    classes = list(version.classes.all())
    choices = groups(classes, by)
    mine = [
        group
        for group in choices
        if any(request.access.owns(item.course_id) for item in group.classes)
    ]
    chosen = next(
        (g for g in [*(g for g in choices if g.key == request.GET.get("key")), *mine, *choices]),
        None,
    )
    grids = (
        grids_for(version.clock, classes, by, chosen.key, partial(_open_slots, version))
        if chosen
        else []
    )
    violations = violations_of(version, classes)
    context: dict[str, Any] = {
        "version": version,
        "tab": "grid",
        "by": by,
        "bys": By.choices,
        "choices": choices,
        "chosen": chosen,
        "grids": grids,
        "violations": [text for _uids, text in violations],
    }
    if not version.is_published:
        _mark(request, version, grids, violations)
        edits = version.edits.filter(author=request.user)
        context |= {
            "can_undo": edits.filter(undone=False).exists(),
            "can_redo": edits.filter(undone=True).exists(),
            "own_uids": [
                item.uid
                for item in (chosen.classes if chosen else ())
                if request.access.owns(item.course_id)
            ],
        }
    return render(request, "versions/grid.html", context)


def _open_slots(version: models.Version, group: Group) -> int:
    """A draft shows every slot that its cards could be moved to."""
    if version.is_published:
        return 0
    data = term_outline(version.term)
    keys = offerings_in(data, (item.uid for item in group.classes))
    return (
        reduce(or_, (data.problem.offerings[key].open_slots for key in keys), 0)
        & version.clock.week.all_slots
    )


def _mark(
    request: Request,
    version: models.Version,
    grids: list[Grid],
    violations: list[tuple[set[str], str]],
) -> None:
    data, warnings = term_outline(version.term), defaultdict(list)
    for uids, text in violations:
        for uid in uids:
            warnings[uid].append(text)
    for card in (card for grid in grids for day in grid.days for card in day.cards):
        item = card.item
        offering = data.problem.offerings.get(data.key_of_uid.get(item.uid, ""))
        card.marks = Marks(
            editable=bool(offering)
            and request.access.owns(item.course_id)
            and version.clock == data.clock,
            time_pinned=bool(
                offering and offering.pinned_slots & lesson_mask(card.first, card.length)
            ),
            professor_pinned=bool(offering and offering.pinned_professor),
            warnings=warnings[item.uid],
        )


def _chosen_grids(request: Request, version: models.Version) -> list[Grid]:
    grids = grids_for(
        version.clock, list(version.classes.all()), _by(request), request.GET.get("key")
    )
    if not grids:
        raise Http404
    return grids


@planners
def print_grids(request: Request, pk: int) -> HttpResponse:
    version = version_for(request, pk)
    return render(
        request,
        "versions/print.html",
        {"version": version, "grids": _chosen_grids(request, version)},
    )


@planners
def excel(request: Request, pk: int) -> HttpResponse:
    version = version_for(request, pk)
    if "key" in request.GET:
        content = part_workbook(version, _chosen_grids(request, version))
        return download(content, f"{version.term} {version} {request.GET['key']}.xlsx")
    content = whole_workbook(version, request.access.grades(version))
    return download(content, f"{version.term} {version}.xlsx")


@planners
def enrolments(request: Request, pk: int) -> HttpResponse:
    version = version_for(request, pk)
    content = enrolment_workbook(version, request.access.grades(version))
    return download(
        content, f"{version.term} {version} - {models.Enrolment._meta.verbose_name_plural}.xlsx"
    )
