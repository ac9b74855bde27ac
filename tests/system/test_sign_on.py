import re
import time
from itertools import count

import pytest
from cryptography.hazmat.primitives.asymmetric import rsa

from tests.support.provider import running_provider
from tests.support.server import Installation, Visitor

LET_IN = 'action="/logout/"'
NOT_VERIFIED = "não pôde ser verificada"
_numbers = count()


@pytest.fixture(scope="module")
def provider():
    with running_provider() as provider:
        yield provider


@pytest.fixture(scope="module")
def app(provider, tmp_path_factory):
    domains = {"OIDC_DOMAINS": "example.edu, aluno.example.edu"}
    with Installation(
        tmp_path_factory.mktemp("sign-on"), **provider.environment, **domains
    ).with_demo() as app:
        app.start("--no-workers", "--demo")
        app.python("for n in range(40): User.objects.create_user(f'p{n}', f'p{n}@example.edu')")
        yield app


@pytest.fixture
def known():
    """The subject and the address of someone who has an account, and has not signed on yet."""
    number = next(_numbers)
    return f"subject {number}", f"p{number}@example.edu"


def test_refused_sign_ons_lock_nobody_out(app, provider, known):
    for n in range(7):
        assert "Nenhuma conta" in provider.sign_on(app, f"stranger {n}", f"x{n}@example.edu")
    assert LET_IN in provider.sign_on(app, *known)


def test_the_providers_clock_may_be_a_little_ahead(app, provider, known):
    soon = int(time.time()) + 30
    assert LET_IN in provider.sign_on(app, *known, token={"iat": soon, "nbf": soon})


def test_an_address_that_is_only_in_the_id_token_will_do(app, provider, known):
    sub, email = known
    assert LET_IN in provider.sign_on(app, sub, None, token={"email": email})


def test_a_rejected_client_secret_is_explained_on_the_page_and_in_the_log(app, provider, known):
    assert "recusou este aplicativo" in provider.sign_on(app, *known, token_status=401)
    assert "gave 401" in app.log.read_text()


@pytest.mark.parametrize(
    "claims",
    [{"aud": "another"}, {"iss": "http://localhost"}, {"nonce": "x"}, {"exp": 1}, {"iat": 2**31}],
    ids=str,
)
def test_a_token_that_is_not_for_this_sign_on_is_refused(claims, app, provider, known):
    assert NOT_VERIFIED in provider.sign_on(app, *known, token=claims)


def test_a_token_with_another_signature_is_refused(app, provider, known):
    assert NOT_VERIFIED in provider.sign_on(app, *known, key=rsa.generate_private_key(65537, 2048))


def test_details_of_another_subject_are_refused(app, provider, known):
    assert NOT_VERIFIED in provider.sign_on(app, *known, userinfo={"sub": "x", "email": known[1]})


def test_an_unverified_address_is_refused(app, provider, known):
    assert "example.edu, aluno" in provider.sign_on(app, *known, token={"email_verified": False})
    assert LET_IN in provider.sign_on(app, *known, token={"email_verified": True})


def test_an_account_stays_with_whoever_first_signed_on_until_that_is_forgotten(
    app, provider, known
):
    sub, email = known
    provider.sign_on(app, sub, email)
    assert LET_IN in provider.sign_on(app, sub, "renamed@aluno.example.edu")
    assert "Outra pessoa" in provider.sign_on(app, "heir to the address", email)
    ((pk, name),) = app.sql(f"SELECT id, username FROM courses_user WHERE email = '{email}'")
    admin = Visitor(app, "admin")
    stamp = re.search(r'name="stamp" value="(\w+)"', admin.get(f"/accounts/{pk}/").text)[1]
    form = {"username": name, "email": email, "role": "student", "is_active": "on", "stamp": stamp}
    admin.post(f"/accounts/{pk}/", form | {"forget_sign_on": "on"})
    assert LET_IN in provider.sign_on(app, "heir to the address", email)


def test_another_domain_is_refused_though_it_has_an_account(app, provider):
    app.python("User.objects.create_user('outside', 'p@notexample.edu')")
    assert "example.edu, aluno.example.edu" in provider.sign_on(app, "out", "p@notexample.edu")


def test_a_coordinator_with_a_second_account_as_a_professor_gets_in_as_both(app, provider):
    app.python(
        "User.objects.filter(username__in=['coordenacao', 'docente']).update(email='c@example.edu')"
    )
    page = provider.sign_on(app, "both", "c@example.edu")
    assert "Minha disponibilidade" in page
    assert "Aprovações" in page
    assert app.sql("SELECT username FROM courses_user WHERE email = 'c@example.edu'") == [
        ("coordenacao",)
    ]
