"""Read a term's disciplines, offerings and professors as the solver's records.

`codes` is always every discipline's row number -> its code, which is its id in the problem.
"""

from collections.abc import Iterable
from dataclasses import replace

from courses import models
from courses.curriculum.owed_and_passed import curriculum_periods
from courses.curriculum.prerequisites import alternatives_by_discipline
from courses.db import bulk
from courses.models.plain_fields import names_in_a_problem, to_solver
from solver import model as solver


def ids_of(codes: dict[int, str], pks: Iterable[int]) -> solver.Ids:
    return frozenset(codes[pk] for pk in pks)


def read_disciplines(term: models.Term, codes: dict[int, str]) -> dict[str, solver.Discipline]:
    """Every described discipline, offered or not, since histories and requisites name them."""
    prerequisites = bulk.links_of(models.Discipline.prerequisites)
    corequisites = bulk.links_of(models.Discipline.corequisites)
    equivalents = bulk.links_of(models.Discipline.equivalents)
    replaces, alternatives = bulk.links_of(models.Discipline.replaces), alternatives_by_discipline()
    columns = ["pk", "name", "load", "course__code", "period", "part_of"]
    columns += names_in_a_problem(models.Discipline)
    disciplines = {}
    for row in models.Discipline.objects.filter(described=True).order_by("pk").values(*columns):
        pk = row["pk"]
        choices = frozenset(ids_of(codes, options) for options in alternatives.get(pk, ()))
        disciplines[codes[pk]] = solver.Discipline(
            id=codes[pk],
            name=row["name"],
            load=row["load"],
            course=row["course__code"] or "",
            period=row["period"],
            prerequisites=ids_of(codes, prerequisites.get(pk, ())),
            alternative_prerequisites=choices,
            corequisites=ids_of(codes, corequisites.get(pk, ())),
            equivalents=ids_of(codes, equivalents.get(pk, ())),
            replaces=ids_of(codes, replaces.get(pk, ())),
            part_of=codes.get(row["part_of"]),
            **to_solver(models.Discipline, row),
        )
    return disciplines if term.periods_ahead is None else _at_their_earliest(disciplines, codes)


def _at_their_earliest(
    disciplines: dict[str, solver.Discipline], codes: dict[int, str]
) -> dict[str, solver.Discipline]:
    """Put each discipline in the earliest period that any curriculum gives it. A problem file has
    one period for a discipline, and that must not keep out a student for whom it is due."""
    earliest = dict(disciplines)
    for periods in curriculum_periods().values():
        for pk, period in periods.items():
            discipline = earliest.get(codes[pk])
            if discipline and period < discipline.period:
                earliest[discipline.id] = replace(discipline, period=period)
    return earliest


def offering_rows(
    term: models.Term,
    codes: dict[int, str],
    disciplines: dict[str, solver.Discipline],
    cohorts: dict[int, models.Cohort],
) -> dict[str, models.Offering]:
    """A term's offerings by their ids in the problem. An id is the one from the offering's file, or
    else its discipline's code. Where that would be ambiguous, it is the code with a suffix.

    In a problem file, an offering under its discipline's own id gives the discipline its cohort's
    period. So where periods limit what students take, one in another period gets the suffix.
    """
    rows: dict[str, models.Offering] = {}
    for row in term.offerings.filter(discipline__load__gt=0).select_related("room", "discipline"):
        code = codes[row.discipline_id]
        key = row.file_id or code
        out_of_period = (
            term.periods_ahead is not None
            and cohorts[row.cohort_id].period != disciplines[code].period
        )
        misleads = out_of_period if key == code else key in disciplines
        if key in rows or misleads:
            key = f"{code[:80]}@{row.uid}"
        rows[key] = row
    return rows


def read_offerings(
    term: models.Term,
    rows: dict[str, models.Offering],
    codes: dict[int, str],
    cohorts: dict[int, models.Cohort],
    professor_codes: dict[int, str],
    rooms: dict[str, str],
) -> dict[str, solver.Offering]:
    """The offerings, each open only at the week's open times within all its cohorts' shifts. A pin
    on a professor who does not teach this term, and so is not in `professor_codes`, is left out.
    `rooms` gives the room that each offering names."""
    all_slots = term.clock.open_slots
    teams = bulk.links_of(models.Offering.pinned_team, term=term)
    guests = bulk.links_of(models.Offering.joint_cohorts, term=term)
    offerings = {}
    for key, row in rows.items():
        others = [cohorts[pk] for pk in guests.get(row.pk, ()) if pk != row.cohort_id]
        attending = [cohorts[row.cohort_id], *sorted(others, key=lambda cohort: cohort.key)]
        open_slots = all_slots & ~row.closed_slots
        for cohort in attending:
            if cohort.shift:
                open_slots &= cohort.shift.slots
        offerings[key] = solver.Offering(
            id=key,
            discipline=codes[row.discipline_id],
            cohorts=tuple(cohort.key for cohort in attending),
            open_slots=open_slots,
            room=rooms.get(key),
            pinned_slots=row.pinned_slots,
            pinned_professor=professor_codes.get(row.pinned_professor_id or 0),
            pinned_team=ids_of(professor_codes, professor_codes.keys() & teams.get(row.pk, ())),
            lessons=_lessons_that_fit(row),
            room_type=row.stated_room_type or None,
            **to_solver(models.Offering, vars(row)),
        )
        if row.pinned_half and not row.regime:
            offerings[key] = replace(offerings[key], pinned_half=None)
    return offerings


def _lessons_that_fit(row: models.Offering) -> tuple[int, ...]:
    """The lengths of an offering's lessons. If its load has changed since they were stated, it
    falls back on its discipline's lessons, or on pairs, and `outdated_lessons` says so."""
    slots = row.slot_count
    if not row.stated_lessons or sum(row.stated_lessons) == slots:
        return row.stated_lessons
    return row.usual_lessons if sum(row.usual_lessons) == slots else ()


def read_professors(
    contracts: list[models.Contract], codes: dict[int, str], all_slots: int
) -> dict[str, solver.Professor]:
    """The professors of a term, each with their contract in the same record."""
    qualified = bulk.links_of(models.Professor.qualifications)
    liked = bulk.links_of(models.Professor.preferred_disciplines)
    return {
        row.professor.code: solver.Professor(
            id=row.professor.code,
            name=row.professor.name,
            qualified=ids_of(codes, qualified.get(row.professor_id, ())),
            open_slots=all_slots & ~row.closed_slots,
            preferred_slots=row.preferred_slots,
            disliked_slots=row.disliked_slots,
            preferred_disciplines=ids_of(codes, liked.get(row.professor_id, ())),
            **to_solver(models.Professor, vars(row.professor)),
            **to_solver(models.Contract, vars(row)),
        )
        for row in contracts
    }
