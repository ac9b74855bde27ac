"""Letters to students and professors: who can get one, and the way into the queue.

A letter is stored in the transaction of the event that it tells of, so neither happens without the
other. `courses.notifications.sending` sends it.
"""

from collections.abc import Iterable
from contextlib import AbstractContextManager
from typing import Any, TypeVar

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import translation

from courses.accounts.permissions import Access
from courses.db import bulk
from courses.db.revisions_and_locks import take_turn
from courses.models import Letter, Mailing, Professor, State, Student, Term
from courses.notifications.sending import MailingRunner
from courses.notifications.superseding import forget_superseded

Person = TypeVar("Person", Student, Professor)


def reachable(people: QuerySet[Person]) -> QuerySet[Person]:
    """The people with an address, in their record or account. A closed account gets no mail."""
    has_address = Q(email__gt="") | Q(user__email__gt="")
    return people.filter(has_address, Q(user=None) | Q(user__is_active=True))


def in_the_colleges_language() -> AbstractContextManager[Any]:
    """Switch to the language of letters, whichever one the coordinator reads the pages in."""
    return translation.override(settings.LANGUAGE_CODE)


@transaction.atomic
def post(term: Term, kind: Letter.Kind, letters: Iterable[Letter]) -> int:
    """Queue letters that have a person, a subject and a body, and return how many there were."""
    letters = list(letters)
    if not letters:
        return 0
    job = _new_mailing()
    for letter in letters:
        letter.mailing, letter.term, letter.kind = job, term, kind
        letter.subject = " ".join(letter.subject.split())  # a header is one line
    Letter.objects.bulk_create(letters, bulk.BATCH)
    forget_superseded(letters)
    return len(letters)


def _new_mailing() -> Mailing:
    job = Mailing.objects.create(language=settings.LANGUAGE_CODE)
    transaction.on_commit(MailingRunner(job).enqueue)
    return job


def visible(term: Term, access: Access) -> QuerySet[Letter]:
    """A term's letters to professors, and to the user's own students."""
    return term.letters.filter(student=None) | access.own(term.letters.all(), "student__course")


@transaction.atomic
def send_again(letters: QuerySet[Letter]) -> int:
    """Queue the letters that failed and are still news, and return how many there were."""
    take_turn()
    failed = letters.filter(state=State.FAILED)
    forget_superseded(failed.defer("subject", "body"))
    if not failed.exists():
        return 0
    return failed.update(mailing=_new_mailing(), state=State.QUEUED, failure="", reply=None)
