"""Write a problem file."""

from typing import Any

from solver.files.declared_keys import write_declared
from solver.files.document import COMFORT_KEYS, UNDEFINED
from solver.model import (
    DEFAULT_WEIGHTS,
    Cohort,
    Discipline,
    Ids,
    Offering,
    Problem,
    Professor,
    Room,
    Student,
    Week,
    clock_time,
    period_number,
)
from solver.model.group_by_key import grouped

Document = dict[str, Any]

_WRITTEN_ONLY_IF_CHANGED = {"long_waits", "room_changes", "oversized_rooms"}
"""The weights that version 1 lacked. A college that leaves them alone keeps its file."""


def problem_document(problem: Problem) -> Document:
    """The JSON object of a problem file. Reading it back gives the same problem."""
    week = problem.week
    extras = [o for o in problem.offerings.values() if o.id != o.discipline]
    aliases = grouped((offering.discipline, offering.id) for offering in extras)
    return {
        **write_declared(problem),
        "semana": {
            "dias": week.days,
            "horarios": week.slots_per_day,
            "intervalos": sorted(week.breaks),
            **_table("indesejados", week, problem.disliked_slots, week.weekend),
            **_shifts_and_clock(week),
        },
        "conforto": _weights(problem),
        **_given(salas=[_room(week, room) for room in problem.rooms.values()]),
        "disciplinas": [
            _discipline(discipline) | _offering(week, problem.offerings.get(key))
            for key, discipline in problem.disciplines.items()
        ]
        + [_extra_offering(problem, offering) for offering in extras],
        "professores": [_professor(week, p, aliases) for p in problem.professors.values()],
        "alunoperfis": [_student(problem, student) for student in problem.students.values()],
    }


def _shifts_and_clock(week: Week) -> Document:
    """The week's optional keys. The clock is written only if a rule or a comfort term reads it."""
    is_read = week.rest_hours or week.has_long_waits
    return _given(
        turnos=sorted(week.shift_starts),
        relogio=[list(map(clock_time, time)) for time in week.clock] if is_read else None,
        descanso=week.rest_hours or None,
    )


def _weights(problem: Problem) -> Document:
    weights = {}
    for name, key in COMFORT_KEYS.items():
        weight = getattr(problem.weights, name)
        if name not in _WRITTEN_ONLY_IF_CHANGED or weight != getattr(DEFAULT_WEIGHTS, name):
            weights[key] = weight
    return weights


def _room(week: Week, room: Room) -> Document:
    availability = _table("disponibilidade", week, room.open_slots, week.all_slots)
    return {"id": room.id, **write_declared(room), **availability}


def _table(key: str, week: Week, slots: int, default: int) -> Document:
    if slots == default:
        return {}
    rows = [[0] * week.days for _ in range(week.slots_per_day)]
    for day, n in week.cells(slots):
        if day < week.days:
            rows[n][day] = 1
    return {key: rows}


def _given(**values: object) -> Document:
    """The keys whose values are not empty. A zero is not empty."""
    return {key: value for key, value in values.items() if value not in (None, "", [])}


def _discipline(discipline: Discipline) -> Document:
    """A discipline's record. Stored proofs digest it, so its keys must keep their order."""
    declared = write_declared(discipline)
    alternatives = sorted(map(sorted, discipline.alternative_prerequisites))
    prerequisites = [*sorted(discipline.prerequisites), *alternatives]
    return {
        "id": discipline.id,
        "nome": discipline.name,
        "carga": discipline.load,
        "curso": discipline.course,
        "periodo": f"{discipline.period}-{discipline.course}",
        "turma": "--",
        **_given(periodominimo=declared.get("periodominimo"), prerequisitos=prerequisites),
        **declared,
    }


def _cohort(cohort: Cohort) -> Document:
    return {"curso": cohort.course, "periodo": cohort.period, "turma": cohort.group}


def _offering(week: Week, offering: Offering | None) -> Document:
    if offering is None:
        return {"ofertada": False}
    return {
        "ofertada": True,
        **_cohort(offering.cohorts[0]),
        **_table("disponibilidade", week, offering.open_slots, week.all_slots),
        **write_declared(offering),
    } | _given(
        turmasConjuntas=[_cohort(cohort) for cohort in offering.cohorts[1:]],
        sala=offering.room,
        horariosFixos=[list(cell) for cell in week.cells(offering.pinned_slots)],
        professorFixo=offering.pinned_professor,
    )


def _extra_offering(problem: Problem, offering: Offering) -> Document:
    """A further offering of a discipline. To a reader that ignores `disciplina`, it is an
    equivalent discipline, which makes the same problem."""
    record = _discipline(problem.disciplines[offering.discipline])
    links = {"disciplina": offering.discipline, "equivalentes": [offering.discipline]}
    return record | _offering(problem.week, offering) | {"id": offering.id} | links


def _professor(week: Week, professor: Professor, aliases: dict[str, list[str]]) -> Document:
    extras = [alias for key in professor.qualified for alias in aliases.get(key, ())]
    unusual = professor.placeholder != (professor.id == UNDEFINED)
    return {
        "id": professor.id,
        "nome": professor.name,
        "competencias": sorted([*professor.qualified, *extras]),
        **_table("disponibilidade", week, professor.open_slots, week.all_slots),
        **_table("horariosPreferidos", week, professor.preferred_slots, 0),
        **_table("horariosIndesejados", week, professor.disliked_slots, 0),
        **write_declared(professor),
    } | _given(
        disciplinasPreferidas=sorted(professor.preferred_disciplines),
        aContratar=professor.placeholder if unusual else None,
    )


def _owed(problem: Problem, student: Student) -> Ids:
    """The disciplines to list as owed. A file gives each one period, so one is left out where that
    would let a student take what their own curriculum puts too far ahead."""
    if problem.periods_ahead is None:
        return student.owed
    last = period_number(student.period) + problem.periods_ahead
    return student.owed - {
        key for key, own in student.own_periods if problem.disciplines[key].period <= last < own
    }


def _student(problem: Problem, student: Student) -> Document:
    week = problem.week
    electives = [{"disciplinas": sorted(ids), "quantas": most} for ids, most in student.electives]
    return {
        "id": student.id,
        "periodo": student.period,
        "turma": student.group,
        "peso": student.weight,  # FAGOC's own files have it even when it is 1
        "restantes": sorted(_owed(problem, student)),
        "cursadas": sorted(student.taken),
        **_table("disponibilidade", week, student.open_slots, week.all_slots),
        **_given(nome=student.name, optativas=electives),
        **write_declared(student),
    }
