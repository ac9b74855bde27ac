"""Anyone can open a personal Google account with a college's address, and keep it after leaving.
The provider here is a mock on this machine, which only calls itself Google."""

import pytest

from courses import models
from courses.accounts.sign_on import SignOnBackend
from courses.errors import RefusedError
from tests.support.provider import running_provider

GOOGLE, ANOTHER = "https://accounts.google.com", "https://login.example.edu"


@pytest.fixture(scope="module")
def provider():
    with running_provider() as provider:
        yield provider


@pytest.fixture
def gets_in(provider, settings):
    settings.OIDC_DOMAINS = ["example.edu", "aluno.example.edu", "gmail.com"]
    settings.OIDC_OP_USER_ENDPOINT = f"{provider.issuer}/userinfo_endpoint"
    for name in ("OP_TOKEN_ENDPOINT", "RP_CLIENT_ID", "RP_CLIENT_SECRET"):
        setattr(settings, f"OIDC_{name}", "unused")

    def gets_in(issuer, email, claims):
        settings.OIDC_ISSUER = issuer
        user = models.User.objects.create_user("someone", email)
        provider.answers["/userinfo_endpoint"] = 200, {"sub": "1", "email": email}
        try:
            return SignOnBackend().get_or_create_user("", "", {"sub": "1"} | claims) == user
        except RefusedError:
            return False

    return gets_in


@pytest.mark.parametrize(
    ("issuer", "email", "claims", "is_let_in"),
    [
        (GOOGLE, "a@example.edu", {"hd": "example.edu"}, True),
        (GOOGLE, "a@aluno.example.edu", {"hd": "Example.edu"}, True),
        (GOOGLE, "a@gmail.com", {}, True),
        (GOOGLE, "a@example.edu", {}, False),
        (GOOGLE, "a@example.edu", {"hd": "example.com"}, False),
        (GOOGLE, "a@example.com", {"hd": "example.edu"}, False),
        (ANOTHER, "a@example.edu", {}, True),
        (ANOTHER, "a@example.edu", {"hd": "example.com"}, False),
    ],
)
def test_a_google_account_must_belong_to_one_of_the_domains(
    issuer, email, claims, is_let_in, gets_in
):
    assert gets_in(issuer, email, claims) == is_let_in


def test_with_no_domains_set_any_google_account_will_do(gets_in, settings):
    settings.OIDC_DOMAINS = []
    assert gets_in(GOOGLE, "a@example.edu", {})
