"""Logging in, and asking for a link after forgetting a password. django-axes locks out whoever
tries too many: see `AXES_FAILURE_LIMIT` in the settings."""

from typing import Any

from django.conf import settings
from django.contrib.auth import views as auth_views
from django.contrib.auth.forms import PasswordResetForm
from django.http import HttpRequest
from django.shortcuts import redirect, render

from courses.accounts import invitations, one_per_person


class ForgottenPasswordForm(PasswordResetForm):
    def get_users(self, email: str) -> Any:
        """Find those who were only invited too. Django skips them, since they have no password."""
        return one_per_person.with_address(email)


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
