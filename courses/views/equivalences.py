"""Equivalences suggested from equal names."""

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from courses.accounts.access import Request, planners
from courses.curriculum.suggestions import Suggestions, confirm
from courses.errors import RefusedError
from courses.forms.parameters import RowNumbersField, valid_values

_GROUPS_PER_PAGE = 15


class GroupForm(forms.Form):
    discipline = RowNumbersField()


@planners
def equivalences(request: Request) -> HttpResponse:
    if request.method == "POST":
        _confirm(request)
        return redirect(request.get_full_path())
    suggestions, words = Suggestions(request.term, request.access), request.GET.get("q", "")
    page = Paginator(suggestions.groups(words), _GROUPS_PER_PAGE).get_page(request.GET.get("page"))
    context = {"page": page, "groups": suggestions.candidates(list(page)), "words": words}
    return render(request, "planning/equivalences.html", context)


def _confirm(request: Request) -> None:
    ticked = valid_values(GroupForm(request.POST))["discipline"]
    try:
        names = ", ".join(map(str, confirm(request.access, ticked)))
    except RefusedError as refusal:
        messages.error(request, str(refusal))
    else:
        messages.success(request, _("These are now equivalent: %(names)s.") % {"names": names})
