"""API tokens. One acts as its owner, with the owner's permissions at the time of each call."""

import hashlib
import secrets
from typing import Any

from ninja.security import HttpBearer

from courses.accounts.permissions import Access
from courses.models import Token, User


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


def issue_token(user: User, name: str) -> str:
    """Make a token and return its secret. Only a digest is stored, so it is shown just once."""
    secret = secrets.token_urlsafe(32)
    Token.objects.create(user=user, name=name, digest=_digest(secret))
    return secret


class TokenAuth(HttpBearer):
    def authenticate(self, request: Any, token: str) -> User | None:
        user = User.objects.filter(tokens__digest=_digest(token), is_active=True).first()
        if user is None or not user.is_planner:
            return None
        request.user, request.access = user, Access(user)
        return user
