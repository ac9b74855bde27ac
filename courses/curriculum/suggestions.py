"""Equivalences that are suggested from equal names, and their confirmation."""

from collections.abc import Iterable
from typing import NamedTuple

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.utils.translation import gettext as _

from courses.accounts.access import Access
from courses.curriculum.requisites import Equivalences, foreign_obstacle
from courses.db.changes import log_addition
from courses.db.revisions import take_turn
from courses.db.text_search import search
from courses.errors import RefusedError
from courses.models import Discipline, Term


class Candidate(NamedTuple):
    """One discipline of a suggested group."""

    discipline: Discipline
    offered: bool
    ticked: bool
    is_own: bool
    brings: list[Discipline]
    """Its present equivalents, which would join the group with it."""


class Suggestions:
    """What one user is offered in one term. A group is a list of disciplines' row numbers."""

    def __init__(self, term: Term, access: Access) -> None:
        self._access = access
        self._known = Equivalences()
        self._offered = set(term.offerings.values_list("discipline", flat=True))

    def groups(self, words: str) -> list[list[int]]:
        """The groups in which one of the user's disciplines has these words in its name. Those
        with a discipline that is offered this term come first."""
        own = search(self._access.own(Discipline.objects.all()), ("name",), words)
        wanted = set(own.values_list("pk", flat=True))
        groups = [group for group in self._known.suggestions() if wanted.intersection(group)]
        return sorted(groups, key=self._offered.isdisjoint)

    def candidates(self, groups: list[list[int]]) -> list[list[Candidate]]:
        """The disciplines of each of these groups, read in one query."""
        needed = self._known.merged(pk for group in groups for pk in group)
        rows = Discipline.objects.select_related("course").in_bulk(needed)
        return [self._candidates(group, rows) for group in groups]

    def _candidates(self, group: list[int], rows: dict[int, Discipline]) -> list[Candidate]:
        ticked = self._ticked(group, rows)
        return [
            Candidate(
                rows[pk],
                offered=pk in self._offered,
                ticked=pk in ticked,
                is_own=self._access.owns(rows[pk].course_id),
                brings=[rows[other] for other in sorted(self._known.merged([pk]) - {pk})],
            )
            for pk in group
        ]

    def _ticked(self, group: list[int], rows: dict[int, Discipline]) -> list[int]:
        """Those with the load of the first offered one, as far as the user may join them."""
        lead = next((pk for pk in group if pk in self._offered), group[0])
        ticked: list[int] = []
        for pk in group:
            same_load = rows[pk].load == rows[lead].load
            if same_load and not foreign_obstacle(self._access, [*ticked, pk], self._known):
                ticked.append(pk)
        return ticked


@transaction.atomic
def confirm(access: Access, ticked: Iterable[int]) -> list[Discipline]:
    """Make these disciplines equivalent, and return them. At least one must be the user's."""
    take_turn()
    chosen = list(Discipline.objects.filter(pk__in=ticked))
    if len(chosen) < 2:
        raise RefusedError(_("Tick at least two disciplines."))
    own = [discipline for discipline in chosen if access.owns(discipline.course_id)]
    if not own:
        raise PermissionDenied
    if obstacle := foreign_obstacle(access, [row.pk for row in chosen], Equivalences()):
        raise RefusedError(obstacle)
    lead = own[0]
    others = [discipline for discipline in chosen if discipline != lead]
    lead.equivalents.add(*others)
    log_addition(lead, access.user, "equivalents", ", ".join(map(str, others)))
    return chosen
