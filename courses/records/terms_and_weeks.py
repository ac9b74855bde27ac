"""Making a term, and changing its week."""

from collections import defaultdict
from typing import Any

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from courses import models
from courses.db.revisions_and_locks import data_changed
from courses.models.fields import slot_fields
from courses.models.times_and_breaks import Clock
from solver.model import DEFAULT_WEIGHTS

_HOLDING_SLOTS = (
    models.Week,
    models.Shift,
    models.RoomUse,
    models.Offering,
    models.Contract,
    models.Enrolment,
)


def create_term(term: models.Term, clock: Clock | None = None, disliked: int | None = None) -> None:
    """Save a new term with its week. By default that is the usual evening, and the disliked slots
    are the weekend's."""
    clock = clock or Clock()
    term.save()
    disliked = clock.week.weekend if disliked is None else disliked
    models.Week.objects.create(term=term, disliked_slots=disliked, **clock.to_json())


def opening_warning(term: models.Term, clock: Clock) -> str | None:
    """A warning if this week opens new weekday times to cohorts with no shift. A morning that was
    added for Saturday's sake would otherwise put evening cohorts into weekday mornings."""
    added, cohorts = clock.weekday_shifts_added_to(term.clock), term.cohorts.filter(shift=None)
    if not added or not cohorts.exists():
        return None
    return _(
        "The new times %(times)s would be open on weekdays to every cohort that has no shift "
        "(%(count)s). If they are for Saturday only, give “Sat” as their day. If they are for "
        "other cohorts, give each cohort a shift."
    ) % {"times": ", ".join(added), "count": cohorts.count()}


def weights_under(term: models.Term, clock: Clock) -> dict[str, int]:
    """The comfort weights that a term has once it is given this week. Marking its first shift
    makes long waits count: see `Term.ignores_long_waits`."""
    if clock.shift_starts and not term.clock.shift_starts:
        return {"long_waits": DEFAULT_WEIGHTS.long_waits, **term.comfort_weights}
    return term.comfort_weights


@transaction.atomic
def set_clock(term: models.Term, clock: Clock) -> None:
    """Change a term's days and times. Availability, shifts and pins follow their clock times, and
    versions keep the week that they were made in."""
    old = term.clock
    if clock.to_json() == old.to_json():
        return
    for model in _HOLDING_SLOTS:
        for name in slot_fields(model):
            _carry_slots(model._default_manager.filter(term=term), name, old, clock)
    models.Week.objects.filter(term=term).update(**clock.to_json())
    if (weights := weights_under(term, clock)) != term.comfort_weights:
        models.Term.objects.filter(pk=term.pk).update(comfort_weights=weights)
    data_changed(term.pk)
    term.refresh_from_db()


def _carry_slots(rows: QuerySet[Any], column: str, old: Clock, new: Clock) -> None:
    """Move a column's slots to the new week. Rows with the same result are written together."""
    by_slots = defaultdict(list)
    for pk, slots in rows.exclude(**{column: 0}).values_list("pk", column):
        by_slots[new.carry_field(column, slots, old)].append(pk)
    for slots, pks in by_slots.items():
        rows.filter(pk__in=pks).update(**{column: slots})
