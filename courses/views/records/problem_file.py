"""Importing and exporting a term as a problem file, in FAGOC's JSON format."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from courses.accounts.permissions import (
    Request,
    administrators,
    administrators_without_term,
    follow_term,
)
from courses.display.stored_messages import say
from courses.exporting.problem_file import problem_file
from courses.exporting.sheets import download
from courses.forms.problem_file import ProblemFileForm
from courses.importing.problem_file import import_problem
from courses.importing.reused_codes import reused_code_warnings
from solver import InputError


@administrators_without_term
def import_file(request: Request) -> HttpResponse:
    form = ProblemFileForm(request.POST or None, request.FILES or None)
    if form.is_valid():
        problem, warnings = parsed = form.cleaned_data["file"]
        reused = reused_code_warnings(problem)
        try:
            term = import_problem(problem, form.cleaned_data["name"], parsed.room_types)
        except InputError as error:
            form.add_error(None, say(error.message))
        else:
            follow_term(request, term)
            messages.success(request, _("The term %(name)s was imported.") % {"name": term})
            for warning in reused:
                messages.warning(request, say(warning))
            if warnings:
                messages.info(request, "\n".join(map(say, warnings)))
            return redirect("home")
    return render(request, "records/importing/problem_file.html", {"form": form})


@administrators
def export_file(request: Request) -> HttpResponse:
    return download(problem_file(request.term), f"{request.term}.json", "application/json")
