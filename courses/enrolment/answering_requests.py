"""A coordinator's answer to a student's request, with the amendment that it may publish."""

from collections.abc import Sequence

from django.db import transaction
from django.dispatch import Signal
from django.utils.translation import gettext as _

from courses.db.revisions_and_locks import lock_term
from courses.enrolment.amending_a_published_grade import Amendment
from courses.enrolment.changing_a_grade import Step
from courses.errors import RefusedError
from courses.models import Grade, Response, User, Version
from courses.versions.storing import published_version

answering = Signal()
"""Sent inside an answer's transaction, with the `response`, the `amended` version if there is one,
and the `site`'s address."""


def published_grade(response: Response) -> Grade | None:
    """The latest published grade of the student who wrote a response."""
    version = published_version(response.term)
    return version.grades.filter(student=response.student).first() if version else None


@transaction.atomic
def answer_request(
    response: Response,
    author: User,
    text: str,
    site: str,
    steps: Sequence[Step] = (),
    seen: str = "",
) -> Version | None:
    """Answer a request, and publish what the `steps` make of the grade: both, or neither. `seen` is
    the digest of the amendment that was on the page. It returns the version, if one was made.

    The first answer to a request stays. A second, different one is refused and quoted back, so
    that what was typed is not lost.
    """
    lock_term(response.term_id)
    response.refresh_from_db()
    if response.answer == text:  # the form was sent twice
        return None
    if response.answer:
        refusal = _(
            "%(who)s has already answered this request: “%(first)s”\n"
            "Your answer was not sent: “%(typed)s”"
        )
        who = response.answered_by or _("Someone")
        raise RefusedError(refusal % {"who": who, "first": response.answer, "typed": text})
    response.answer, response.answered_by = text, author
    response.save(update_fields=["answer", "answered_by"])
    amended = _amend(response, author, steps, seen) if steps else None
    answering.send(Response, response=response, amended=amended, site=site)
    return amended


def _amend(response: Response, author: User, steps: Sequence[Step], seen: str) -> Version | None:
    grade = published_grade(response)
    amendment = Amendment(grade, steps, author) if grade else None
    if amendment is None or amendment.digest != seen:
        raise RefusedError(
            _("The grade or its seats have just changed. Check the change, and publish again.")
        )
    return amendment.publish()
