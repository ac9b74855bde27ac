"""OpenID Connect. It lets in only people who already have an account.

The first sign-on finds the account by its e-mail, and ties it to the provider's issuer and subject.
Later ones go by those: an address can pass to someone else, and a subject cannot.
"""

import logging
from typing import Any

import jwt
import requests
from django.conf import settings
from django.contrib import messages
from django.core.exceptions import SuspiciousOperation
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from mozilla_django_oidc.auth import OIDCAuthenticationBackend
from mozilla_django_oidc.views import OIDCAuthenticationCallbackView

from courses.accounts import one_per_person
from courses.accounts.sessions import active_user
from courses.errors import RefusedError
from courses.models import User

_CLOCK_LEEWAY_SECONDS = 120
_GOOGLE = "https://accounts.google.com"

Claims = dict[str, Any]


class SignOnBackend(OIDCAuthenticationBackend):
    """The library's backend, with stricter checks and our own way of finding the account.

    It refuses by raising `RefusedError`. Returning None would count as a wrong password with no
    user name, and five of those would lock out everyone behind that address.

    `retrieve_matching_jwk` and `get_payload_data` replace methods that the library does not
    document. tests/system/test_sign_on.py fails if it stops calling them.
    """

    def authenticate(self, request: HttpRequest | None, **credentials: Any) -> User | None:
        if "nonce" not in credentials:  # a login by password
            return None
        user = super().authenticate(request, **credentials)
        if user is None:
            raise SuspiciousOperation("the provider sent no code")
        return user

    def retrieve_matching_jwk(self, token: str) -> Any:
        """The key that signed a token. A provider with one key need not name it."""
        if "kid" in jwt.get_unverified_header(token):
            return super().retrieve_matching_jwk(token)
        return jwt.PyJWKClient(self.OIDC_OP_JWKS_ENDPOINT).get_signing_keys()[0]

    def get_payload_data(self, token: str, key: Any) -> Claims:
        """A token's claims, once checked. The library checks neither who issued a token nor whom it
        is for, and allows no difference between the two clocks."""
        return jwt.decode(
            token,
            key,
            algorithms=[self.OIDC_RP_SIGN_ALGO],
            audience=self.OIDC_RP_CLIENT_ID,
            issuer=settings.OIDC_ISSUER,
            leeway=_CLOCK_LEEWAY_SECONDS,
            options={"require": ["sub"]},
        )

    def get_or_create_user(self, access_token: str, id_token: str, payload: Claims) -> User:
        about = self.get_userinfo(access_token, id_token, payload)
        if not payload["sub"] or about.get("sub") != payload["sub"]:
            raise SuspiciousOperation("the user's details are not those of the token's subject")
        email = _verified_email(about, payload)
        if settings.OIDC_DOMAINS:
            _require_the_colleges_domain(email, payload)
        identity = {"sign_on_issuer": settings.OIDC_ISSUER, "sign_on_subject": payload["sub"]}
        user = User.objects.filter(**identity).first() or _first_sign_on(email, identity)
        if not user.is_active:
            raise _no_account()
        return user

    def get_user(self, user_id: int) -> User | None:
        """The account, if active. The library's method would keep a deactivated one logged in."""
        return active_user(user_id)


def _verified_email(*sources: Claims) -> str:
    """The e-mail in the claims, or "" if there is none or it is unverified. Microsoft sends no
    `email_verified`; there the issuer is the college's own tenant."""
    email = next((str(claims["email"]) for claims in sources if claims.get("email")), "")
    doubted = any(claims.get("email_verified", True) not in (True, "true") for claims in sources)
    return "" if doubted else email


def _require_the_colleges_domain(email: str, token: Claims) -> None:
    """Refuse an account from outside the college's domains. Anyone can open a personal Google
    account with a college's address, and keep it after leaving. Only the token's `hd` claim says
    which organisation manages an account. Gmail's own addresses have none, and need none."""
    domains = {"domains": ", ".join(settings.OIDC_DOMAINS)}
    domain = email.rpartition("@")[2].lower()
    if domain not in settings.OIDC_DOMAINS:
        raise RefusedError(_("Sign on with an e-mail address of %(domains)s.") % domains)
    needs_manager = settings.OIDC_ISSUER == _GOOGLE and domain != "gmail.com"
    manager = str(token.get("hd") or "").lower()
    if (manager or needs_manager) and manager not in settings.OIDC_DOMAINS:
        text = _("That Google account is not managed by %(domains)s. Use the college's account.")
        raise RefusedError(text % domains)


def _no_account() -> RefusedError:
    return RefusedError(_("No account here has that e-mail address. Ask the administrator."))


@transaction.atomic
def _first_sign_on(email: str, identity: dict[str, str]) -> User:
    accounts = list(one_per_person.with_address(email))
    if not accounts:
        raise _no_account()
    if not one_per_person.are_one_person(accounts):
        raise RefusedError(_("Several accounts have that e-mail address. Ask the administrator."))
    if any(user.sign_on_issuer == identity["sign_on_issuer"] for user in accounts):
        raise RefusedError(
            _("Someone else at the provider has signed on to this account. Ask the administrator.")
        )
    user = one_per_person.join(accounts)
    User.objects.filter(pk=user.pk).update(**identity)
    return user


class CallbackView(OIDCAuthenticationCallbackView):
    """The page that the provider returns to. Any failure ends on the login page, with a reason."""

    def get(self, request: HttpRequest) -> HttpResponse:
        try:
            return super().get(request)
        except RefusedError as refusal:
            return self._refuse(str(refusal))
        except requests.RequestException as error:
            status = "no answer" if error.response is None else error.response.status_code
            logging.getLogger(__name__).exception(
                "Sign-on: the provider gave %s. With 400 or 401, check OIDC_CLIENT_SECRET.", status
            )
            text = _(
                "The provider did not answer, or refused this application. Tell the administrator."
            )
            return self._refuse(text)
        except (jwt.PyJWTError, SuspiciousOperation, KeyError):
            logging.getLogger(__name__).exception("Sign-on: the provider's answer was not valid.")
            return self.login_failure()

    def login_failure(self) -> HttpResponse:
        return self._refuse(_("The sign-on was cancelled, or could not be verified. Try again."))

    def _refuse(self, text: str) -> HttpResponse:
        messages.error(self.request, text)
        return redirect("login")
