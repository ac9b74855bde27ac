"""The welcome page, whose one form makes the first term and uploads last term's timetable."""

from django import forms
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from courses import models
from courses.accounts.permissions import Request, follow_term
from courses.models.fields import MAX_CODE_LENGTH, plain_text
from courses.records.terms_and_weeks import create_term
from courses.views.form_pages import require_all_courses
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
    """Show a planner's home page while there is no term, and take its form."""
    if request.method == "POST":
        require_all_courses(request)
    form = FirstTimetableForm(request)
    if not form.is_valid():
        return render(request, "home/welcome.html", {"form": form})
    with transaction.atomic():
        create_term(term := models.Term(name=form.cleaned_data["name"]))
    follow_term(request, term)
    return redirect("upload", start_upload(request, form).pk)
