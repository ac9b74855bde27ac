"""Which of a person's letters a later one replaces."""

from collections.abc import Iterable
from datetime import date

from django.db.models import Q
from django.utils import timezone

from courses.db import bulk
from courses.models import Letter, State


def forget_superseded(letters: Iterable[Letter]) -> None:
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
