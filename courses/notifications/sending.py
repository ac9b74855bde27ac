"""Sending e-mail through the queue: invitations, and the letters of `outbox.py`.

Each delivery is recorded, so a job that is cut short goes on from where it stopped, and another
click sends only what is missing.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import timedelta
from smtplib import SMTPDataError, SMTPRecipientsRefused
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone, translation
from django.utils.translation import gettext as _

from courses.accounts.invitations import invited, one_time_link
from courses.db import bulk
from courses.db.revisions_and_locks import take_turn
from courses.jobs import queues
from courses.jobs.runner import Runner
from courses.models import Delivery, Mailing, State, User
from courses.models.runs import Sending

QUEUE = "mail"
"""Mail has a queue of its own, since a server that limits its rate makes a mailing take hours."""
_ABOUT_ONE_MESSAGE = (SMTPRecipientsRefused, SMTPDataError, ValueError)


def still_to_mail() -> QuerySet[User]:
    """The invited accounts that were never sent a link, or whose link failed or has expired."""
    valid_since = timezone.now() - timedelta(seconds=settings.PASSWORD_RESET_TIMEOUT)
    served = Q(state=State.QUEUED) | Q(state=State.DONE, at__gt=valid_since)
    return invited().exclude(email="").exclude(delivery__in=Delivery.objects.filter(served))


def start(site: str, among: Iterable[int] | None = None) -> None:
    """Queue an invitation for everyone who is still to be mailed. Its link begins with `site`.

    `among` limits them to the accounts that a job of the first release lists.
    """
    with transaction.atomic():
        take_turn()  # a double click must not queue anyone twice
        users = list(still_to_mail().values_list("pk", flat=True))
        if among is not None:
            users = sorted(set(users).intersection(among))
        mailing = Mailing.objects.create(site=site, language=translation.get_language())
        for batch in bulk.batches(users):
            Delivery.objects.filter(user__in=batch).delete()
            Delivery.objects.bulk_create(Delivery(user_id=pk, mailing=mailing) for pk in batch)
    MailingRunner(mailing).enqueue()


class MailingRunner(Runner[Mailing]):
    kind, queue, rows = "mailing", QUEUE, Mailing.objects.all()
    entry_prefix = "mail-"
    """What starts the id of a mailing's entry. After an upgrade a mailing can also wait in the
    files queue, under its bare uid. RQ fails when two workers finish entries that have one id, so
    this queue's are named apart."""

    def work(self) -> None:
        """Send what is left. If the worker is asked to stop, the rest waits for the next one."""
        connection, state = get_connection(), State.DONE
        try:
            with translation.override(self.job.language):
                for message, row, once_sent in _unsent(self.job):
                    if queues.shutdown.is_announced():
                        state = State.QUEUED
                        break
                    _deliver(message, row, connection, **once_sent)
        finally:
            _hang_up(connection)
        self.row.update(state=state)

    def fail(self, error: Exception) -> None:
        for messages in (self.job.deliveries.all(), self.job.letters.all()):
            _record_failure(messages.filter(state=State.QUEUED), Sending.Failure.SERVER, error)
        self.row.update(state=State.DONE)

    def salvage(self) -> None:
        """Queue the mailing again, so that it goes on with the messages that are left."""
        self.row.filter(state=State.RUNNING).update(state=State.QUEUED)


def _unsent(mailing: Mailing) -> Iterator[tuple[EmailMessage, QuerySet[Any], dict[str, str]]]:
    """Each message, its row, and what else changes in the row once it is sent. They are read one
    at a time, so that each goes to the address that the person has by then."""
    invitations = mailing.deliveries.filter(state=State.QUEUED).order_by("pk")
    letters = mailing.letters.filter(state=State.QUEUED).order_by("pk")
    while delivery := invitations.select_related("user").first():
        yield _invitation(delivery.user, mailing.site), invitations.filter(pk=delivery.pk), {}
    while letter := letters.select_related("student__user", "professor__user").first():
        message = EmailMessage(letter.subject, letter.body, to=[letter.address])
        yield message, letters.filter(pk=letter.pk), {"body": ""}


def _invitation(user: User, site: str) -> EmailMessage:
    body = _(
        "Your account for the class timetable is ready.\n\nUser name: %(username)s\n"
        "Choose your password here, within seven days: %(link)s\n"
    ) % {"username": user.username, "link": one_time_link(site, user)}
    return EmailMessage(_("Your access to the class timetable"), body, to=[user.email])


def _deliver(message: EmailMessage, row: QuerySet[Any], connection: Any, **once_sent: str) -> None:
    """Send a message, and record in its `row` how that went.

    Servers hang up after so many messages, so a failure gets one more try on a new connection.
    One that is not about this message then ends the mailing.
    """

    def attempt() -> None:
        if not message.recipients():
            raise ValueError("The address was removed while the message waited.")
        connection.open()
        connection.send_messages([message])

    try:
        try:
            attempt()
        except OSError:
            _hang_up(connection)
            attempt()
    except _ABOUT_ONE_MESSAGE as error:
        _record_failure(row, Sending.Failure.ADDRESS, error)
    else:
        row.update(state=State.DONE, at=timezone.now(), **once_sent)


def _hang_up(connection: Any) -> None:
    with suppress(OSError):
        connection.close()


def _record_failure(deliveries: QuerySet[Any], failure: str, error: Exception) -> None:
    """Mark messages as failed. Only the reply's code is kept: its text may quote anything."""
    codes = [code for code, _text in getattr(error, "recipients", {}).values()]
    code = codes[0] if codes else getattr(error, "smtp_code", 0)
    deliveries.update(
        state=State.FAILED, at=timezone.now(), failure=failure, reply=code if code > 0 else None
    )
