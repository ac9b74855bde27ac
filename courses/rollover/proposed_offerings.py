"""The offerings that the next term's cohorts might need. `ClassesToOpen` chooses among them."""

from collections import defaultdict
from collections.abc import Iterator

from courses import models
from courses.curriculum.equivalences import Coverage
from courses.curriculum.offerings_from_curricula import add_offerings, due_offerings
from courses.curriculum.offerings_last_given import CohortPlace, Precedents, place_of
from courses.db import bulk
from courses.rollover.cohort_promotion import NextCohort


def propose_offerings(term: models.Term, cohorts: list[NextCohort], precedents: Precedents) -> None:
    """Give each cohort what its predecessor had, what its curriculum has for its period, and what
    its students' lists have for that period. A class that was last given jointly is joint again."""
    rows, listed = [one.row for one in cohorts if one.follows_curriculum], _listed(term, cohorts)
    repeated = list(_repeated(cohorts, precedents))
    add_offerings(term, [offering for _place, offering in repeated])
    due = due_offerings(term, rows, listed, precedents)
    joins = list(_joins(cohorts, repeated, due, precedents))
    hosts = {(offering.cohort_id, offering.discipline_id) for offering, _guest in joins}
    add_offerings(term, [one for one in due if (one.cohort_id, one.discipline_id) in hosts])
    bulk.add_links(models.Offering.joint_cohorts, ((one.pk, guest.pk) for one, guest in joins))
    add_offerings(term, due_offerings(term, rows, listed, precedents))  # less what guests attend


def _repeated(
    cohorts: list[NextCohort], precedents: Precedents
) -> Iterator[tuple[CohortPlace, models.Offering]]:
    """A copy of each predecessor's offerings, with the place of the cohort that hosted it.

    A joint class whose host has no successor goes to its first guest, if that has no students on
    record. Otherwise their needs decide.
    """
    followed = {place_of(one.predecessor) for one in cohorts if one.predecessor}
    taken_over = set()
    for one in cohorts:
        for offering in precedents.attended_by(one.predecessor) if one.predecessor else ():
            host = place_of(offering.cohort)
            if offering.cohort != one.predecessor:
                if one.size is not None or host in followed or offering in taken_over:
                    continue
                taken_over.add(offering)
            yield host, precedents.repeated(offering, one.row)


def _listed(term: models.Term, cohorts: list[NextCohort]) -> dict[int, list[models.Discipline]]:
    """By the cohort's row number: what its students' lists have for its period. Those that a hired
    professor can teach come first, since only the first of several equivalents is offered."""
    wholes = models.Discipline.objects.filter(load__gt=0, part_of=None).prefetch_related("parts")
    known = wholes.in_bulk()
    hired = term.contracts.filter(professor__placeholder=False)
    staffed = set(hired.values_list("professor__qualifications", flat=True))
    return {
        one.row.pk: [
            known[pk]
            for pk in sorted(one.listed & known.keys(), key=lambda pk: (pk not in staffed, pk))
            if known[pk].period == one.row.period
        ]
        for one in cohorts
    }


def _joins(
    cohorts: list[NextCohort],
    repeated: list[tuple[CohortPlace, models.Offering]],
    due: list[models.Offering],
    precedents: Precedents,
) -> Iterator[tuple[models.Offering, models.Cohort]]:
    """Each new offering that is to be joint, with a guest of it. A cohort is a guest where its
    predecessor was, and where it is due a discipline that its place last had as a guest."""
    places = {one.row.pk: place_of(one.predecessor or one.row) for one in cohorts}
    hosted = [*((places[one.cohort_id], one) for one in due), *repeated]
    offered = {(place, one.discipline_id, one.subgroup): one for place, one in hosted}
    coverage = Coverage()
    lacking: dict[int, set[int]] = defaultdict(set)
    for offering in due:
        lacking[offering.cohort_id] |= coverage.classes_of([offering.discipline_id])
    for one in cohorts:
        for earlier in precedents.cohorts_at(places[one.row.pk]):
            attended = precedents.attended_by(earlier)
            for old in attended:
                is_due = lacking[one.row.pk] & coverage.covered_by([old.discipline_id])
                host = offered.get((place_of(old.cohort), old.discipline_id, old.subgroup))
                is_wanted = old.cohort != earlier and (is_due or earlier == one.predecessor)
                if is_wanted and host and host.cohort != one.row:
                    yield host, one.row
            lacking[one.row.pk] -= coverage.covered_by(old.discipline_id for old in attended)
