"""The weekly grid. On a draft it is the editor."""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _

from courses import models
from courses.accounts.permissions import Request, planners, version_for
from courses.display.grid_groups import ALL_COURSES, By, ClassGroup, groups, groups_to_draw
from courses.display.grids import Grid, group_grid
from courses.display.master_grid import MOST_CLASSES_AT_ONCE, MasterGrid, master_grid
from courses.editor.card_marks import mark_cards, open_slots
from courses.exporting.sheets import download
from courses.exporting.version_workbooks import enrolment_workbook, part_workbook, whole_workbook
from courses.versions.class_sizes import class_sizes
from courses.versions.violations import violations_of
from courses.views.timetable.hints import HOUR_STEPS


def _by(request: Request) -> str:
    """What the address groups the grids by: course, unless it names another way."""
    asked = request.GET.get("by", "")
    return asked if asked in By.values else By.COURSE.value


def _shown_group(request: Request, choices: list[ClassGroup]) -> ClassGroup | None:
    """The group that was asked for, or else the user's first, or else the first of all."""
    asked = [group for group in choices if group.key == request.GET.get("key")]
    owns = request.access.owns
    own = [group for group in choices if any(owns(item.course_id) for item in group.classes)]
    return next(iter(asked or own or choices), None)


def _choices(
    version: models.Version, classes: list[models.ScheduledClass], by: str
) -> list[ClassGroup]:
    choices = groups(version, classes, by)
    if by == By.COURSE and len(choices) > 1 and len(classes) <= MOST_CLASSES_AT_ONCE:
        choices.append(ClassGroup(by, ALL_COURSES, _("All courses"), classes))
    return choices


def _drawing(version: models.Version, chosen: ClassGroup) -> Grid | MasterGrid:
    also = open_slots(version, chosen)
    if chosen.by == By.COURSE:
        cohorts = groups_to_draw(version, chosen.classes, By.COURSE, chosen.key)
        return master_grid(version.clock, cohorts, also)
    return group_grid(version.clock, chosen, also)


@planners
def grid(request: Request, pk: int) -> HttpResponse:
    version, by = version_for(request, pk), _by(request)
    classes, sizes = list(version.classes.all()), class_sizes(version)
    choices = _choices(version, classes, by)
    chosen = _shown_group(request, choices)
    drawing = _drawing(version, chosen) if chosen else None
    cards = drawing.cards if drawing else []
    for card in cards if sizes else ():
        card.students = sizes[card.item.uid]
    has_rooms = any(item.room for item in classes)
    violations = violations_of(version, classes)
    context: dict[str, Any] = {
        "version": version,
        "tab": "grid",
        "by": by,
        "bys": [choice for choice in By.choices if has_rooms or choice[0] != By.ROOM],
        "choices": choices,
        "chosen": chosen,
        "grid": drawing,
        "has_halves": any(card.item.half for card in cards),
        "violations": [text for _uids, text in violations],
    }
    if not version.is_published:
        mark_cards(version, request.access, cards, violations)
        edits = version.edits.filter(author=request.user)
        shown = chosen.classes if chosen else []
        context |= {
            "hour_steps": HOUR_STEPS,
            "can_undo": edits.filter(undone=False).exists(),
            "can_redo": edits.filter(undone=True).exists(),
            "own_uids": [item.uid for item in shown if request.access.owns(item.course_id)],
        }
    return render(request, "timetable/grid/grid.html", context)


def _chosen_grids(request: Request, version: models.Version) -> list[Grid]:
    classes = list(version.classes.all())
    drawn = groups_to_draw(version, classes, _by(request), request.GET.get("key"))
    if not drawn:
        raise Http404
    return [group_grid(version.clock, group) for group in drawn]


@planners
def print_grids(request: Request, pk: int) -> HttpResponse:
    version = version_for(request, pk)
    grids = _chosen_grids(request, version)
    return render(request, "timetable/print.html", {"version": version, "grids": grids})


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
    title = models.Enrolment._meta.verbose_name_plural
    return download(content, f"{version.term} {version} - {title}.xlsx")
