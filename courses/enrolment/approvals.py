"""Students' approvals of their published grades, and their requests for a change."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.db import transaction
from django.db.models import Case, OuterRef, QuerySet, Subquery, Value, When
from django.db.models.functions import Coalesce
from django.utils.translation import gettext as _

from courses.db.frequent_queries import latest_responses
from courses.db.revisions_and_locks import lock_term
from courses.display.full_tiny_empty import EMPTY_GRADE
from courses.enrolment.published_week import agenda_of
from courses.errors import RefusedError
from courses.models import Grade, Response, Role, Student, Term, User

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


def current_response(responses: Iterable[Response]) -> Response | None:
    """The response that counts: the latest one that is about the grade as it stands."""
    return next((response for response in responses if not response.outdated), None)


def current_and_past(responses: Sequence[Response]) -> tuple[list[Response], list[Response]]:
    """Divide the requests among a student's responses, latest first, into current and past. One is
    past once it is answered and the student has responded again."""
    requests = [response for response in responses if response.note]
    past = [one for one in requests if (one.answer or one.approved) and one is not responses[0]]
    return [one for one in requests if one not in past], past


def with_approval_status(grades: QuerySet[Grade], term: Term) -> QuerySet[Any]:
    """The grades that have a student, each with an `answer`: approved, requested, answered or
    silent. A request stands until it is answered, whatever is published or approved meanwhile, and
    `request` is then its number. Expected entrants are nobody yet, and cannot answer."""
    waiting = unanswered(term).filter(student=OuterRef("student"))
    current = term.responses.filter(student=OuterRef("student"), outdated=False).annotate(
        status=Case(When(approved=True, then=Value("approved")), default=Value("answered"))
    )
    latest = Coalesce(Subquery(current.values("status")[:1]), Value("silent"))
    return grades.filter(student__placeholder=False).annotate(
        request=Subquery(waiting.values("pk")[:1]),
        answer=Case(When(request__isnull=False, then=Value("requested")), default=latest),
    )


def still_to_approve(grades: QuerySet[Any]) -> QuerySet[Any]:
    """Narrow the grades of `with_approval_status` to those whose student has something to approve
    and waits for no answer."""
    pending = grades.filter(answer__in=["silent", "answered"]).exclude(EMPTY_GRADE)
    return pending.filter(student__status=Student.Status.ACTIVE)


def unanswered(term: Term) -> QuerySet[Response]:
    """The requests for a change that wait for a coordinator, oldest first."""
    return term.responses.filter(approved=False, answer="").order_by("pk")
