"""Stopping and ending searches: the attempts of a run, and the points of a plan.

The run or the plan is their *parent*, and ends with the last of them. Every step here locks the
term first, or two searches that end together might each leave the parent to the other.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.db import transaction

from courses.db.revisions_and_locks import lock_term
from courses.models import Attempt, Plan, PlanPoint, Run, State
from courses.models.runs import ACTIVE

Search = Attempt | PlanPoint


@transaction.atomic
def request_stop(parent: Run | Plan) -> None:
    """Stop a run or a plan. Its searches that wait are dropped. Those under way notice, and keep
    the best that they have."""
    lock_term(parent.term_id)
    type(parent).objects.filter(pk=parent.pk, state=State.RUNNING).update(stop_requested=True)
    parent.searches.filter(state=State.QUEUED).update(state=State.FAILED)
    _close_if_over(parent)


@contextmanager
def ending(search: Search, state: State, **fields: Any) -> Iterator[bool]:
    """End a search, in one transaction with whatever the block stores of its result.

    It yields False if the search had already been ended, as one that was taken for dead is. The
    block must then store nothing.
    """
    parent = search.parent
    with transaction.atomic():
        lock_term(parent.term_id)
        row = parent.searches.filter(pk=search.pk, state__in=ACTIVE)
        was_active = bool(row.update(state=state, **fields))
        yield was_active
        if was_active:
            _close_if_over(parent)


def _close_if_over(parent: Run | Plan) -> None:
    if not parent.searches.filter(state__in=ACTIVE).exists():
        parent.close()
