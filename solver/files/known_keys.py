"""The keys that a problem file may have. A misspelt one must not be dropped in silence."""

from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from typing import Any, NamedTuple

from solver.model import Comfort, Discipline, Offering, Problem, Professor, Room, Student
from solver.model.file_keys import keyed_fields
from solver.text import UNSTORABLE, Message, gettext_noop

_MOST_NAMED = 30

Keys = Mapping[str, "Keys"]
"""Each key, with the keys of the object or objects that it holds."""


def _by_hand(names: str) -> dict[str, Keys]:
    """Keys that `solver.files.reading` has code of its own for."""
    return {name: {} for name in names.split()}


def _declared(record_type: type) -> dict[str, Keys]:
    return {key.name: {} for _field, key in keyed_fields(record_type)}


_COHORT = _by_hand("curso periodo turma")
KEYS: Keys = {
    **_declared(Problem),
    "semana": _by_hand("dias horarios intervalos indesejados relogio turnos descanso"),
    "salas": {**_by_hand("id disponibilidade"), **_declared(Room)},
    "conforto": _declared(Comfort),
    "disciplinas": {
        **_by_hand("id nome carga disciplina prerequisitos"),
        **_declared(Discipline),
        **_by_hand("ofertada disponibilidade sala horariosFixos professorFixo"),
        **_declared(Offering),
        **_COHORT,
        "turmasConjuntas": _COHORT,
    },
    "professores": {
        **_by_hand("id nome competencias disponibilidade aContratar"),
        **_by_hand("horariosPreferidos horariosIndesejados disciplinasPreferidas"),
        **_declared(Professor),
    },
    "alunoperfis": {
        **_by_hand("id nome periodo turma restantes cursadas disponibilidade"),
        **_declared(Student),
        "optativas": _by_hand("disciplinas quantas"),
    },
}


class _Unknown(NamedTuple):
    place: str
    key: str
    known: tuple[str, ...]
    """The keys that could stand in that place."""

    def with_a_guess(self) -> str:
        key = UNSTORABLE.sub("?", self.key[:60])
        guesses = get_close_matches(key, self.known, n=1, cutoff=0.8)
        return f"{self.place}{key} [{guesses[0]}?]" if guesses else self.place + key


def unknown_keys(document: dict[str, Any]) -> Iterator[Message]:
    """One warning that names the unknown keys, if there are any."""
    found = list(dict.fromkeys(_unknown(document, KEYS, "")))
    if found:
        examples = [unknown.with_a_guess() for unknown in found[:_MOST_NAMED]]
        if len(found) > _MOST_NAMED:
            examples.append("…")
        template = gettext_noop("Unknown keys, which were ignored: %(count)s (%(examples)s).")
        yield Message(template, {"count": len(found), "examples": examples})


def _unknown(value: object, known: Keys, place: str) -> Iterator[_Unknown]:
    records = value if isinstance(value, list) else [value]
    for record in records:
        if not isinstance(record, dict):
            continue
        for key, inner in record.items():
            if key not in known:
                yield _Unknown(place, key, tuple(known))
            elif known[key]:
                yield from _unknown(inner, known[key], f"{place}{key}.")
