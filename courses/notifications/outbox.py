"""Letters to students and professors: who can get one, and the way into the queue.

A letter is stored in the transaction of the event that it tells of, so neither happens without the
other. `courses.notifications.sending` sends it.
"""

from collections.abc import Iterable
from contextlib import AbstractContextManager
from datetime import date
from typing import Any, TypeVar

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone, translation

from courses.accounts.permissions import Access
from courses.db import bulk
from courses.db.revisions_and_locks import take_turn
from courses.models import Letter, Mailing, Professor, State, Student, Term
from courses.notifications.sending import MailingRunner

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
    _forget_superseded(letters)
    return len(letters)


def _forget_superseded(letters: Iterable[Letter]) -> None:
    """Delete what later letters have replaced, in the mail of the people whom these are for. Old
    news that failed to go is then never sent after the new. A letter that waits still goes."""
    for batch in bulk.batches(letters):
        students = [letter.student_id for letter in batch if letter.student_id]
        professors = [letter.professor_id for letter in batch if letter.professor_id]
        theirs = Letter.objects.filter(
            Q(student__in=students) | Q(professor__in=professors),
            lesson__in={letter.lesson for letter in batch},
        )
        superseded = _superseded(theirs.defer("subject", "body").order_by("-pk"))
        for pks in bulk.batches(superseded):
            Letter.objects.filter(pk__in=pks).exclude(state=State.QUEUED).delete()


def _superseded(latest_first: Iterable[Letter]) -> list[int]:
    """The row numbers of the letters that a later one on the same topic replaces.

    A week that begins next month does not replace the one that holds until then. An answer is
    never replaced, since each is to its own request.
    """
    today, found = timezone.localdate(), []
    known_from: dict[object, date] = {}
    for letter in latest_first:
        key = letter.term_id, letter.student_id, letter.professor_id, _topic(letter)
        begins = max(letter.first_day or today, today)
        if begins < known_from.get(key, date.max):
            known_from[key] = begins
        elif letter.kind != Letter.Kind.ANSWER:
            found.append(letter.pk)
    return found


def _topic(letter: Letter) -> object:
    """What a letter is about: one lesson, the person's week, or one kind of reminder. A letter
    about a lesson that does not say which is a topic of its own."""
    if letter.kind == Letter.Kind.LESSON:
        return letter.lesson or letter.pk
    return Letter.Kind.WEEK if letter.first_day else letter.kind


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
    _forget_superseded(failed.defer("subject", "body"))
    if not failed.exists():
        return 0
    return failed.update(mailing=_new_mailing(), state=State.QUEUED, failure="", reply=None)
