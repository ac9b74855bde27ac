"""The first administrator, logging in, invitations and API tokens."""

from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth import views as auth_views
from django.contrib.auth.forms import BaseUserCreationForm
from django.db import transaction
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from courses import invitations, jobs, models
from courses.access import PLANNERS, Request, administrators_without_term, allow
from courses.api.tokens import issue_token
from courses.exporting.sheets import Book, download
from courses.parameters import whole_number
from courses.sessions import PASSWORD_BACKEND

TokenForm = forms.modelform_factory(models.Token, fields=["name"])


class FirstUserForm(BaseUserCreationForm[models.User]):
    class Meta:
        model = models.User
        fields = ["name", "username"]


def _awaits_first_user() -> bool:
    """Never on a public address, where a stranger could get there first."""
    return not settings.PUBLIC_URL and not models.User.objects.exists()


def setup(request: HttpRequest) -> HttpResponse:
    if not _awaits_first_user():
        return redirect("login")
    form = FirstUserForm(
        request.POST or None, instance=models.User(is_superuser=True, is_staff=True)
    )
    if form.is_valid():
        with transaction.atomic():
            if _awaits_first_user():
                login(request, form.save(), PASSWORD_BACKEND)
        return redirect("home")
    return render(request, "accounts/setup.html", {"form": form})


def log_in(request: HttpRequest) -> Any:
    if _awaits_first_user():
        return redirect("setup")
    context = {"sign_on": settings.SIGN_ON_NAME}
    return auth_views.LoginView.as_view(template_name="accounts/login.html", extra_context=context)(
        request
    )


def forgot_password(request: HttpRequest) -> Any:
    if not settings.SENDS_MAIL:
        return render(request, "accounts/no_mail.html")
    view = auth_views.PasswordResetView.as_view(
        template_name="accounts/forgot.html",
        email_template_name="accounts/reset_mail.txt",
        subject_template_name="accounts/reset_subject.txt",
        extra_email_context={"site": invitations.public_address(request)},
    )
    return view(request)


@administrators_without_term
def invite(request: Request) -> HttpResponse:
    action, site = request.POST.get("action"), invitations.public_address(request)
    if action in invitations.without_account():
        count = invitations.create_accounts(models.Role(action))
        messages.success(request, _("Accounts created: %(count)s.") % {"count": count})
    elif action == "download":
        book = Book()
        columns = [
            (_("Name"), 34),
            (_("User name"), 24),
            (_("E-mail"), 30),
            (_("Role"), 14),
            (_("Link"), 100),
        ]
        rows = (
            (u.name, u.username, u.email, u.get_role_display(), invitations.one_time_link(site, u))
            for u in invitations.invited()
        )
        book.table(_("Invitations"), columns, rows)
        return download(book.content(), _("Invitations") + ".xlsx")
    elif action == "mail" and settings.SENDS_MAIL:
        if obstacle := jobs.obstacle("files"):
            messages.error(request, obstacle)
        else:
            users = list(invitations.invited().values_list("pk", flat=True))
            jobs.queue("files").enqueue(invitations.mail_links, site, users, job_timeout=-1)
            messages.success(request, _("The e-mails are being sent."))
    if request.method == "POST":
        return redirect(request.path)
    context = {role.value: rows.count() for role, rows in invitations.without_account().items()}
    context |= {"waiting": invitations.invited().count(), "sends_mail": settings.SENDS_MAIL}
    return render(request, "accounts/invitations.html", context)


@administrators_without_term
@require_POST
def new_link(request: Request, pk: int) -> HttpResponse:
    user = get_object_or_404(models.User, pk=pk)
    if user.is_superuser and not request.user.is_superuser:
        raise Http404
    link = invitations.one_time_link(invitations.public_address(request), user)
    return render(request, "accounts/link.html", {"person": user, "link": link})


@allow(*PLANNERS, needs_term=False)
def tokens(request: Request) -> HttpResponse:
    if "revoke" in request.POST:
        request.user.tokens.filter(pk=whole_number(request.POST.get("revoke"))).delete()
        return redirect(request.path)
    form, secret = TokenForm(request.POST or None), None
    if form.is_valid():
        form, secret = TokenForm(), issue_token(request.user, form.cleaned_data["name"])
    return render(
        request,
        "accounts/tokens.html",
        {"form": form, "secret": secret, "tokens": request.user.tokens.all()},
    )
