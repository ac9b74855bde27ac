"""Accounts for professors and students, and the one-time links that let people set a password."""

import re
from typing import Any

from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.db import transaction
from django.db.models import QuerySet
from django.db.models.functions import Lower
from django.http import HttpRequest
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode

from courses.accounts import one_per_person
from courses.db import bulk
from courses.models import Professor, Role, Student, User

_LONGEST_USERNAME = 140
"""The longest username to begin from. It leaves room for the number that tells two equal names
apart."""


def awaits_first_user() -> bool:
    """Whether a visitor may create the administrator. That is never so on a public address, where
    a stranger could get there first."""
    return not settings.PUBLIC_URL and not User.objects.exists()


def public_address(request: HttpRequest, path: str = "") -> str:
    """A path of this site as a full address, for a link that is opened from somewhere else."""
    return (settings.PUBLIC_URL or request.build_absolute_uri("/").rstrip("/")) + path


def one_time_link(site: str, user: User) -> str:
    """A link at which the user sets a password. It works until that is done, or for seven days."""
    key = urlsafe_base64_encode(str(user.pk).encode())
    return site + reverse(
        "password_reset_confirm", args=[key, default_token_generator.make_token(user)]
    )


def without_account() -> dict[Role, QuerySet[Any]]:
    """By role, the records that stand for one real person who has no account yet."""
    return {
        Role.PROFESSOR: Professor.objects.filter(user=None, placeholder=False),
        Role.STUDENT: Student.objects.filter(
            user=None, status=Student.Status.ACTIVE, weight=1, placeholder=False
        ),
    }


def invited() -> QuerySet[User]:
    """The accounts whose owners have neither set a password nor come in by single sign-on."""
    return User.objects.filter(password__startswith="!", last_login=None, is_active=True)


@transaction.atomic
def create_accounts(role: Role) -> int:
    """Give an account to everyone in this role who has none, and return how many were made.
    Someone who has an account in another role gets no second one."""
    _attach_to_existing_accounts(role)
    taken = {name.lower() for name in User.objects.values_list("username", flat=True)}
    records = list(without_account()[role])
    for record in records:
        username = _free_username(record, taken)
        taken.add(username.lower())
        record.user = User(username=username, name=record.name, email=record.email, role=role)
        record.user.set_unusable_password()
    User.objects.bulk_create([record.user for record in records], bulk.BATCH)
    without_account()[role].model.objects.bulk_update(records, ["user"], bulk.BATCH)
    return len(records)


def _attach_to_existing_accounts(role: Role) -> None:
    unattached = without_account()[role].exclude(email="").annotate(address=Lower("email"))
    known = User.objects.annotate(address=Lower("email"))
    for user in known.filter(address__in=unattached.values("address")):
        one_per_person.attach_own_records(user)


def _free_username(record: one_per_person.Person, taken: set[str]) -> str:
    """A new user name: a student's registration number, or a professor's e-mail or else code."""
    wanted = record.code if isinstance(record, Student) else record.email or f"prof-{record.code}"
    wanted = re.sub(r"[^\w@.+-]", "-", User.normalize_username(wanted))[:_LONGEST_USERNAME]
    username, number = wanted, 1
    while username.lower() in taken:
        number += 1
        username = f"{wanted}-{number}"
    return username
