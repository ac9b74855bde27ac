"""What students say of their published grades, and what coordinators answer."""

from collections.abc import Iterable
from typing import Any

from django.db import transaction
from django.db.models import Case, OuterRef, QuerySet, Subquery, Value, When
from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _

from courses.db.frequent_queries import latest_responses
from courses.errors import RefusedError
from courses.models import Grade, Response, Role, Student, Term, User
from courses.scheduling.agenda import agenda_of
from courses.scheduling.versions import lock_term

_RECENT = 5


@transaction.atomic
def respond(user: User, term: Term, seen: str, approved: bool, note: str | None) -> None:
    """Store a student's approval, or their request for a change.

    `seen` is the digest of the agenda that was on their page. `note` is None if what they typed
    cannot be stored. The term is locked, so that no publication comes between check and write.
    """
    lock_term(term.pk)
    agenda = agenda_of(user, term, Role.STUDENT)
    if agenda is None or agenda.digest != seen:
        raise RefusedError(_("Your grade has just changed. Look at it again before you answer."))
    if note is None or not (approved or note):
        raise RefusedError(_("Say what you would like changed, in up to 2,000 characters."))
    term.responses.create(student=user.student, approved=approved, note=note)


def recent(term: Term, student: Student) -> list[Response]:
    """A student's last few responses, latest first."""
    return latest_responses(term, student, _RECENT)


def last_word(responses: Iterable[Response]) -> Response | None:
    """The response that counts: the latest one that is about the grade as it stands."""
    return next((response for response in responses if not response.outdated), None)


def with_last_word(grades: QuerySet[Grade], term: Term) -> QuerySet[Any]:
    """The grades that have a student, each with an `answer`: approved, requested or silent."""
    words = term.responses.filter(student=OuterRef("student"), outdated=False).annotate(
        word=Case(When(approved=True, then=Value("approved")), default=Value("requested"))
    )
    latest = Subquery(words.values("word")[:1])
    return grades.exclude(student=None).annotate(answer=Coalesce(latest, Value("silent")))


def unanswered(term: Term) -> QuerySet[Response]:
    """The requests for a change that wait for a coordinator, oldest first."""
    return term.responses.filter(approved=False, answer="").order_by("pk")


def answer(response: Response, author: User, text: str) -> None:
    """The first answer to a request stays. A second, different one is refused and quoted back,
    so that what was typed is not lost."""
    Response.objects.filter(pk=response.pk, answer="").update(answer=text, answered_by=author)
    response.refresh_from_db()
    if response.answer != text:
        refusal = _(
            "%(who)s has already answered this request: “%(first)s”\n"
            "Your answer was not sent: “%(typed)s”"
        )
        who = response.answered_by or _("Someone")
        raise RefusedError(refusal % {"who": who, "first": response.answer, "typed": text})
