"""What the pages that hold a form have in common."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.utils.http import url_has_allowed_host_and_scheme

from courses.accounts.access import Request
from courses.db.revisions import take_turn


@contextmanager
def saving(request: Request) -> Iterator[None]:
    """For a POST, a transaction that takes its turn. A GET needs no lock, and waits for nobody."""
    if request.method != "POST":
        yield
        return
    with transaction.atomic():
        take_turn()
        yield


def way_back(request: Request) -> str | None:
    """The page of this site that sent the user to a form, if it asked to have them back."""
    back = request.GET.get("next", "")
    return back if back.startswith("/") and url_has_allowed_host_and_scheme(back, None) else None
