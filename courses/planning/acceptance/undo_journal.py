"""What accepting a plan did to the term's rows, kept so that it can be undone."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from django.core import serializers
from django.db.models import Q

from courses import models
from courses.models.fields import slot_fields
from courses.models.times_and_breaks import Clock


@dataclass
class Journal:
    """The rows that a plan made, changed and withdrew, by row number. It is stored as JSON. One
    that an earlier release wrote lacks `results` and the fields after it."""

    originals: str
    """The offerings that were changed or withdrawn, as Django serialises them: with their row
    numbers, uids, pins and links. No student had one locked, or no plan would have touched it."""
    withdrawn: list[str] = field(default_factory=list)
    """The uids of those originals that were deleted."""
    budget: list[int] = field(default_factory=list)
    """The term's budget before and after, if it had to be raised."""
    offerings: list[int] = field(default_factory=list)
    """The offerings that were made. `cohorts` and `placeholders` list what was made too."""
    cohorts: list[int] = field(default_factory=list)
    placeholders: list[int] = field(default_factory=list)
    qualifications: list[tuple[int, int]] = field(default_factory=list)
    """The (professor, discipline) pairs that were added for professors named for a class."""
    last_offering: int = 0
    """The newest offering before the plan. An earlier release wrote it in place of `twins`."""
    results: str = ""
    """The rows that were made or changed, as the plan left them. They show any later edit."""
    week: dict[str, Any] | None = None
    """The term's week at the time, which numbers the slots of all these rows."""
    names: dict[str, str] = field(default_factory=dict)
    """The originals' names, by uid. A message needs them once a cohort or a discipline is gone."""
    twins: list[int] = field(default_factory=list)
    """The offerings that already repeated an original: see `twins_of`."""

    @property
    def clock(self) -> Clock | None:
        return Clock.from_json(self.week) if self.week else None

    def record_results(self, term_id: int, clock: Clock) -> None:
        """Note the term as the plan has left it."""
        self.week = clock.to_json()
        originals = [one.object for one in self.rows(self.originals, clock)]
        changed = [row.pk for row in originals if row.uid not in self.withdrawn]
        rows = [
            *models.Offering.objects.filter(pk__in=[*self.offerings, *changed]),
            *models.Cohort.objects.filter(pk__in=self.cohorts),
            *models.Professor.objects.filter(pk__in=self.placeholders),
            *models.Contract.objects.filter(term=term_id, professor__in=self.placeholders),
        ]
        self.results = serializers.serialize("json", rows)
        self.twins = [twin.pk for twin in twins_of(originals)]

    def rows(self, serialised: str, clock: Clock) -> list[Any]:
        """The `originals` or the `results`, with their slots moved to the same times of `clock`."""
        then = self.clock or clock
        found = list(serializers.deserialize("json", serialised))
        for row in (one.object for one in found):
            for name in slot_fields(row):
                setattr(row, name, clock.carry_field(name, getattr(row, name), then))
        return found


def twins_of(originals: Iterable[models.Offering]) -> list[models.Offering]:
    """The other offerings that give an original's discipline to its cohort and subgroup."""
    originals, found = list(originals), list[models.Offering]()
    others = models.Offering.objects.exclude(uid__in=[row.uid for row in originals])
    for row in originals:
        alike = others.filter(discipline=row.discipline_id, subgroup=row.subgroup)
        found += alike.filter(Q(cohort=row.cohort_id) | Q(joint_cohorts=row.cohort_id))
    return found
