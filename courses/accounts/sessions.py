"""Django's database sessions, kept valid across an upgrade.

A session stores the dotted path of the backend that logged its user in, and Django logs the user
out if that path is no longer in `AUTHENTICATION_BACKENDS`.
"""

from typing import Any

from django.contrib.auth import BACKEND_SESSION_KEY
from django.contrib.sessions.backends import db

PASSWORD_BACKEND = "django.contrib.auth.backends.ModelBackend"
_RENAMED_BACKENDS = {
    "courses.sessions.PasswordBackend": PASSWORD_BACKEND,
    "courses.sign_on.SignOnBackend": "courses.accounts.sign_on.SignOnBackend",
}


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
