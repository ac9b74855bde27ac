"""Read a problem file."""

from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from solver.files.declared_keys import read_declared
from solver.files.document import COMFORT_KEYS, MAX_BYTES, UNDEFINED, Node, load_document
from solver.files.known_keys import unknown_keys
from solver.files.warnings import data_warnings
from solver.model import (
    DEFAULT_WEIGHTS,
    MAX_DAYS,
    MAX_SLOTS,
    MAX_WEIGHT,
    Cohort,
    Comfort,
    Discipline,
    Electives,
    Ids,
    Offering,
    Problem,
    Professor,
    Room,
    Student,
    Week,
    period_number,
)
from solver.model.equivalences import with_mutual_equivalents
from solver.model.halves import slots_filled
from solver.text import InputError, Message, gettext_noop

MAX_LOAD = 999
_NO_SUCH_RECORD = gettext_noop("The file has no record with the id %(id)s.")


class _ProblemAndWarnings(NamedTuple):
    problem: Problem
    warnings: list[Message]
    """One summary for each kind of doubt that did not stop the file from loading."""


class Parsed(_ProblemAndWarnings):
    """What a problem file holds. Programs unpack it as `problem, warnings`."""

    room_types: dict[str, str]
    """By discipline that is not offered: its `tipoSala`. No rule reads it, but a class that is
    opened later needs it."""


def read_problem(path: str | PathLike[str]) -> Parsed:
    """Load a problem file. Anything wrong raises an `InputError` that names the place."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        unreadable = gettext_noop("The file cannot be read: %(reason)s.")
        raise InputError(str(path), unreadable, reason=error.strerror) from None
    return parse_problem(data)


def parse_problem(data: bytes) -> Parsed:
    """Load a problem file that is already in memory, as `read_problem` does."""
    root = load_document(data)
    week = _week(root.child("semana"))
    records = _by_id(root, "disciplinas")
    disciplines = with_mutual_equivalents(
        {key: _discipline(node) for key, node in records.items() if not node.has("disciplina")}
    )
    _check_parts(records, disciplines)
    extra_offerings = frozenset(records.keys() - disciplines.keys())
    professors = {
        key: _professor(node, week, extra_offerings)
        for key, node in _by_id(root, "professores").items()
    }
    problem = Problem(
        week=week,
        disciplines=disciplines,
        offerings={
            key: _offering(node, week, disciplines, professors)
            for key, node in records.items()
            if node.flag("ofertada", True)
        },
        professors=professors,
        students={key: _student(node, week) for key, node in _by_id(root, "alunoperfis").items()},
        rooms={
            key: _room(node, week) for key, node in _by_id(root, "salas", required=False).items()
        },
        disliked_slots=root.child("semana").table("indesejados", week, week.weekend),
        weights=_weights(root.child("conforto")),
        **read_declared(Problem, root),
    )
    parsed = Parsed(problem, [*unknown_keys(root.values), *data_warnings(problem)])
    parsed.room_types = {}
    for key in disciplines.keys() - problem.offerings.keys():
        with suppress(InputError):  # a key that no rule reads does not spoil the file
            parsed.room_types[key] = records[key].label("tipoSala", "")
    return parsed


def _by_id(root: Node, key: str, required: bool = True) -> dict[str, Node]:
    found: dict[str, Node] = {}
    for node in root.children(key, required):
        name = node.id("id")
        if name in found:
            repeated = gettext_noop("The id %(id)s is already used by %(other)s.")
            raise InputError(node.at("id"), repeated, id=name, other=found[name].place)
        node.place += f"(id={name})"
        found[name] = node
    return found


def _week(node: Node) -> Week:
    days = node.number("dias", 6, 1, MAX_DAYS)
    slots = node.number("horarios", 4, 1, MAX_SLOTS // days)
    breaks = node.numbers("intervalos", 0, MAX_SLOTS) if node.has("intervalos") else [2]
    shift_starts = frozenset(n for n in node.numbers("turnos", 0, MAX_SLOTS) if 0 < n < slots)
    clock, rest_hours = node.slot_times("relogio"), node.number("descanso", 0, most=24)
    if (clock or rest_hours) and len(clock) != slots:
        expected = gettext_noop("The times of each of the day's %(slots)s slots are expected.")
        raise InputError(node.at("relogio"), expected, slots=slots)
    return Week(
        days=days,
        slots_per_day=slots,
        breaks=frozenset(n for n in breaks if 0 < n < slots) | shift_starts,
        shift_starts=shift_starts,
        clock=clock,
        rest_hours=rest_hours,
    )


def _weights(node: Node) -> Comfort:
    return Comfort(
        **{
            name: node.number(key, getattr(DEFAULT_WEIGHTS, name), most=MAX_WEIGHT)
            for name, key in COMFORT_KEYS.items()
        }
    )


def _discipline(node: Node) -> Discipline:
    key = node.id("id")
    least_load = 1 if node.flag("ofertada", True) else 0
    prerequisites = node.alternatives("prerequisitos")
    alternatives = frozenset(entry for entry in prerequisites if len(entry) > 1)
    discipline = Discipline(
        id=key,
        name=node.name("nome", key),
        load=node.number("carga", least=least_load, most=MAX_LOAD),
        course=node.label("curso", ""),
        period=period_number(node.label("periodo", "")),
        prerequisites=frozenset().union(*prerequisites - alternatives),
        alternative_prerequisites=alternatives,
        **read_declared(Discipline, node),
    )
    if discipline.slot_count < 0:
        too_many = gettext_noop("It cannot be more than the weekly load, which is %(load)s.")
        raise InputError(node.at("cargaSemHorario"), too_many, load=discipline.load)
    return discipline


def _check_parts(records: dict[str, Node], disciplines: dict[str, Discipline]) -> None:
    for key, discipline in disciplines.items():
        if (whole := discipline.part_of) is None:
            continue
        if whole not in disciplines:
            raise InputError(records[key].at("parteDe"), _NO_SUCH_RECORD, id=whole)
        if disciplines[whole].part_of is not None:
            nested = gettext_noop("%(id)s is itself a part. Name the whole discipline.")
            raise InputError(records[key].at("parteDe"), nested, id=whole)


def _cohort(node: Node) -> Cohort:
    return Cohort(node.label("curso"), node.label("periodo"), node.label("turma"))


def _offering(
    node: Node, week: Week, disciplines: dict[str, Discipline], professors: dict[str, Professor]
) -> Offering:
    discipline = node.id("disciplina" if node.has("disciplina") else "id")
    if discipline not in disciplines:
        raise InputError(node.at("disciplina"), _NO_SUCH_RECORD, id=discipline)
    if not disciplines[discipline].load:
        raise InputError(node.at("disciplina"), gettext_noop("Its weekly load is 0."))
    professor = node.id("professorFixo") if node.has("professorFixo") else None
    if professor is not None and professor not in professors:
        raise InputError(node.at("professorFixo"), _NO_SUCH_RECORD, id=professor)
    if unknown := node.ids("professoresFixos") - professors.keys():
        raise InputError(node.at("professoresFixos"), _NO_SUCH_RECORD, id=min(unknown))
    host = _cohort(node)
    guests = set(map(_cohort, node.children("turmasConjuntas"))) - {host}
    offering = Offering(
        id=node.id("id"),
        discipline=discipline,
        cohorts=(host, *sorted(guests)),
        open_slots=node.table("disponibilidade", week, week.all_slots),
        room=node.label("sala", "") or None,
        pinned_slots=node.cells("horariosFixos", week),
        pinned_professor=professor,
        **read_declared(Offering, node),
    )
    stated = sum(offering.lessons)
    slots = slots_filled(disciplines[discipline].slot_count, offering.regime)
    if offering.lessons and stated != slots:
        mismatch = gettext_noop(
            "These lessons add up to %(stated)s slots, and the discipline fills %(slots)s."
        )
        if offering.regime:
            mismatch = gettext_noop(
                "These lessons add up to %(stated)s slots. The class meets in half of the weeks, "
                "so it fills twice its hours: %(slots)s."
            )
        raise InputError(node.at("aulas"), mismatch, stated=stated, slots=slots)
    if offering.pinned_half and not offering.regime:
        no_halves = gettext_noop("Only a class with a regime has a half.")
        raise InputError(node.at("metade"), no_halves)
    return offering


def _room(node: Node, week: Week) -> Room:
    open_slots = node.table("disponibilidade", week, week.all_slots)
    return Room(id=node.id("id"), open_slots=open_slots, **read_declared(Room, node))


def _professor(node: Node, week: Week, extra_offerings: Ids) -> Professor:
    key = node.id("id")
    open_slots = node.table("disponibilidade", week, week.all_slots)
    disliked = node.table("horariosIndesejados", week, 0) & open_slots
    return Professor(
        id=key,
        name=node.name("nome", key),
        qualified=node.ids("competencias") - extra_offerings,
        open_slots=open_slots,
        preferred_slots=node.table("horariosPreferidos", week, 0) & open_slots & ~disliked,
        disliked_slots=disliked,
        preferred_disciplines=node.ids("disciplinasPreferidas") & node.ids("competencias"),
        placeholder=node.flag("aContratar", key == UNDEFINED),
        **read_declared(Professor, node),
    )


def _student(node: Node, week: Week) -> Student:
    return Student(
        id=node.id("id"),
        name=node.name("nome", ""),
        period=node.label("periodo"),
        group=node.label("turma"),
        owed=node.ids("restantes"),
        taken=node.ids("cursadas"),
        open_slots=node.table("disponibilidade", week, week.all_slots),
        electives=tuple(
            Electives(group.ids("disciplinas"), group.number("quantas"))
            for group in node.children("optativas")
        ),
        **read_declared(Student, node),
    )
