"""Reminding students to approve their grades, and professors to send their availability."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Q, QuerySet
from django.urls import reverse
from django.utils import timezone
from django.utils.formats import date_format
from django.utils.translation import gettext as _

from courses.accounts.permissions import Access
from courses.db.revisions_and_locks import take_turn
from courses.enrolment import approvals
from courses.errors import RefusedError
from courses.models import Letter, Professor, State, Student, Term
from courses.notifications import outbox
from courses.records import availability_deadline
from courses.versions.storing import published_version

_QUIET = timedelta(hours=24)
"""Nobody gets the same reminder twice in this time, however many coordinators click."""


@dataclass
class Reminder:
    """One kind of reminder, for the people of one user's courses."""

    term: Term
    kind: Letter.Kind
    role: str
    """The field of a `Letter` that names its person."""
    late: QuerySet[Any]
    """The people who have yet to do what the reminder asks."""
    obstacle: str
    """Why nobody can do that now, or "" if they can."""
    write: Callable[[Term, str], tuple[str, str]]
    """Gives the letter's subject and body, for the term and the site's address."""

    @property
    def _reachable(self) -> QuerySet[Any]:
        """The late people who have an address, and the account that they need in order to act."""
        return outbox.reachable(self.late.exclude(user=None))

    @cached_property
    def recipients(self) -> list[int]:
        recent = Q(state=State.QUEUED) | Q(state=State.DONE, at__gt=timezone.now() - _QUIET)
        reminded = self.term.letters.filter(recent, kind=self.kind).values(self.role)
        return list(self._reachable.exclude(pk__in=reminded).values_list("pk", flat=True))

    @cached_property
    def counts(self) -> dict[str, int]:
        late, reachable = self.late.count(), self._reachable.count()
        return {
            "late": late,
            "unreachable": late - reachable,
            "reminded": reachable - len(self.recipients),
        }

    @transaction.atomic
    def send(self, site: str) -> int:
        """Queue the letters, and return how many there are."""
        if not settings.SENDS_MAIL:
            raise RefusedError(_("E-mail is not set up, so nothing was sent."))
        if self.obstacle:
            raise RefusedError(self.obstacle)
        take_turn()  # a double click must not queue anyone twice
        with outbox.in_the_colleges_language():
            subject, body = self.write(self.term, site)
        written = (
            Letter(subject=subject, body=body, **{f"{self.role}_id": pk}) for pk in self.recipients
        )
        return outbox.post(self.term, self.kind, written)


def to_approve(term: Term, access: Access) -> Reminder:
    """The reminder for students who have a grade to approve, and wait for no answer."""
    version, late = published_version(term), Student.objects.none()
    if version:
        grades = approvals.with_approval_status(access.grades(version), term)
        late = Student.objects.filter(pk__in=approvals.still_to_approve(grades).values("student"))
    obstacle = "" if version else _("Students approve their grades once a timetable is published.")
    return Reminder(term, Letter.Kind.APPROVAL, "student", late, obstacle, _approval_letter)


def _approval_letter(term: Term, site: str) -> tuple[str, str]:
    values = {"term": term, "link": site + reverse("my-week")}
    body = _(
        "Your grade for %(term)s is published, and you have not approved it yet.\n\n"
        "Approve it, or ask for a change: %(link)s\n"
    )
    return _("%(term)s: please approve your grade") % values, body % values


def to_send_availability(term: Term, access: Access) -> Reminder:
    """The reminder for the term's professors who can teach one of the user's disciplines."""
    silent = term.contracts.filter(answered_at=None).values("professor")
    late = Professor.objects.filter(pk__in=silent, placeholder=False)
    if not access.has_all_courses:
        late = late.filter(pk__in=access.courses.values("disciplines__professors"))
    obstacle = ""
    if not availability_deadline.is_open(term):
        obstacle = _("Professors can send their availability only while its deadline is open.")
    return Reminder(
        term, Letter.Kind.AVAILABILITY, "professor", late, obstacle, _availability_letter
    )


def _availability_letter(term: Term, site: str) -> tuple[str, str]:
    assert term.availability_deadline is not None
    values = {
        "term": term,
        "day": date_format(term.availability_deadline, "SHORT_DATE_FORMAT"),
        "link": site + reverse("my-availability"),
    }
    body = _(
        "The timetable of %(term)s is being planned, and your availability has not arrived.\n\n"
        "Mark when you can teach, up to %(day)s: %(link)s\n"
    )
    return _("%(term)s: please send your availability by %(day)s") % values, body % values
