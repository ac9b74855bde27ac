"""Creating accounts in bulk, and handing out their links."""

from django.conf import settings
from django.contrib import messages
from django.db.models import Count
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST
from django_htmx.http import HttpResponseClientRefresh

from courses import models
from courses.accounts import invitations, one_per_person
from courses.accounts.permissions import Request, administrators_without_term
from courses.exporting.invitations import links_workbook
from courses.exporting.sheets import download
from courses.jobs import queues
from courses.notifications import sending
from courses.operations.recovery import recover
from courses.views.form_pages import saving

_FAILURES_SHOWN = 100


@administrators_without_term
def invite(request: Request) -> HttpResponse:
    """Show the page, or do a button's action. A role's name creates that role's accounts."""
    if request.method != "POST":
        return _page(request)
    action, site = request.POST.get("action"), invitations.public_address(request)
    if action in invitations.without_account():
        with saving(request):
            count = invitations.create_accounts(models.Role(action))
        messages.success(request, _("Accounts created: %(count)s.") % {"count": count})
    elif action == "join":
        with saving(request):
            for accounts in one_per_person.split_people():
                one_per_person.join(accounts)
        messages.success(request, _("Saved."))
    elif action == "download":
        return download(links_workbook(site), _("Invitations") + ".xlsx")
    elif action == "mail" and settings.SENDS_MAIL:
        if obstacle := queues.obstacle(sending.QUEUE):
            messages.error(request, obstacle)
        else:
            sending.start(site)
    return redirect(request.path)


def _page(request: Request) -> HttpResponse:
    recover()
    deliveries = models.Delivery.objects.all()
    is_sending = deliveries.filter(state=models.State.QUEUED).exists()
    if request.htmx and not is_sending:
        return HttpResponseClientRefresh()
    failures = deliveries.filter(state=models.State.FAILED, user__in=invitations.invited())
    context = {
        **{role.value: rows.count() for role, rows in invitations.without_account().items()},
        "split_people": one_per_person.split_people(),
        "waiting": invitations.invited().count(),
        "sends_mail": settings.SENDS_MAIL,
        "without_address": invitations.invited().filter(email="").count(),
        "to_mail": sending.still_to_mail().count(),
        "deliveries": dict(deliveries.values_list("state").annotate(Count("pk"))),
        "failed": failures.count(),
        "failures": failures.select_related("user").order_by("failure", "pk")[:_FAILURES_SHOWN],
    }
    return render(request, "accounts/invitations.html", context)


@administrators_without_term
@require_POST
def new_link(request: Request, pk: int) -> HttpResponse:
    """Show a one-time link for one account, such as that of someone who lost their password."""
    user = get_object_or_404(models.User, pk=pk)
    if not request.access.may_change_account(user):
        raise Http404
    link = invitations.one_time_link(invitations.public_address(request), user)
    return render(request, "accounts/link.html", {"person": user, "link": link})
