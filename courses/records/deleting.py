"""Deleting records: what goes with them, and what stands in the way."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any, NamedTuple

from django.db import router
from django.db.models import PROTECT, RESTRICT, Count, Model, ProtectedError, RestrictedError
from django.db.models.deletion import Collector
from django.utils.translation import gettext as _

from courses import models
from courses.accounts import personal_data
from courses.db.bulk import batches
from courses.db.change_log import forget_changes
from courses.db.revisions_and_locks import data_changed, renewing_once


class Dependants(NamedTuple):
    """The records that depend on others, as the name of each kind and how many there are."""

    going: list[tuple[str, int]]
    """The records that would be deleted with them."""
    blocking: list[tuple[str, int]]
    """The records that keep them from being deleted."""


def dependants(records: Sequence[Model]) -> Dependants:
    """What depends on these records of one kind. Histories and links are counted, and not read."""
    # The collector behind `QuerySet.delete`. It is not documented.
    collector: Any = Collector(router.db_for_write(type(records[0])))
    try:
        collector.collect(records)
    except (ProtectedError, RestrictedError) as error:
        blocking = Counter(str(row._meta.verbose_name_plural) for row in error.args[1])
        return Dependants(going=[], blocking=_present(blocking))
    if isinstance(records[0], models.Term):
        published = models.Version.objects.published().filter(term__in=records).count()
        if published:
            return Dependants(going=[], blocking=[(_("published timetables"), published)])
    going: Counter[str] = Counter()
    counts = [(model, len(rows.difference(records))) for model, rows in collector.data.items()]
    for model, count in counts + [(rows.model, rows.count()) for rows in collector.fast_deletes]:
        if model._meta.auto_created:
            going[_("links to other records, such as qualifications and requisites")] += count
        elif _is_known_to_users(model):
            going[str(model._meta.verbose_name_plural)] += count
    return Dependants(going=_present(going), blocking=[])


def in_use(model: type[Model]) -> dict[int, list[str]]:
    """By row number, the records that others depend on, with the names of those others' kinds."""
    found = defaultdict(list)
    relation: Any
    for relation in model._meta.related_objects:
        if relation.on_delete in (PROTECT, RESTRICT):
            others = relation.related_model
            used = others.objects.order_by().values_list(relation.field.name, flat=True)
            for pk in used.distinct():
                found[pk].append(str(others._meta.verbose_name_plural))
    return dict(found)


def _is_known_to_users(model: type[Model]) -> bool:
    """Whether users meet this model, as they do those that were given a name to translate."""
    return "verbose_name_plural" in model._meta.original_attrs


def _present(counts: Counter[str]) -> list[tuple[str, int]]:
    return sorted((kind, count) for kind, count in counts.items() if count)


def delete_records(records: Sequence[Any]) -> None:
    """Delete records of one kind that nothing blocks, and their logs of changes."""
    model = type(records[0])
    if model in (models.Student, models.Professor):
        with renewing_once():
            personal_data.delete_people(records)
        return
    for pks in batches(record.pk for record in records):
        forget_changes(model, pks)
        model.objects.filter(pk__in=pks).delete()
    if model is models.Discipline:
        _simplify_alternatives()
    if model is models.Curriculum:  # no signal watches curricula
        data_changed()


def _simplify_alternatives() -> None:
    """Turn each choice of prerequisites with one option left into a plain prerequisite."""
    alternatives = models.AlternativePrerequisite.objects.annotate(size=Count("options"))
    for alternative in alternatives.filter(size__lt=2):
        alternative.discipline.prerequisites.add(*alternative.options.all())
        alternative.delete()
