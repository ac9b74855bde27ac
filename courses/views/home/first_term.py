"""An empty installation starts from last term's timetable: one form makes the term and sends it."""

from django import forms
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from courses import models
from courses.accounts.access import Request, follow_term
from courses.models.fields import MAX_CODE_LENGTH, plain_text
from courses.records.terms import create_term
from courses.views.records.spreadsheets import UploadForm, start_upload


def _this_term() -> str:
    today = timezone.localdate()
    return f"{today.year}-{1 if today.month <= 6 else 2}"


class FirstTimetableForm(UploadForm):
    name = forms.CharField(
        label=_("Term"),
        initial=_this_term,
        max_length=MAX_CODE_LENGTH,
        validators=[plain_text],
        help_text=_("For instance 2027-1."),
    )

    def __init__(self, request: Request) -> None:
        super().__init__(request.POST or None, request.FILES or None)
        self.fields["file"].label = _("Timetable")


def welcome(request: Request) -> HttpResponse:
    """The home page of a planner, while there is no term."""
    if request.method == "POST" and not request.access.has_all_courses:
        raise PermissionDenied
    form = FirstTimetableForm(request)
    if not form.is_valid():
        return render(request, "home/welcome.html", {"form": form})
    with transaction.atomic():
        create_term(term := models.Term(name=form.cleaned_data["name"]))
    follow_term(request, term)
    return redirect("upload", start_upload(request, form).pk)
