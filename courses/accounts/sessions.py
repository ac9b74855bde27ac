"""Django's own sessions and logins, with their two queries prepared: every page makes them."""

from typing import Any

from django.contrib.auth.backends import ModelBackend
from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.db.models import Exists, OuterRef, QuerySet
from django.utils import timezone

from courses.db.prepared import prepared
from courses.models import Professor, Student, User

PASSWORD_BACKEND = "courses.accounts.sessions.PasswordBackend"


@prepared
def _sessions(key: str) -> QuerySet[Session]:
    return Session.objects.filter(pk=key)


@prepared
def _users(pk: int) -> QuerySet[User]:
    """It fills in two cached properties, which every page's menu needs."""
    return User.objects.filter(pk=pk, is_active=True).annotate(  # type: ignore[no-redef]
        teaches=Exists(Professor.objects.filter(user=OuterRef("pk"))),
        studies=Exists(Student.objects.filter(user=OuterRef("pk"))),
    )


class SessionStore(db.SessionStore):
    def load(self) -> dict[str, Any]:
        for row in _sessions(self.session_key) if (self.session_key or "").isalnum() else ():
            if row.expire_date > timezone.now():
                return self.decode(row.session_data)
        return super().load()


class PasswordBackend(ModelBackend):
    def get_user(self, user_id: int) -> User | None:
        return next(iter(_users(user_id)), None)
