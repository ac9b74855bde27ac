"""The page on which API tokens are made and revoked."""

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render

from courses import models
from courses.accounts.permissions import PLANNERS, Request, allow
from courses.api.tokens import issue_token
from courses.forms.request_fields import whole_numbers

TokenForm = forms.modelform_factory(models.Token, fields=["name"])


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
