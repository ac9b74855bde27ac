"""What the views that change data have in common."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.http import url_has_allowed_host_and_scheme

from courses.accounts.permissions import Request
from courses.db.revisions_and_locks import take_turn
from courses.errors import RefusedError


@contextmanager
def saving(request: Request) -> Iterator[None]:
    """Run a POST in a transaction that takes its turn. A GET needs no lock, and waits for none."""
    if request.method != "POST":
        yield
        return
    with transaction.atomic():
        take_turn()
        yield


@contextmanager
def showing_refusal(request: Request) -> Iterator[None]:
    """End the block at a `RefusedError`, and show its reason on the next page."""
    try:
        yield
    except RefusedError as refusal:
        messages.error(request, str(refusal))


def require_all_courses(request: Request) -> None:
    """Answer with a 403, unless the user may change what the whole college shares."""
    if not request.access.has_all_courses:
        raise PermissionDenied


def way_back(request: Request) -> str | None:
    """The page of this site that sent the user to a form, if it asked to have them back."""
    back = request.GET.get("next", "")
    return back if back.startswith("/") and url_has_allowed_host_and_scheme(back, None) else None
