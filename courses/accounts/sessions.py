"""Django's database sessions, kept valid across an upgrade.

A session stores the dotted path of the backend that logged its user in, and Django logs the user
out if that path is no longer in `AUTHENTICATION_BACKENDS`.
"""

from typing import Any

from django.contrib.auth import BACKEND_SESSION_KEY
from django.contrib.auth.backends import ModelBackend
from django.contrib.sessions.backends import db

from courses.models import User

PASSWORD_BACKEND = "courses.accounts.sessions.PasswordBackend"
_RENAMED_BACKENDS = {
    "courses.sessions.PasswordBackend": PASSWORD_BACKEND,
    "courses.sign_on.SignOnBackend": "courses.accounts.sign_on.SignOnBackend",
}


def active_user(pk: int) -> User | None:
    """An account with its professor's and student's records, which every page's menu asks for."""
    rows = User.objects.select_related("professor", "student").filter(pk=pk, is_active=True)
    return next(iter(rows.order_by()), None)


class PasswordBackend(ModelBackend):
    def get_user(self, user_id: int) -> User | None:
        return active_user(user_id)


class SessionStore(db.SessionStore):
    """Reads the backend paths that an earlier release stored as today's.

    Django signs a session's data with the name of this class, so the name must stay.
    """

    def load(self) -> dict[str, Any]:
        data = super().load()
        backend = data.get(BACKEND_SESSION_KEY)
        if backend in _RENAMED_BACKENDS:
            data[BACKEND_SESSION_KEY] = _RENAMED_BACKENDS[backend]
        return data
