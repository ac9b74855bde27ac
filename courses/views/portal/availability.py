"""The page on which professors send their own availability."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from courses.accounts.permissions import Request, allow
from courses.forms.people import AvailabilityForm
from courses.models import Role
from courses.records import availability_deadline
from courses.views.form_pages import saving


@allow(Role.PROFESSOR)
def my_availability(request: Request) -> HttpResponse:
    """Show and save the form. It names its `term`, since a later one may open meanwhile."""
    contracts = availability_deadline.contracts_of(request.user)
    asked = request.GET.get("term")
    contract = next((one for one in contracts if not asked or str(one.term_id) == asked), None)
    if contract is None:
        return render(request, "portal/availability.html", {"is_asked": bool(asked)})
    request.term = contract.term
    is_open = availability_deadline.is_open(contract.term)
    with saving(request):
        form = AvailabilityForm(request, contract.professor)
        if request.method == "POST" and not is_open:
            text = _("The deadline has passed. Ask the coordinator to make the change.")
            messages.error(request, text)
        elif form.commit():
            messages.success(request, _("Saved."))
            return redirect(request.get_full_path())
    others = [
        one.term for one in contracts if one != contract and availability_deadline.is_open(one.term)
    ]
    context = {"form": form, "is_open": is_open, "contract": contract, "other_terms": others}
    return render(request, "portal/availability.html", context)
