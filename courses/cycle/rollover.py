"""Make a term from the one before it."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from django.db import transaction

from courses import models
from courses.curriculum.due_offerings import add_offerings, due_offerings
from courses.curriculum.terms import create_term
from courses.cycle.entrants import update_placeholders
from courses.cycle.forecast import Forecast, forecast
from courses.cycle.intakes import Intake
from courses.cycle.opening import Opening
from courses.cycle.promotion import NextCohort, Promotion
from courses.cycle.subgroups import divide_into_subgroups, subgroups_of
from courses.cycle.vacancies import add_vacancies
from courses.db import bulk
from courses.db.revisions import take_turn
from courses.models.fields import new_token
from courses.models.plain_fields import plain_values
from courses.scheduling.loading import TermData, term_outline, with_students


@dataclass(frozen=True)
class Answers:
    """What the coordinator says of the next term."""

    intakes: Mapping[int, Intake] = field(default_factory=dict)
    """By the course's row number."""
    fewest_students: int = 1
    """A class that fewer students need is not opened."""
    opened_anyway: Collection[str] = ()
    """The keys of some of those."""
    adds_vacancies: bool = False


def roll_over(source: models.Term, term: models.Term, answers: Answers, preview: bool) -> Forecast:
    """Fill the unsaved `term` from the one before it.

    Rows are copied whole, so a new field goes along by itself. Pins, holidays and choices in grades
    stay behind. A preview is the real thing, undone.
    """
    with transaction.atomic():
        take_turn()
        promotion = Promotion(source, term, shifts=_carry_settings(source, term))
        promotion.run(answers.intakes)
        _propose_offerings(source, term, promotion.cohorts)
        proposed = term_outline(term)
        update_placeholders(term, proposed)
        data = with_students(proposed)
        copies = {one.row.pk for one in promotion.cohorts if one.is_copy}
        opening = Opening(data, answers.fewest_students, answers.opened_anyway, untouched=copies)
        closed = (row.pk for key, row in data.offerings.items() if key not in opening.sizes)
        for batch in bulk.batches(closed):
            term.offerings.filter(pk__in=batch).delete()
        if answers.adds_vacancies:
            add_vacancies(replace(data, problem=opening.problem))
        outline = term_outline(term)
        sizes = {data.offerings[key].pk: size for key, size in opening.sizes.items()}
        expected = forecast(outline, promotion, opening, sizes)
        _divide_cohorts(term, outline)
        transaction.set_rollback(preview)
    return expected


def _carry_settings(source: models.Term, term: models.Term) -> dict[int, models.Shift]:
    """The week, the rules, contracts, and professors' and rooms' availability. As in any new term,
    studying ahead has a limit, even if the source had none. Returns the copies of the shifts."""
    term.comfort_weights, term.teaching_weeks = source.comfort_weights, source.teaching_weeks
    for name, value in plain_values(source).items():
        setattr(term, name, value)
    term.periods_ahead = source.periods_ahead or 0
    create_term(term, source.clock, source.week.disliked_slots)
    contracts = list(source.contracts.all())
    for contract in contracts:
        contract.answered_at = None
    _copy(contracts, term)
    _copy(source.room_uses.all(), term)
    return _copy(source.shifts.all(), term)


def _copy(rows: Iterable[Any], term: models.Term) -> dict[int, Any]:
    """Old row number -> its copy in the new term."""
    copies = {row.pk: row for row in rows}
    for row in copies.values():
        row.pk, row.term = None, term
    if copies:
        type(row).objects.bulk_create(copies.values(), bulk.BATCH)
    return copies


def _propose_offerings(source: models.Term, term: models.Term, cohorts: list[NextCohort]) -> None:
    """All that each cohort might need: what its predecessor had, what its curriculum has for its
    period, and what its students' lists have for that period."""
    successors = {one.predecessor.pk: one.row.pk for one in cohorts if one.predecessor}
    offerings = [row for row in source.offerings.all() if row.cohort_id in successors]
    for row in offerings:
        if row.pinned_slots:  # a half that is pinned by itself is a rule, as for a first module
            row.pinned_half = None
        row.uid, row.pinned_slots, row.pinned_professor = new_token(), 0, None
        row.cohort_id = successors[row.cohort_id]
    guests = bulk.links_of(models.Offering.joint_cohorts, term=source)
    links = {
        row.pk: [successors[guest] for guest in guests.get(pk, ()) if guest in successors]
        for pk, row in _copy(offerings, term).items()
    }
    bulk.set_links(models.Offering.joint_cohorts, links)
    wholes = models.Discipline.objects.filter(load__gt=0, part_of=None).prefetch_related("parts")
    known = wholes.in_bulk()
    listed = {
        one.row.pk: [
            known[pk]
            for pk in sorted(one.listed & known.keys())
            if known[pk].period == one.row.period
        ]
        for one in cohorts
    }
    add_offerings(term, due_offerings((one.row for one in cohorts if not one.is_copy), listed))


def _divide_cohorts(term: models.Term, outline: TermData) -> None:
    """Expected entrants were divided when their placeholders were made."""
    divided = [row.pk for key, row in outline.cohorts.items() if subgroups_of(outline.problem, key)]
    if divided:
        theirs = term.enrolments.filter(cohort__in=divided).values("student")
        divide_into_subgroups(with_students(outline, pk__in=theirs, placeholder=False))
