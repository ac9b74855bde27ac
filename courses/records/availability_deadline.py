"""When professors may fill in their own availability, and for which term."""

from django.utils import timezone

from courses.db.term_order import latest_term_first
from courses.models import Contract, Term, User


def contracts_of(user: User) -> list[Contract]:
    """A professor's contracts. The first is the one to answer for: that of the latest term which
    takes answers, or with none, of the latest term."""
    contracts = Contract.objects.filter(professor__user=user).select_related("term")
    latest_first = contracts.order_by(latest_term_first())
    return sorted(latest_first, key=lambda contract: not is_open(contract.term))


def is_open(term: Term) -> bool:
    """Whether a term takes availability: through the day of its deadline, and never without one."""
    deadline = term.availability_deadline
    return deadline is not None and timezone.localdate() <= deadline
