"""Accounts for professors and students, and the one-time links that let people set a password."""

from typing import Any

from django.conf import settings
from django.contrib.auth.hashers import make_password
from django.contrib.auth.tokens import default_token_generator
from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Lower
from django.http import HttpRequest
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from courses.accounts import people
from courses.db import bulk
from courses.models import Professor, Role, Student, User


def public_address(request: HttpRequest, path: str = "") -> str:
    return (settings.PUBLIC_URL or request.build_absolute_uri("/").rstrip("/")) + path


def one_time_link(site: str, user: User) -> str:
    """It works until the password is set, or for seven days."""
    key = urlsafe_base64_encode(str(user.pk).encode())
    return site + reverse(
        "password_reset_confirm", args=[key, default_token_generator.make_token(user)]
    )


def without_account() -> dict[Role, QuerySet[Any]]:
    return {
        Role.PROFESSOR: Professor.objects.filter(user=None, placeholder=False),
        Role.STUDENT: Student.objects.filter(user=None, status=Student.Status.ACTIVE, weight=1),
    }


def invited() -> QuerySet[User]:
    """Those who have neither set a password nor come in by single sign-on."""
    return User.objects.filter(password__startswith="!", last_login=None, is_active=True)


@transaction.atomic
def create_accounts(role: Role) -> int:
    """A student logs in by registration number; a professor, by e-mail or else by code.
    Someone who has an account in another role gets no second one."""
    unattached = without_account()[role].exclude(email="").annotate(address=Lower("email"))
    known = User.objects.annotate(address=Lower("email"))
    for user in known.filter(address__in=unattached.values("address")):
        people.attach_own_records(user)
    taken = {name.lower() for name in User.objects.values_list("username", flat=True)}
    records = list(without_account()[role])
    for record in records:
        wanted = record.code if role == Role.STUDENT else record.email or f"prof-{record.code}"
        wanted = "".join(
            c if c.isalnum() or c in "@.+-_" else "-" for c in User.normalize_username(wanted)
        )[:140]
        username, number = wanted, 1
        while username.lower() in taken:
            number += 1
            username = f"{wanted}-{number}"
        taken.add(username.lower())
        record.user = User(
            username=username,
            name=record.name,
            email=record.email,
            role=role,
            password=make_password(None),
        )
    User.objects.bulk_create([record.user for record in records], bulk.BATCH)
    without_account()[role].model.objects.bulk_update(records, ["user"], bulk.BATCH)
    return len(records)
