"""How each class was last given, so that a new offering starts from that and not from nothing.

With one intake a year each period runs every other term, so the term before is not enough.
"""

from collections import defaultdict
from copy import copy
from typing import NamedTuple

from courses import models
from courses.db import bulk
from courses.db.term_order import latest_term_first, terms_before
from courses.models.fields import new_token

_SHAPE = ("subgroup", "capacity", "professor_count", "regime", "lessons", "room_type", "room_id")
"""The fields that an offering passes on to another cohort's. Its times would not suit that one."""


class CohortPlace(NamedTuple):
    """A cohort's position in its course, which other cohorts held in other terms."""

    course: int
    period: int
    group: str


def place_of(cohort: models.Cohort) -> CohortPlace:
    return CohortPlace(cohort.course_id, cohort.period, cohort.group)


class Precedents:
    """The offerings of a term and of the terms before it. Every list has the latest first."""

    def __init__(self, term: models.Term, source: models.Term | None = None) -> None:
        """Read the offerings. A term that is being made from a `source` looks back from that."""
        self._term, latest = term, source or term
        terms = [latest, *terms_before(latest)]
        self._clocks = {one.pk: one.clock for one in (term, *terms)}
        rows = models.Cohort.objects.filter(term__in=terms).select_related("course", "shift")
        cohorts = {cohort.pk: cohort for cohort in rows}
        guests = bulk.links_of(models.Offering.joint_cohorts, term__in=terms)
        self._attended: dict[models.Cohort, list[models.Offering]] = defaultdict(list)
        self._by_discipline: dict[int, list[models.Offering]] = defaultdict(list)
        offerings = models.Offering.objects.filter(term__in=terms)
        for offering in offerings.order_by(latest_term_first(), "pk"):
            offering.cohort = cohorts[offering.cohort_id]
            self._by_discipline[offering.discipline_id].append(offering)
            for pk in (offering.cohort_id, *guests.get(offering.pk, ())):
                self._attended[cohorts[pk]].append(offering)
        self._cohorts: dict[tuple[int, int], list[models.Cohort]] = defaultdict(list)
        for cohort in self._attended:
            self._cohorts[cohort.course_id, cohort.period].append(cohort)

    def cohorts_of(self, course: int, period: int) -> list[models.Cohort]:
        """The cohorts of a period that had any class."""
        return self._cohorts.get((course, period), [])

    def cohorts_at(self, place: CohortPlace) -> list[models.Cohort]:
        cohorts = self.cohorts_of(place.course, place.period)
        return [cohort for cohort in cohorts if cohort.group == place.group]

    def attended_by(self, cohort: models.Cohort) -> list[models.Offering]:
        """A cohort's own offerings, and the joint classes in which it was a guest."""
        return self._attended.get(cohort, [])

    def classes_beside(self, cohort: models.Cohort) -> dict[models.Cohort, int]:
        """How many classes each cohort of that one's course and term attended."""
        return {
            one: len(attended)
            for one, attended in self._attended.items()
            if (one.term_id, one.course_id) == (cohort.term_id, cohort.course_id)
        }

    def repeated(self, offering: models.Offering, cohort: models.Cohort) -> models.Offering:
        """An unsaved copy of an offering, for the cohort that now has its cohort's place. The row
        is copied whole, so a new field goes along by itself. Pins stay behind."""
        row = copy(offering)
        row.pk, row.uid, row.term, row.cohort = None, new_token(), self._term, cohort
        if row.pinned_slots:  # a half that is pinned by itself is a rule, as for a first module
            row.pinned_half = None
        row.pinned_slots, row.pinned_professor = 0, None
        then, now = self._clocks[offering.term_id], self._clocks[self._term.pk]
        row.closed_slots = now.carry_closed(offering.closed_slots, then)
        return row

    def offerings_of(
        self, discipline: models.Discipline, cohort: models.Cohort
    ) -> list[models.Offering]:
        """Unsaved offerings of a discipline for a cohort, one for each subgroup.

        They are as it was last given in this cohort's place. Failing that, they have the shape
        that it had in another group of the period, or anywhere if that shape was unusual.
        """
        given, place = self._by_discipline.get(discipline.pk, []), place_of(cohort)
        if here := [one for one in given if place_of(one.cohort) == place]:
            rows = [self.repeated(one, cohort) for one in _of_the_latest_cohort(here)]
        else:
            in_the_period = [one for one in given if place_of(one.cohort)[:2] == place[:2]]
            unusual = list(filter(_is_unusual, _of_the_latest_cohort(given)))
            patterns = _of_the_latest_cohort(in_the_period) or unusual or [models.Offering()]
            shapes = ({name: getattr(one, name) for name in _SHAPE} for one in patterns)
            rows = [models.Offering(term=self._term, cohort=cohort, **shape) for shape in shapes]
        for row in rows:
            row.discipline = discipline
        return rows


def _of_the_latest_cohort(offerings: list[models.Offering]) -> list[models.Offering]:
    return [one for one in offerings if one.cohort_id == offerings[0].cohort_id]


def _is_unusual(offering: models.Offering) -> bool:
    return bool(offering.subgroup or offering.regime or offering.professor_count > 1)
