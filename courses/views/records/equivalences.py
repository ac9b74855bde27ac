"""Equivalences suggested from equal names: all on one page, and confirmed with one button.

A row's disciplines are fetched when it is opened, since the real data has two thousand.
"""

from typing import Any, NamedTuple

from django.contrib import messages
from django.http import HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from courses.accounts.permissions import Request, planners
from courses.curriculum.equivalence_suggestions import Likeness, Suggestion, Suggestions, confirm
from courses.display.wording import number
from courses.errors import RefusedError
from courses.forms.request_fields import whole_numbers


class _Section(NamedTuple):
    title: Any
    advice: Any


_SECTIONS = {
    Likeness.ONE_COURSE: _Section(
        _("Same name, load and course"),
        _("Usually one discipline in several curricula, so these come ticked."),
    ),
    Likeness.SEVERAL_COURSES: _Section(
        _("Same name and load, in several courses"),
        _("Students could take them in another course. Leave out internships and theses."),
    ),
    Likeness.SIDE_BY_SIDE: _Section(
        _("Same name and load, but perhaps distinct"),
        _("One curriculum holds two of them, or one asks for another. A student may need both."),
    ),
    Likeness.OTHER_LOADS: _Section(
        _("Same name, different loads"),
        _("The shorter would count for the longer too."),
    ),
}


@planners
def equivalences(request: Request) -> HttpResponse:
    if request.method == "POST" and _confirm(request):
        return redirect(request.get_full_path())
    suggestions, words = Suggestions(request.term, request.access), request.GET.get("q", "")
    if key := request.GET.get("open"):
        pks = _pks_in(key)
        row = {"key": key, "candidates": suggestions.candidates(pks), "chosen": pks}
        return render(request, "records/equivalences.html#members", {"row": row})
    found = suggestions.matching(words)
    sections = [
        (_SECTIONS[likeness], rows)
        for likeness in Likeness
        if (rows := [_row(request, suggestions, one) for one in found if one.likeness is likeness])
    ]
    return render(request, "records/equivalences.html", {"sections": sections, "words": words})


def _pks_in(key: str) -> list[int]:
    return whole_numbers(key.split("-"))


def _chosen(form: QueryDict, key: str) -> list[int]:
    """All of a suggestion's disciplines, or if it was opened, those left ticked."""
    is_opened = key in form.getlist("opened")
    return whole_numbers(form.getlist(f"of-{key}")) if is_opened else _pks_in(key)


def _row(request: Request, suggestions: Suggestions, one: Suggestion) -> dict[str, Any]:
    """Describe a suggestion for the page. After a refusal, it is as the user left it."""
    key, members, form = one.key, one.members, request.POST
    row = {
        "key": key,
        "name": members[0].name,
        "size": str(len(members)),
        "courses": ", ".join(sorted({member.course_code or "—" for member in members})),
        "loads": ", ".join(f"{load} h" for load in sorted({member.load for member in members})),
        "is_offered": one.is_offered,
        "is_ticked": key in form.getlist("group") if form else one.likeness is Likeness.ONE_COURSE,
        "candidates": [],
    }
    if key in form.getlist("opened"):
        row |= {"candidates": suggestions.candidates(_pks_in(key)), "chosen": _chosen(form, key)}
    return row


def _confirm(request: Request) -> bool:
    """Confirm the ticked groups, and one sent as `discipline`. Returns False if refused."""
    groups = [_chosen(request.POST, key) for key in request.POST.getlist("group")]
    if "discipline" in request.POST:
        groups.append(whole_numbers(request.POST.getlist("discipline")))
    try:
        joined = confirm(request.term, request.access, groups)
    except RefusedError as refusal:
        messages.error(request, f"{gettext('Nothing was saved.')} {refusal}")
        return False
    text = gettext("Equivalences confirmed: %(groups)s, among %(joined)s disciplines.")
    messages.success(request, text % {"groups": number(len(groups)), "joined": number(joined)})
    return True
