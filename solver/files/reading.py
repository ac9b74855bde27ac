"""Read a problem file."""

from collections.abc import Iterator
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from solver.files.document import COMFORT_KEYS, MAX_BYTES, UNDEFINED, Node, load_document
from solver.files.keys import unknown_keys
from solver.model import (
    DEFAULT_WEIGHTS,
    MAX_DAYS,
    MAX_SLOTS_PER_DAY,
    MAX_WEIGHT,
    Cohort,
    Comfort,
    Discipline,
    Ids,
    Offering,
    Problem,
    Professor,
    Student,
    Week,
    period_number,
)
from solver.model.eligibility import eligible, reachable
from solver.text import InputError, Message, gettext_noop

MAX_LOAD = 999


class Parsed(NamedTuple):
    problem: Problem
    warnings: list[Message]
    """One summary for each kind of untidiness that the file was loaded in spite of."""


def read_problem(path: str | PathLike[str]) -> Parsed:
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_BYTES + 1)
    except OSError as error:
        unreadable = gettext_noop("The file cannot be read: %(reason)s.")
        raise InputError(str(path), unreadable, reason=error.strerror) from None
    return parse_problem(data)


def parse_problem(data: bytes) -> Parsed:
    root = load_document(data)
    week = _week(root.child("semana"))
    records = _by_id(root, "disciplinas")
    disciplines = _mutual(
        {k: _discipline(n) for k, n in records.items() if not n.has("disciplina")}
    )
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
        disliked_slots=root.child("semana").table("indesejados", week, week.weekend),
        weights=_weights(root.child("conforto")),
        periods_ahead=root.optional_number("adiantamento"),
    )
    return Parsed(problem, [*unknown_keys(root.values), *_warnings(problem)])


def _by_id(root: Node, key: str) -> dict[str, Node]:
    found: dict[str, Node] = {}
    for node in root.children(key, required=True):
        name = node.id("id")
        if name in found:
            repeated = gettext_noop("The id %(id)s is already used by %(other)s.")
            raise InputError(node.at("id"), repeated, id=name, other=found[name].place)
        node.place += f"(id={name})"
        found[name] = node
    return found


def _week(node: Node) -> Week:
    slots = node.number("horarios", 4, 1, MAX_SLOTS_PER_DAY)
    breaks = node.numbers("intervalos", MAX_SLOTS_PER_DAY) if node.has("intervalos") else [2]
    days = node.number("dias", 6, 1, MAX_DAYS)
    return Week(days, slots, frozenset(n for n in breaks if 0 < n < slots))


def _weights(node: Node) -> Comfort:
    return Comfort(
        **{
            name: node.number(key, getattr(DEFAULT_WEIGHTS, name), most=MAX_WEIGHT)
            for name, key in COMFORT_KEYS.items()
        }
    )


def _discipline(node: Node) -> Discipline:
    key = node.id("id")
    return Discipline(
        id=key,
        name=node.name("nome", key),
        load=node.number("carga", least=int(node.flag("ofertada", True)), most=MAX_LOAD),
        course=node.label("curso", ""),
        period=period_number(node.label("periodo", "")),
        min_period=period_number(node.label("periodominimo", "")),
        prerequisites=node.ids("prerequisitos"),
        corequisites=node.ids("corequisitos"),
        equivalents=node.ids("equivalentes"),
    )


def _mutual(disciplines: dict[str, Discipline]) -> dict[str, Discipline]:
    """An equivalence stated on one side holds on both."""
    stated = {key: set(discipline.equivalents) for key, discipline in disciplines.items()}
    for key, discipline in disciplines.items():
        for other in discipline.equivalents & disciplines.keys():
            stated[other].add(key)
    return {k: replace(d, equivalents=frozenset(stated[k] - {k})) for k, d in disciplines.items()}


def _cohort(node: Node) -> Cohort:
    return Cohort(node.label("curso"), node.label("periodo"), node.label("turma"))


def _offering(
    node: Node, week: Week, disciplines: dict[str, Discipline], professors: dict[str, Professor]
) -> Offering:
    unknown = gettext_noop("The file has no record with the id %(id)s.")
    discipline = node.optional_id("disciplina") or node.id("id")
    if discipline not in disciplines:
        raise InputError(node.at("disciplina"), unknown, id=discipline)
    if not disciplines[discipline].load:
        raise InputError(node.at("disciplina"), gettext_noop("Its weekly load is 0."))
    professor = node.optional_id("professorFixo")
    if professor is not None and professor not in professors:
        raise InputError(node.at("professorFixo"), unknown, id=professor)
    host = _cohort(node)
    guests = set(map(_cohort, node.children("turmasConjuntas"))) - {host}
    return Offering(
        id=node.id("id"),
        discipline=discipline,
        cohorts=(host, *sorted(guests)),
        open_slots=node.table("disponibilidade", week, week.all_slots),
        capacity=node.optional_number("capacidade"),
        room=node.label("sala", "") or None,
        pinned_slots=node.cells("horariosFixos", week),
        pinned_professor=professor,
    )


def _professor(node: Node, week: Week, extra_offerings: Ids) -> Professor:
    key = node.id("id")
    open_slots = node.table("disponibilidade", week, week.all_slots)
    disliked = node.table("horariosIndesejados", week, 0) & open_slots
    return Professor(
        id=key,
        name=node.name("nome", key),
        qualified=node.ids("competencias") - extra_offerings,
        open_slots=open_slots,
        contract=node.optional_number("creditoMaximo"),
        preferred_slots=node.table("horariosPreferidos", week, 0) & open_slots & ~disliked,
        disliked_slots=disliked,
        preferred_disciplines=node.ids("disciplinasPreferidas") & node.ids("competencias"),
        placeholder=node.flag("aContratar", key == UNDEFINED),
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
        limit=node.optional_number("creditoMaximo"),
        weight=node.number("peso", 1, least=1),
        locked=node.ids("fixas"),
        removed=node.ids("removidas"),
        waived=node.ids("semPrerequisitos"),
    )


def _warnings(problem: Problem) -> Iterator[Message]:
    known, students = problem.disciplines.keys(), problem.students.values()
    cohorts = {cohort[1:] for cohort in problem.offerings_by_cohort}
    requisites = (
        d.prerequisites | d.corequisites | d.equivalents for d in problem.disciplines.values()
    )
    alike = {student.situation: student for student in students}
    idle = {case for case, s in alike.items() if not reachable(problem, eligible(problem, s))}
    summaries = {
        gettext_noop(
            "Disciplines named in histories but not described: %(count)s (%(examples)s)."
        ): set().union(*(s.owed for s in students), *(s.taken for s in students)) - known,
        gettext_noop(
            "Disciplines named in competences but not described: %(count)s (%(examples)s)."
        ): set().union(*(p.qualified for p in problem.professors.values())) - known,
        gettext_noop(
            "Disciplines named as requisites or equivalents but not described: %(count)s "
            "(%(examples)s)."
        ): set().union(*requisites) - known,
        gettext_noop(
            "Students whose cohort has no offering, so they attend other cohorts' classes: "
            "%(count)s."
        ): {s.id for s in students if (s.period, s.group) not in cohorts},
        gettext_noop("Students who can take nothing that is offered: %(count)s."): {
            s.id for s in students if s.situation in idle
        },
        gettext_noop("Professors who stand for someone to be hired: %(count)s (%(examples)s)."): {
            p.id for p in problem.professors.values() if p.placeholder
        },
    }
    for template, ids in summaries.items():
        if ids:
            examples = sorted(ids)[:3] + ["…"] * (len(ids) > 3)
            yield Message(template, {"count": len(ids), "examples": examples})
