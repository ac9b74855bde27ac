"""What the grid editor asks of the server."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse, HttpResponseBadRequest, JsonResponse
from django.shortcuts import redirect
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from courses.accounts.permissions import Request, planners, version_for
from courses.display.wording import in_common, signed
from courses.editor.draft_edits import Draft, editing
from courses.editor.hours_after_an_edit import Regrader
from courses.errors import RefusedError
from courses.versions.class_sizes import shared_classes
from courses.views.form_pages import showing_refusal
from courses.views.timetable.card_panel import panel_context
from courses.views.timetable.hints import comfort_changes, describe_hint, side_effects
from solver.model import MAX_PROFESSORS, MAX_SLOTS

_ACTIONS = ("move", "chain", "assign", "room", "half", "pin", "unpin", "undo", "redo", "refresh")
_PINNABLE = ("time", "professor", "room")


class EditForm(forms.Form):
    action = forms.ChoiceField(choices=[(name, name) for name in _ACTIONS], required=False)
    edition = forms.IntegerField(min_value=0, max_value=2**31 - 1)
    uid = forms.CharField(required=False)
    first = forms.IntegerField(required=False, min_value=0, max_value=MAX_SLOTS)
    target = forms.IntegerField(required=False, min_value=0, max_value=MAX_SLOTS)
    professor = forms.CharField(required=False, strip=False)
    place = forms.IntegerField(required=False, min_value=0, max_value=MAX_PROFESSORS)
    room = forms.IntegerField(required=False, min_value=0, max_value=2**62)
    half = forms.IntegerField(required=False, min_value=1, max_value=2)
    what = forms.ChoiceField(choices=[(name, name) for name in _PINNABLE], required=False)


@planners
def hints(request: Request, pk: int) -> HttpResponse:
    """Tell the editor where a picked-up card could start, and what else can be done with it. A
    card under the grid has no `first` slot, and nowhere to go."""
    version, form = version_for(request, pk), EditForm(request.GET)
    if not form.is_valid() or version.is_published:
        return HttpResponseBadRequest()
    asked, draft = form.cleaned_data, Draft(version, request.access)
    try:
        if asked["edition"] != version.edition:
            text = _("This draft was changed in another window. It is now shown as it stands.")
            raise RefusedError(text)
        key, first = draft.key(asked["uid"]), asked["first"]
        lesson = None if first is None else draft.lesson(asked["uid"], first)
    except RefusedError as refusal:
        messages.error(request, str(refusal))
        return JsonResponse({"error": str(refusal)}, status=409)
    regrader = Regrader(version, draft.data, draft.timetable)
    hours = regrader.hours(draft.timetable) if version.is_out_of_date else version.hours
    found = draft.editor.hints(lesson, draft.data.clock.open_slots) if lesson else []
    shared = shared_classes(version, version.classes.get(uid=asked["uid"]))
    panel = panel_context(draft, key, lesson, regrader, hours) | {"shared": shared}
    return JsonResponse(
        {
            "hints": [describe_hint(draft, regrader, hint, hours, shared) for hint in found],
            "shared": {one.item.uid: in_common(one.students) for one in shared},
            "panel": render_to_string("timetable/grid/card_panel.html", panel, request),
        }
    )


@planners
@require_POST
def edit(request: Request, pk: int) -> HttpResponse:
    """Make one edit and lead to the grid, of which the editor's script takes the changed part."""
    version, form = version_for(request, pk), EditForm(request.POST)
    if not form.is_valid():
        return HttpResponseBadRequest()
    with showing_refusal(request):
        with editing(version, form.cleaned_data["edition"], request.access) as draft:
            hours, comfort = version.hours, version.comfort
            notes = _apply(draft, form.cleaned_data)
        messages.success(request, " ".join([*_outcome(draft, hours, comfort), *notes]))
    return redirect(reverse("grid", args=[pk], query=request.GET))


def _outcome(draft: Draft, hours: int, comfort: dict[str, int]) -> list[str]:
    """Say what an edit changed. `hours` and `comfort` are what the draft had before it."""
    version, problem = draft.version, draft.data.problem
    if gain := version.hours - hours:
        done = _("Done: %(gain)s student-hours.") % {"gain": signed(gain)}
    else:
        done = _("Done. The hours are unchanged.") if problem.students else _("Done.")
    change = {name: version.comfort[name] - count for name, count in comfort.items()}
    return [done, *comfort_changes(change, problem.weights)]


def _apply(draft: Draft, asked: dict[str, Any]) -> list[str]:
    """Make the edit, and give what the user should know of it besides the hours."""
    action, uid, first, target = (asked[name] for name in ("action", "uid", "first", "target"))
    if action in ("move", "chain") and first is not None and target is not None:
        return side_effects(draft, draft.move(uid, first, target, chain=action == "chain"))
    if action == "assign":
        draft.assign(uid, asked["professor"], asked["place"] or 0)
    elif action == "room":
        revision = draft.data.revision
        draft.change_room(uid, asked["room"])
        if draft.data.revision != revision:
            return [_("The room was set on the offering, so it holds for the whole term.")]
    elif action == "half":
        draft.change_half(uid, asked["half"])
    elif action in ("pin", "unpin"):
        draft.pin(uid.split(), action == "pin", first, asked["what"] or "all")
    elif action in ("undo", "redo"):
        draft.undo(again=action == "redo")
    else:
        draft.refresh()
    return []
