"""Equivalences suggested from equal names."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from courses import models
from courses.accounts.access import Request, planners
from courses.curriculum.requisites import Equivalences, foreign_obstacle
from courses.db.parameters import whole_numbers
from courses.db.revisions import take_turn
from courses.db.text_search import search

_GROUPS_PER_PAGE = 15


@planners
def equivalences(request: Request) -> HttpResponse:
    if request.method == "POST":
        _confirm(request)
        return redirect(request.get_full_path())
    known, words = Equivalences(), request.GET.get("q", "")
    mine = search(request.access.own(models.Discipline.objects.all()), ("name",), words)
    wanted = set(mine.values_list("pk", flat=True))
    offered = set(request.term.offerings.values_list("discipline", flat=True))
    groups = sorted(
        (g for g in known.suggestions() if wanted.intersection(g)), key=offered.isdisjoint
    )
    page = Paginator(groups, _GROUPS_PER_PAGE).get_page(request.GET.get("page"))
    rows = models.Discipline.objects.select_related("course").in_bulk(
        known.merged(pk for g in page for pk in g)
    )

    def members(group: list[int]) -> list[dict[str, object]]:
        lead = rows[min(group, key=lambda pk: pk not in offered)]
        ticked: list[int] = []
        for pk in (pk for pk in group if rows[pk].load == lead.load):
            if not foreign_obstacle(request.access, [*ticked, pk], known):
                ticked.append(pk)
        return [
            {
                "discipline": rows[pk],
                "offered": pk in offered,
                "ticked": pk in ticked,
                "brings": [rows[other] for other in sorted(known.merged([pk]) - {pk})],
            }
            for pk in group
        ]

    return render(
        request,
        "planning/equivalences.html",
        {"page": page, "groups": map(members, page), "words": words},
    )


@transaction.atomic
def _confirm(request: Request) -> None:
    take_turn()
    chosen = list(
        models.Discipline.objects.filter(pk__in=whole_numbers(request.POST.getlist("discipline")))
    )
    if len(chosen) < 2:
        messages.error(request, _("Tick at least two disciplines."))
        return
    lead = next((d for d in chosen if request.access.owns(d.course_id)), None)
    if lead is None:
        raise PermissionDenied
    if obstacle := foreign_obstacle(request.access, (d.pk for d in chosen), Equivalences()):
        messages.error(request, obstacle)
        return
    others = [discipline for discipline in chosen if discipline != lead]
    lead.equivalents.add(*others)
    change = [["equivalents", "", ", ".join(map(str, others))]]
    models.Change.objects.create(
        model="discipline", record=lead.pk, author=str(request.user), fields=change
    )
    messages.success(
        request, _("These are now equivalent: %(names)s.") % {"names": ", ".join(map(str, chosen))}
    )
