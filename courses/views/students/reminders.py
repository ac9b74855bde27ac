"""Reminders by e-mail, and what became of the term's mail."""

from django.conf import settings
from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from courses import models
from courses.accounts.invitations import public_address
from courses.accounts.permissions import Request, planners
from courses.jobs import queues
from courses.notifications import outbox, sending
from courses.notifications.reminders import Reminder, to_approve, to_send_availability
from courses.views.form_pages import showing_refusal

_FAILURES_SHOWN = 50


@planners
def reminders(request: Request) -> HttpResponse:
    """Show the page, or do a button's action: a kind of reminder, or "again" for what failed."""
    term, access = request.term, request.access
    both = to_approve(term, access), to_send_availability(term, access)
    kinds = {str(one.kind): one for one in both}
    if request.method == "POST":
        with showing_refusal(request):
            _send(request, kinds)
        return redirect(request.path)
    mail = outbox.visible(term, access)
    failures = mail.filter(state=models.State.FAILED).order_by("failure", "pk")
    context = {
        **kinds,
        "sends_mail": settings.SENDS_MAIL,
        "obstacle": queues.obstacle(sending.QUEUE),
        "states": dict(mail.values_list("state").annotate(Count("pk"))),
        "failures": failures.select_related("student__user", "professor__user")[:_FAILURES_SHOWN],
    }
    return render(request, "students/reminders.html", context)


def _send(request: Request, kinds: dict[str, Reminder]) -> None:
    action, count = request.POST.get("action", ""), 0
    if action in kinds:
        count = kinds[action].send(public_address(request))
    elif action == "again" and settings.SENDS_MAIL:
        count = outbox.send_again(outbox.visible(request.term, request.access))
    text = ngettext("%(count)s e-mail is on its way.", "%(count)s e-mails are on their way.", count)
    outcome = text % {"count": count} if count else _("There was nobody to write to.")
    messages.success(request, outcome)
