"""The secret in a person's calendar address. Calendar programs cannot log in, so it is what
identifies the person."""

import secrets

from courses.models import User


def renew(user: User) -> None:
    """Give the user a new address. The old one stops working."""
    user.feed_secret = secrets.token_urlsafe(24)
    user.save(update_fields=["feed_secret"])


def revoke(user: User) -> None:
    user.feed_secret = ""
    user.save(update_fields=["feed_secret"])


def owner(secret: str) -> User | None:
    """The active account that has this secret."""
    return User.objects.filter(feed_secret=secret, is_active=True).exclude(feed_secret="").first()
