"""One change to many records, logged for each as its form would log it.

The caller holds the transaction. Each function returns how many records it changed, which leaves
out those that were already as asked.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from django.db.models import Model

from courses import models
from courses.db import bulk
from courses.db.change_log import log_changes, logged_names, logged_value
from courses.db.revisions_and_locks import data_changed, renewing_once

_OWNERS: dict[type[Model], str] = {models.Contract: "professor", models.Enrolment: "student"}
"""The records that have no form of their own. Their changes are logged on the person's record."""


def set_field(rows: Sequence[Model], name: str, value: Any, author: models.User) -> int:
    """Give this field of rows of one table the same value."""
    if not rows:
        return 0
    model = type(rows[0])
    field: Any = model._meta.get_field(name)
    stored = value.pk if isinstance(value, Model) else value
    before = {row: old for row in rows if (old := getattr(row, field.attname)) != stored}
    for batch in bulk.batches(row.pk for row in before):
        model._default_manager.filter(pk__in=batch).update(**{name: value})
    texts = _texts(field, {stored, *before.values()})
    owner: Any = model._meta.get_field(_OWNERS.get(model, "id"))
    changes = {
        owner.value_from_object(row): (texts[old], texts[stored]) for row, old in before.items()
    }
    return _log_and_count(owner.related_model or model, author, name, changes)


def _texts(field: Any, values: set[Any]) -> dict[Any, str]:
    """How the log shows each of these values of a field."""
    if field.is_relation:
        names = field.related_model.objects.select_related().in_bulk(values - {None})
    else:
        names = dict(field.choices or ())
    return {value: logged_value(names.get(value, value)) for value in values}


def _log_and_count(
    model: Any, author: models.User, field: str, changes: Mapping[int, tuple[str, str]]
) -> int:
    log_changes(model, author, field, changes)
    if changes and model is not models.User:
        data_changed()
    return len(changes)


def enrolments_of(term: models.Term, students: Sequence[Model]) -> list[models.Enrolment]:
    batches = bulk.batches(students)
    return [row for batch in batches for row in term.enrolments.filter(student__in=batch)]


def contracts_of(term: models.Term, professors: Sequence[Model]) -> list[models.Contract]:
    batches = bulk.batches(professors)
    return [row for batch in batches for row in term.contracts.filter(professor__in=batch)]


def move_to_cohort(students: Sequence[Model], cohort: models.Cohort, author: models.User) -> int:
    """Put students into a cohort, enrolling those who are not in its term yet."""
    enrolments = enrolments_of(cohort.term, students)
    new = {student.pk for student in students} - {row.student_id for row in enrolments}
    models.Enrolment.objects.bulk_create(
        (models.Enrolment(term=cohort.term, student_id=pk, cohort=cohort) for pk in sorted(new)),
        bulk.BATCH,
    )
    enrolled = _log_and_count(
        models.Student, author, "cohort", dict.fromkeys(new, ("", str(cohort)))
    )
    return enrolled + set_field(enrolments, "cohort", cohort, author)


def set_teaching(
    term: models.Term, professors: Sequence[Model], teaches: bool, author: models.User
) -> int:
    """Give the professors a contract with no limits in the term, or take theirs away."""
    teaching = {contract.professor_id for contract in contracts_of(term, professors)}
    changed = [one.pk for one in professors if (one.pk in teaching) != teaches]
    if teaches:
        contracts = (models.Contract(term=term, professor_id=pk) for pk in changed)
        models.Contract.objects.bulk_create(contracts, bulk.BATCH)
    else:
        with renewing_once():
            for batch in bulk.batches(changed):
                term.contracts.filter(professor__in=batch).delete()
    texts = logged_value(not teaches), logged_value(teaches)
    return _log_and_count(models.Professor, author, "teaches", dict.fromkeys(changed, texts))


def qualify(
    professors: Sequence[Model], disciplines: Sequence[Model], author: models.User
) -> tuple[int, int]:
    """Let each professor teach each discipline. Both forms show that, so both are logged, and the
    result counts the professors and the disciplines."""
    links = bulk.links_of(models.Professor.qualifications)
    new_disciplines, new_professors = defaultdict(list), defaultdict(list)
    for professor in professors:
        known = set(links.get(professor.pk, ()))
        for discipline in disciplines:
            if discipline.pk not in known:
                new_disciplines[professor.pk].append(discipline)
                new_professors[discipline.pk].append(professor)
    pairs = ((pk, row.pk) for pk, rows in new_disciplines.items() for row in rows)
    bulk.add_links(models.Professor.qualifications, pairs)
    return (
        _log_and_count(models.Professor, author, "qualifications", _additions(new_disciplines)),
        _log_and_count(models.Discipline, author, "professors", _additions(new_professors)),
    )


def _additions(added: Mapping[int, Collection[object]]) -> dict[int, tuple[str, str]]:
    return {pk: ("", logged_names(rows)) for pk, rows in added.items()}


def add_to_curriculum(
    disciplines: Sequence[models.Discipline], curriculum: models.Curriculum, author: models.User
) -> int:
    """Add each discipline to its own period, unless the curriculum holds it in any already."""
    held = set(curriculum.periods.values_list("disciplines", flat=True))
    new = [discipline for discipline in disciplines if discipline.pk not in held]
    by_period = defaultdict(list)
    for discipline in new:
        by_period[max(discipline.period, 1)].append(discipline)
    for number, rows in by_period.items():
        curriculum.periods.get_or_create(number=number)[0].disciplines.add(*rows)
        _log_and_count(
            models.Curriculum, author, f"period_{number}", _additions({curriculum.pk: rows})
        )
    joined = _additions({discipline.pk: [curriculum] for discipline in new})
    return _log_and_count(models.Discipline, author, "curricula", joined)


def unpin(offerings: Sequence[models.Offering], author: models.User) -> int:
    """Free the offerings' times and professors. Their rooms stay."""
    teams = bulk.links_of(models.Offering.pinned_team)
    professors = models.Professor.objects.in_bulk({pk for team in teams.values() for pk in team})
    with_team = {
        row.pk: (logged_names([professors[pk] for pk in teams[row.pk]]), "")
        for row in offerings
        if row.pk in teams
    }
    bulk.set_links(models.Offering.pinned_team, dict.fromkeys(with_team, ()))
    _log_and_count(models.Offering, author, "pinned_team", with_team)
    clock = offerings[0].term.clock
    with_slots = {
        row.pk: (clock.describe(row.pinned_slots), "") for row in offerings if row.pinned_slots
    }
    for batch in bulk.batches(with_slots):
        models.Offering.objects.filter(pk__in=batch).update(pinned_slots=0)
    _log_and_count(models.Offering, author, "slots", with_slots)
    set_field(offerings, "pinned_professor", None, author)
    set_field(offerings, "pinned_half", None, author)
    others = (row.pk for row in offerings if row.pinned_professor_id or row.pinned_half)
    return len({*with_team, *with_slots, *others})
