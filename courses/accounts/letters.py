"""Letters to students and professors: who can get one, and the way into the queue.

A letter is stored in the transaction of the event that it tells of, so neither happens without the
other. `courses.accounts.mailing` sends it.
"""

from collections.abc import Iterable
from contextlib import AbstractContextManager
from typing import Any, TypeVar

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import translation

from courses.accounts import mailing
from courses.accounts.access import Access
from courses.db import bulk
from courses.db.revisions import take_turn
from courses.models import Letter, Mailing, Professor, State, Student, Term

Person = TypeVar("Person", Student, Professor)


def reachable(people: QuerySet[Person]) -> QuerySet[Person]:
    """Those with an address, in their record or their account. A closed account gets no mail."""
    has_address = Q(email__gt="") | Q(user__email__gt="")
    return people.filter(has_address, Q(user=None) | Q(user__is_active=True))


def in_the_colleges_language() -> AbstractContextManager[Any]:
    """Letters are written in it, whichever language the coordinator reads the pages in."""
    return translation.override(settings.LANGUAGE_CODE)


@transaction.atomic
def post(term: Term, kind: Letter.Kind, letters: Iterable[Letter]) -> int:
    """Queue letters that have a person, a subject and a body, and return how many there were."""
    letters = list(letters)
    if not letters:
        return 0
    _forget_superseded(term, kind, letters)
    job = _new_mailing()
    for letter in letters:
        letter.mailing, letter.term, letter.kind = job, term, kind
        letter.subject = " ".join(letter.subject.split())  # a header is one line
    Letter.objects.bulk_create(letters, bulk.BATCH)
    return len(letters)


def _forget_superseded(term: Term, kind: Letter.Kind, letters: list[Letter]) -> None:
    """Only a person's latest letter of a kind is kept, so that an old week that failed to go is
    never sent after the new one."""
    earlier = term.letters.filter(kind=kind).exclude(state=State.QUEUED)
    for batch in bulk.batches(letters):
        students = [letter.student_id for letter in batch if letter.student_id]
        professors = [letter.professor_id for letter in batch if letter.professor_id]
        earlier.filter(Q(student__in=students) | Q(professor__in=professors)).delete()


def _new_mailing() -> Mailing:
    job = Mailing.objects.create(language=settings.LANGUAGE_CODE)
    transaction.on_commit(lambda: mailing.enqueue(job))
    return job


def visible(term: Term, access: Access) -> QuerySet[Letter]:
    """A term's letters to professors, and to the user's own students."""
    return term.letters.filter(student=None) | access.own(term.letters.all(), "student__course")


@transaction.atomic
def send_again(letters: QuerySet[Letter]) -> int:
    """Queue those of the letters that failed, and return how many there were."""
    take_turn()
    failed = letters.filter(state=State.FAILED)
    if not failed.exists():
        return 0
    return failed.update(mailing=_new_mailing(), state=State.QUEUED, failure="", reply=None)
