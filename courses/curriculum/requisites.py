"""Prerequisite cycles and equivalence classes among the stored disciplines."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from functools import cache
from itertools import chain
from typing import Any, TypeVar

from django.utils.translation import gettext as _

from courses.accounts.access import Access
from courses.db import bulk
from courses.models import AlternativePrerequisite, Discipline
from solver.model import EquivalenceClasses, prerequisite_cycle

Node = TypeVar("Node")


def cycle_text(names: list[str]) -> str:
    cycle = " → ".join([*names, names[0]])
    return _("These prerequisites would form a cycle: %(names)s.") % {"names": cycle}


def deadlocks(needs: Mapping[Node, Iterable[Collection[Node]]]) -> dict[Node, list[Node]]:
    """The disciplines that nobody could ever start, each with those that it waits for. Each of a
    discipline's `needs` is met by any one of its members, so a circle with a way out is none."""
    unmet = {key: list(entries) for key, entries in needs.items()}
    while True:
        still = {
            key: [options for options in entries if all(unmet.get(other) for other in options)]
            for key, entries in unmet.items()
            if entries
        }
        if still == unmet:
            return {key: list(chain(*entries)) for key, entries in unmet.items()}
        unmet = still


def cycle_through(discipline: Discipline, needs: Iterable[Collection[Discipline]]) -> list[str]:
    """The names along the cycle that these prerequisites would close, if any. Each of the `needs`
    is a plain prerequisite alone, or the options of which one will do."""
    graph: dict[int, list[Collection[int]]] = defaultdict(list)
    for pk, prerequisites in bulk.links_of(Discipline.prerequisites).items():
        graph[pk] += ([other] for other in prerequisites)
    for pk, alternatives in alternatives_by_discipline().items():
        graph[pk] += alternatives
    graph[discipline.pk] = [[row.pk for row in options] for options in needs]
    cycle = prerequisite_cycle(deadlocks(graph), discipline.pk)
    names = dict(Discipline.objects.filter(pk__in=cycle).values_list("pk", "name"))
    return [names[pk] for pk in cycle]


class Equivalences(EquivalenceClasses[Any]):
    """The equivalence classes of the stored disciplines by row number, or those of `links`."""

    def __init__(self, links: Mapping[Any, Iterable[Any]] | None = None) -> None:
        super().__init__(bulk.links_of(Discipline.equivalents) if links is None else links)

    def newly_joined(self, keys: set[Node]) -> set[Node]:
        """The keys that making these equivalent would join: all, or none if they are one class."""
        return keys if keys - self.merged(list(keys)[:1]) else set()


class Coverage:
    """What a pass counts for, as `Problem.covers` has it, but by row number: the discipline's
    equivalence class, and those that any member of that class replaces."""

    def __init__(self) -> None:
        self.equivalences = Equivalences()
        self._class_of = cache(lambda pk: min(self.equivalences.merged([pk])))
        self._replaced: dict[int, set[int]] = defaultdict(set)
        for pk, replaced in bulk.links_of(Discipline.replaces).items():
            self._replaced[self._class_of(pk)] |= self.classes_of(replaced)

    def classes_of(self, disciplines: Iterable[int]) -> set[int]:
        """The equivalence classes of these disciplines, each named by its least row number."""
        return set(map(self._class_of, disciplines))

    def covered_by(self, disciplines: Iterable[int]) -> set[int]:
        classes = self.classes_of(disciplines)
        return classes.union(*(self._replaced[one] for one in classes & self._replaced.keys()))


def alternatives_by_discipline() -> dict[int, list[frozenset[int]]]:
    """Each discipline's "one of these" prerequisites, less those whose options were all deleted."""
    options = bulk.links_of(AlternativePrerequisite.options)
    found = defaultdict(list)
    for pk, discipline in AlternativePrerequisite.objects.values_list("pk", "discipline"):
        if pk in options:
            found[discipline].append(frozenset(options[pk]))
    return dict(found)


def set_alternatives(alternatives: Mapping[int, Iterable[Iterable[int]]]) -> None:
    """Replace these disciplines' "one of these" prerequisites. The caller renews the revisions."""
    for batch in bulk.batches(alternatives):
        AlternativePrerequisite.objects.filter(discipline__in=batch).delete()
    wanted = [(pk, options) for pk, entries in alternatives.items() for options in entries]
    rows = AlternativePrerequisite.objects.bulk_create(
        (AlternativePrerequisite(discipline_id=pk) for pk, _options in wanted), bulk.BATCH
    )
    links = {row.pk: options for row, (_pk, options) in zip(rows, wanted, strict=True)}
    bulk.set_links(AlternativePrerequisite.options, links)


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
