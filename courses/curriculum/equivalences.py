"""Equivalence classes among the stored disciplines, and who may join them."""

from collections.abc import Iterable, Mapping
from typing import Any

from django.utils.translation import gettext as _

from courses.accounts.permissions import Access
from courses.db import bulk
from courses.models import Discipline
from solver.model import CoveredClasses, EquivalenceClasses


class Equivalences(EquivalenceClasses[Any]):
    """The equivalence classes of the stored disciplines by row number, or those of `links`."""

    def __init__(self, links: Mapping[Any, Iterable[Any]] | None = None) -> None:
        super().__init__(bulk.links_of(Discipline.equivalents) if links is None else links)

    def newly_joined(self, keys: set[Any]) -> set[Any]:
        """The keys that making these equivalent would join: all, or none if they are one class."""
        return keys if keys - self.merged(list(keys)[:1]) else set()


class Coverage(CoveredClasses[int]):
    """What a pass in each stored discipline counts for, by row number."""

    def __init__(self) -> None:
        super().__init__(bulk.links_of(Discipline.equivalents), bulk.links_of(Discipline.replaces))


def foreign_obstacle(access: Access, chosen: Iterable[int], known: Equivalences) -> str | None:
    """Why the user may not make these equivalent. Equivalence is transitive, so a discipline of
    one's own could otherwise be the bridge between two of other people's."""
    if access.has_all_courses:
        return None
    members = Discipline.objects.filter(pk__in=known.merged(chosen))
    foreign = {d.pk: d for d in members if d.course_id and not access.owns(d.course_id)}
    return foreign_text(foreign.values()) if known.newly_joined(set(foreign)) else None


def foreign_replacement_text(counting: Iterable[object], replaced: Iterable[object]) -> str:
    """The error for a one-way equivalence that would link other courses' disciplines: what one's
    own discipline counts for, its equivalents count for too."""
    return _(
        "This would make %(counting)s count for %(replaced)s, which are all other courses' "
        "disciplines. Ask the administrator."
    ) % {"counting": ", ".join(map(str, counting)), "replaced": ", ".join(map(str, replaced))}


def foreign_text(disciplines: Iterable[object]) -> str:
    return _(
        "This would make other courses' disciplines equivalent to each other: %(names)s. Choose "
        "only one of them, or ask the administrator."
    ) % {"names": ", ".join(map(str, disciplines))}
