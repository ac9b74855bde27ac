"""When professors may fill in their own availability, and for which term."""

from django.utils import timezone

from courses.models import Contract, Term, User


def newest_contract(user: User) -> Contract | None:
    """Professors answer for the newest term in which they teach, which is usually not yet
    published."""
    return Contract.objects.filter(professor__user=user).order_by("-term").first()


def is_open(term: Term) -> bool:
    """A term takes answers up to and including its deadline, and takes none without one."""
    deadline = term.availability_deadline
    return deadline is not None and timezone.localdate() <= deadline
