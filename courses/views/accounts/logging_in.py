"""The first administrator, logging in, and API tokens."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth import views as auth_views
from django.contrib.auth.forms import BaseUserCreationForm, PasswordResetForm
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from courses import models
from courses.accounts import invitations, one_per_person
from courses.accounts.permissions import PLANNERS, Request, allow
from courses.accounts.sessions import PASSWORD_BACKEND
from courses.api.tokens import issue_token
from courses.forms.request_fields import whole_numbers

TokenForm = forms.modelform_factory(models.Token, fields=["name"])


class FirstUserForm(BaseUserCreationForm[models.User]):
    class Meta:
        model = models.User
        fields = ["name", "username"]


class ForgottenPasswordForm(PasswordResetForm):
    def get_users(self, email: str) -> Any:
        """Find those who were only invited too. Django skips them, since they have no password."""
        return one_per_person.with_address(email)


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


def log_in(request: HttpRequest) -> Any:
    if invitations.awaits_first_user():
        return redirect("setup")
    context = {"sign_on": settings.SIGN_ON_NAME}
    view = auth_views.LoginView.as_view(template_name="accounts/login.html", extra_context=context)
    return view(request)


def forgot_password(request: HttpRequest) -> Any:
    if not settings.SENDS_MAIL:
        return render(request, "accounts/no_mail.html")
    view = auth_views.PasswordResetView.as_view(
        form_class=ForgottenPasswordForm,
        template_name="accounts/forgot.html",
        email_template_name="accounts/reset_mail.txt",
        subject_template_name="accounts/reset_subject.txt",
        extra_email_context={"site": invitations.public_address(request)},
    )
    return view(request)


@allow(*PLANNERS, needs_term=False)
def tokens(request: Request) -> HttpResponse:
    """List, make and revoke the user's API tokens. A token's secret is shown only once."""
    if "revoke" in request.POST:
        request.user.tokens.filter(pk__in=whole_numbers([request.POST["revoke"]])).delete()
        return redirect(request.path)
    form, secret = TokenForm(request.POST or None), None
    if form.is_valid():
        form, secret = TokenForm(), issue_token(request.user, form.cleaned_data["name"])
    context = {"form": form, "secret": secret, "tokens": request.user.tokens.all()}
    return render(request, "accounts/tokens.html", context)
