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
from courses.display.labels import seats, signed
from courses.display.stored_messages import say
from courses.errors import RefusedError
from courses.scheduling.drafts import Draft, describe, editing
from courses.scheduling.reseating import Reseating
from courses.views.card_panel import panel_context
from solver.diagnosis import class_name
from solver.editing import Hint, Move, Way
from solver.model import MAX_PROFESSORS, MAX_SLOTS, Lesson

_ACTIONS = ("move", "chain", "assign", "room", "pin", "unpin", "undo", "redo", "refresh")


class EditForm(forms.Form):
    action = forms.ChoiceField(choices=[(name, name) for name in _ACTIONS], required=False)
    edition = forms.IntegerField(min_value=0, max_value=2**31 - 1)
    uid = forms.CharField(required=False)
    first = forms.IntegerField(required=False, min_value=0, max_value=MAX_SLOTS)
    target = forms.IntegerField(required=False, min_value=0, max_value=MAX_SLOTS)
    professor = forms.CharField(required=False, strip=False)
    place = forms.IntegerField(required=False, min_value=0, max_value=MAX_PROFESSORS)
    room = forms.IntegerField(required=False, min_value=0, max_value=2**62)
    what = forms.ChoiceField(
        choices=[(name, name) for name in ("time", "professor", "room")], required=False
    )


@planners
def hints(request: Request, pk: int) -> HttpResponse:
    """For a picked-up card: every place that it could start at, and what else it can do. One that
    lies under the grid has no `first` slot, and nowhere to go."""
    version, form = version_for(request, pk), EditForm(request.GET)
    if not form.is_valid() or version.is_published:
        return HttpResponseBadRequest()
    asked, draft = form.cleaned_data, Draft(version, request.access)
    try:
        if asked["edition"] != version.edition:
            raise RefusedError(
                _("This draft was changed in another window. It is now shown as it stands.")
            )
        key, first = draft.key(asked["uid"]), asked["first"]
        lesson = None if first is None else draft.lesson(asked["uid"], first)
    except RefusedError as refusal:
        messages.error(request, str(refusal))
        return JsonResponse({"error": str(refusal)}, status=409)
    reseating = Reseating(version, draft.data, draft.timetable)
    hours = reseating.hours(draft.timetable) if version.is_out_of_date else version.hours
    found = draft.editor.hints(lesson, draft.data.clock.open_slots) if lesson else []
    panel = panel_context(draft, key, lesson, reseating, hours)
    return JsonResponse(
        {
            "hints": [_hint(draft, reseating, hint, hours) for hint in found],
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
    room = hint.moves[0].room if hint.moves else None
    return {
        "target": hint.target,
        "way": hint.way,
        "label": labels[hint.way],
        "room": room or "",
        "gain": gain,
        "figure": "" if gain is None else f"{signed(gain)} h",
        "why": [describe(draft.data, obstacle) for obstacle in hint.obstacles],
        "notes": [] if hint.way is Way.CHAIN else _room_notes(draft, hint),
        "steps": [_step(draft, move) for move in hint.moves],
    }


def _step(draft: Draft, move: Move) -> str:
    key, start, length = move.lesson
    name = say(class_name(draft.data.problem, key))
    before, after = (
        draft.data.clock.describe_lessons([Lesson(first, length)]) for first in (start, move.target)
    )
    return " · ".join(filter(None, [f"{name}: {before} → {after}", move.room]))


def _room_notes(draft: Draft, hint: Hint) -> list[str]:
    problem, notes = draft.data.problem, []
    for move in hint.moves:
        if move.room:
            size = seats(problem.room(move.room).capacity)
            values = {
                "name": say(class_name(problem, move.lesson.offering)),
                "room": f"{move.room} ({size})" if size else move.room,
            }
            notes.append(
                _("%(name)s changes to %(room)s, since its own room is not free then.") % values
            )
    return notes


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
            notes = _apply(draft, form.cleaned_data)
        gain = version.hours - before
        done = (
            _("Done: %(gain)s student-hours.") % {"gain": signed(gain)}
            if gain
            else _("Done. The hours are unchanged.")
        )
        messages.success(request, " ".join([done, *notes]))
    except RefusedError as refusal:
        messages.error(request, str(refusal))
    return redirect(reverse("grid", args=[pk], query=request.GET))


def _apply(draft: Draft, asked: dict[str, Any]) -> list[str]:
    """Make the edit, and give what the user should know of it besides the hours."""
    action, uid, first, target = (asked[name] for name in ("action", "uid", "first", "target"))
    if action in ("move", "chain") and first is not None and target is not None:
        return _room_notes(draft, draft.move(uid, first, target, chain=action == "chain"))
    if action == "assign":
        draft.assign(uid, asked["professor"], asked["place"] or 0)
    elif action == "room":
        revision = draft.data.revision
        draft.change_room(uid, asked["room"])
        if draft.data.revision != revision:
            return [_("The room was set on the offering, so it holds for the whole term.")]
    elif action in ("pin", "unpin"):
        draft.pin(uid.split(), action == "pin", first, asked["what"] or "all")
    elif action in ("undo", "redo"):
        draft.undo(again=action == "redo")
    else:
        draft.refresh()
    return []
