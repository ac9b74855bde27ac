"""Deleting a record: what goes with it, and what stands in the way."""

from collections import Counter
from typing import Any, NamedTuple

from django.contrib.admin.utils import NestedObjects
from django.db import router
from django.db.models import Count, Model
from django.utils.translation import gettext as _

from courses import models
from courses.accounts import privacy
from courses.db.changes import changes_of
from courses.db.revisions import data_changed


class Dependants(NamedTuple):
    """The records that depend on one, as the name of each kind and how many there are."""

    going: list[tuple[str, int]]
    """These would be deleted with it."""
    blocking: list[tuple[str, int]]
    """While there is any of these, it cannot be deleted."""


def dependants(record: Model) -> Dependants:
    # The collector behind the delete page of Django's admin. It is not documented.
    collector: Any = NestedObjects(router.db_for_write(type(record)))
    collector.collect([record])
    going: Counter[str] = Counter()
    for model, rows in collector.model_objs.items():
        if model._meta.auto_created:
            going[_("links to other records, such as qualifications and requisites")] += len(rows)
        elif _is_known_to_users(model):
            going[str(model._meta.verbose_name_plural)] += len(set(rows) - {record})
    blocking = Counter(str(row._meta.verbose_name_plural) for row in collector.protected)
    if isinstance(record, models.Term):
        blocking[_("published timetables")] = record.versions.published().count()
    return Dependants(going=_present(going), blocking=_present(blocking))


def _is_known_to_users(model: type[Model]) -> bool:
    """The models that users meet are those that were given a name to translate."""
    return "verbose_name_plural" in model._meta.original_attrs


def _present(counts: Counter[str]) -> list[tuple[str, int]]:
    return sorted((kind, count) for kind, count in counts.items() if count)


def delete_record(record: Model) -> None:
    """Delete a record that nothing blocks, and its log of changes."""
    if isinstance(record, models.Student | models.Professor):
        privacy.delete_person(record)
        return
    changes_of(record).delete()
    record.delete()
    if isinstance(record, models.Discipline):
        _settle_alternatives()
    if isinstance(record, models.Curriculum):  # no signal watches curricula
        data_changed()


def _settle_alternatives() -> None:
    """A choice of prerequisites with one option left is a plain prerequisite."""
    alternatives = models.AlternativePrerequisite.objects.annotate(size=Count("options"))
    for alternative in alternatives.filter(size__lt=2):
        alternative.discipline.prerequisites.add(*alternative.options.all())
        alternative.delete()
