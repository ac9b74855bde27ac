"""Make a term from the one before it."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from django.db import transaction

from courses import models
from courses.curriculum.offerings_last_given import Precedents
from courses.db import bulk
from courses.db.revisions_and_locks import take_turn
from courses.models.plain_fields import plain_values
from courses.problem.term_data import TermData, term_outline, with_students
from courses.records.terms_and_weeks import create_term
from courses.rollover.classes_to_open import ClassesToOpen
from courses.rollover.cohort_promotion import Promotion
from courses.rollover.dividing_subgroups import divide_into_subgroups, subgroups_of
from courses.rollover.expected_entrants import update_placeholders
from courses.rollover.forecast import Forecast, forecast
from courses.rollover.intakes import Intake
from courses.rollover.professors_to_hire import add_vacancies
from courses.rollover.proposed_offerings import propose_offerings


@dataclass(frozen=True)
class Answers:
    """What the coordinator says of the next term."""

    intakes: Mapping[int, Intake] = field(default_factory=dict)
    """Each course's entrants, by its row number."""
    fewest_students: int = 1
    """A class that fewer students need is not opened."""
    opened_anyway: Collection[str] = ()
    """The keys of the `Unopened` classes that are to open all the same."""
    adds_vacancies: bool = False
    last_periods: Mapping[int, int] = field(default_factory=dict)
    """For courses that keep no students, by row number: the period after which a cohort ends."""


def roll_over(source: models.Term, term: models.Term, answers: Answers, preview: bool) -> Forecast:
    """Fill the unsaved `term` from the one before it.

    Rows are copied whole, so a new field goes along by itself. Pins, holidays and choices in grades
    stay behind. A preview is the real thing, undone.
    """
    with transaction.atomic():
        take_turn()
        shifts = _carry_settings(source, term)
        precedents = Precedents(term, source)
        promotion = Promotion(source, term, shifts, precedents)
        promotion.run(answers.intakes, answers.last_periods)
        propose_offerings(term, promotion.cohorts, precedents)
        proposed = term_outline(term)
        update_placeholders(term, proposed)
        data = with_students(proposed)
        unsized = {one.row.pk for one in promotion.cohorts if one.size is None}
        opening = ClassesToOpen(data, answers.fewest_students, answers.opened_anyway, unsized)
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
    """Copy the week, the rules, contracts and availability, and return the copies of the shifts. As
    in any new term, studying ahead has a limit, even if the source had none."""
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
    """Copy rows into the new term, and return the copies by their old row numbers."""
    copies = {row.pk: row for row in rows}
    for row in copies.values():
        row.pk, row.term = None, term
    if copies:
        type(row).objects.bulk_create(copies.values(), bulk.BATCH)
    return copies


def _divide_cohorts(term: models.Term, outline: TermData) -> None:
    """Divide the real students into subgroups. Placeholders were divided when they were made."""
    divided = [row.pk for key, row in outline.cohorts.items() if subgroups_of(outline.problem, key)]
    if divided:
        theirs = term.enrolments.filter(cohort__in=divided).values("student")
        divide_into_subgroups(with_students(outline, pk__in=theirs, placeholder=False))
