"""Making a term, and changing its week."""

from django.db import transaction

from courses import models
from courses.db.revisions import data_changed
from courses.models.clock import Clock
from courses.models.fields import SlotsField


def create_term(term: models.Term, clock: Clock | None = None, disliked: int | None = None) -> None:
    clock = clock or Clock()
    term.save()
    disliked = clock.week.weekend if disliked is None else disliked
    models.Week.objects.create(term=term, disliked_slots=disliked, **clock.to_json())


@transaction.atomic
def set_clock(term: models.Term, clock: Clock) -> None:
    """Availability, shifts and pins follow their slots. Versions keep the week they were made
    in."""
    old = term.clock
    if clock == old:
        return
    for model in (models.Week, models.Shift, models.Offering, models.Contract, models.Enrolment):
        rows = model._default_manager.filter(term=term)
        for name in (field.name for field in model._meta.fields if isinstance(field, SlotsField)):
            by_value: dict[int, list[int]] = {}
            for pk, slots in rows.exclude(**{name: 0}).values_list("pk", name):
                by_value.setdefault(clock.carry(slots, old), []).append(pk)
            for slots, pks in by_value.items():
                rows.filter(pk__in=pks).update(**{name: slots})
    models.Week.objects.filter(term=term).update(**clock.to_json())
    data_changed(term.pk)
    term.refresh_from_db()
