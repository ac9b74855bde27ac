"""Prerequisites among the stored disciplines: their alternatives, and the cycles that they form."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping

from django.utils.translation import gettext as _

from courses.db import bulk
from courses.models import AlternativePrerequisite, Discipline
from solver.model import deadlocks, prerequisite_cycle


def cycle_text(names: list[str]) -> str:
    cycle = " → ".join([*names, names[0]])
    return _("These prerequisites would form a cycle: %(names)s.") % {"names": cycle}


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
