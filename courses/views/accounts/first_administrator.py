"""The page on which an empty installation's first visitor becomes its administrator."""

from django.contrib.auth import login
from django.contrib.auth.forms import BaseUserCreationForm
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from courses import models
from courses.accounts import invitations
from courses.accounts.sessions import PASSWORD_BACKEND


class FirstUserForm(BaseUserCreationForm[models.User]):
    class Meta:
        model = models.User
        fields = ["name", "username"]


def setup(request: HttpRequest) -> HttpResponse:
    """Let the first visitor of a new local installation create its administrator."""
    if not invitations.awaits_first_user():
        return redirect("login")
    administrator = models.User(is_superuser=True, is_staff=True)
    form = FirstUserForm(request.POST or None, instance=administrator)
    if form.is_valid():
        with transaction.atomic():
            if invitations.awaits_first_user():
                login(request, form.save(), PASSWORD_BACKEND)
        return redirect("home")
    return render(request, "accounts/setup.html", {"form": form})
