"""What the grid editor asks of the server."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse, HttpResponseBadRequest, JsonResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from courses.accounts.access import Request, planners, version_for
from courses.display.labels import signed
from courses.errors import RefusedError
from courses.scheduling.drafts import Draft, describe, editing
from courses.scheduling.reseating import Reseating
from solver.diagnosis import class_name
from solver.editing import Hint, Move, Way
from solver.model import MAX_SLOTS

_ACTIONS = ("move", "chain", "assign", "pin", "unpin", "undo", "redo", "refresh")


class EditForm(forms.Form):
    action = forms.ChoiceField(choices=[(name, name) for name in _ACTIONS], required=False)
    edition = forms.IntegerField(min_value=0, max_value=2**31 - 1)
    uid = forms.CharField(required=False)
    first = forms.IntegerField(required=False, min_value=0, max_value=MAX_SLOTS)
    target = forms.IntegerField(required=False, min_value=0, max_value=MAX_SLOTS)
    professor = forms.CharField(required=False, strip=False)
    what = forms.ChoiceField(
        choices=[(name, name) for name in ("time", "professor", "both")], required=False
    )


@planners
def hints(request: Request, pk: int) -> HttpResponse:
    """For a picked-up lesson: every place that it could start at, and what else it can do."""
    version, form = version_for(request, pk), EditForm(request.GET)
    if not form.is_valid() or version.is_published:
        return HttpResponseBadRequest()
    asked, draft = form.cleaned_data, Draft(version, request.access)
    try:
        if asked["edition"] != version.edition:
            raise RefusedError(
                _("This draft was changed in another window. It is now shown as it stands.")
            )
        lesson = draft.lesson(asked["uid"], asked["first"])
    except RefusedError as refusal:
        messages.error(request, str(refusal))
        return JsonResponse({"error": str(refusal)}, status=409)
    problem, key = draft.data.problem, lesson.offering
    reseating = Reseating(version, draft.data, draft.timetable)
    hours = reseating.hours(draft.timetable) if version.is_out_of_date else version.hours
    offering = problem.offerings[key]
    panel = {
        "version": version,
        "name": class_name(problem, key),
        "uid": asked["uid"],
        "first": lesson.start,
        "current": draft.timetable[key].professor,
        "professors": [
            (code, problem.professor_name(code)) for code in draft.editor.professors_for(key)
        ],
        "time_pinned": offering.pinned_slots & lesson.slots,
        "professor_pinned": offering.pinned_professor,
    }
    return JsonResponse(
        {
            "hints": [_hint(draft, reseating, hint, hours) for hint in draft.editor.hints(lesson)],
            "panel": render(request, "versions/card_panel.html", panel).content.decode(),
        }
    )


def _hint(draft: Draft, reseating: Reseating, hint: Hint, hours: int) -> dict[str, Any]:
    gain = reseating.hours(draft.editor.after(hint.moves)) - hours if hint.moves else None
    labels = {
        Way.FREE: _("Move"),
        Way.SWAP: _("Swap"),
        Way.CHAIN: _("%(count)s moves") % {"count": len(hint.moves)},
        Way.BARRED: _("Barred"),
    }
    return {
        "target": hint.target,
        "way": hint.way,
        "label": labels[hint.way],
        "gain": gain,
        "figure": "" if gain is None else f"{signed(gain)} h",
        "why": [describe(draft.data, obstacle) for obstacle in hint.obstacles],
        "steps": [_step(draft, move) for move in hint.moves],
    }


def _step(draft: Draft, move: Move) -> str:
    clock = draft.data.clock
    name = class_name(draft.data.problem, move.lesson.offering)
    return f"{name}: {clock.describe(move.lesson.slots)} → {clock.describe(move.slots)}"


@planners
@require_POST
def edit(request: Request, pk: int) -> HttpResponse:
    """Answers with the grid page, of which the editor's script takes the part that changes."""
    version, form = version_for(request, pk), EditForm(request.POST)
    if not form.is_valid():
        return HttpResponseBadRequest()
    try:
        with editing(version, form.cleaned_data["edition"], request.access) as draft:
            before = version.hours
            _apply(draft, **form.cleaned_data)
        gain = version.hours - before
        messages.success(
            request,
            _("Done: %(gain)s student-hours.") % {"gain": signed(gain)}
            if gain
            else _("Done. The hours are unchanged."),
        )
    except RefusedError as refusal:
        messages.error(request, str(refusal))
    return redirect(reverse("grid", args=[pk], query=request.GET))


def _apply(
    draft: Draft,
    action: str,
    uid: str,
    first: int | None,
    target: int | None,
    professor: str,
    what: str,
    edition: int,
) -> None:
    if action in ("move", "chain") and first is not None and target is not None:
        draft.move(uid, first, target, chain=action == "chain")
    elif action == "assign":
        draft.assign(uid, professor)
    elif action in ("pin", "unpin"):
        draft.pin(uid.split(), action == "pin", first, what or "both")
    elif action in ("undo", "redo"):
        draft.undo(again=action == "redo")
    else:
        draft.refresh()
