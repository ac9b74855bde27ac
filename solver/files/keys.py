"""The keys that a problem file may have. A misspelt one must not be dropped in silence."""

from collections.abc import Iterator, Mapping
from difflib import get_close_matches
from typing import Any

from solver.files.document import COMFORT_KEYS
from solver.text import UNSTORABLE, Message, gettext_noop

_MOST_NAMED = 30

Keys = Mapping[str, "Keys"]
"""Each key, with the keys of the object or objects that it holds."""


def _plain(names: str) -> dict[str, Keys]:
    return {name: {} for name in names.split()}


_COHORT = _plain("curso periodo turma")
KEYS: Keys = {
    "adiantamento": {},
    "semana": _plain("dias horarios intervalos indesejados"),
    "conforto": {key: {} for key in COMFORT_KEYS.values()},
    "disciplinas": {
        **_plain("id nome carga periodominimo prerequisitos corequisitos equivalentes disciplina"),
        **_plain("ofertada capacidade disponibilidade sala horariosFixos professorFixo"),
        **_COHORT,
        "turmasConjuntas": _COHORT,
    },
    "professores": {
        **_plain("id nome competencias creditoMaximo disponibilidade aContratar"),
        **_plain("horariosPreferidos horariosIndesejados disciplinasPreferidas"),
    },
    "alunoperfis": {
        **_plain("id nome periodo turma restantes cursadas peso creditoMaximo disponibilidade"),
        **_plain("fixas removidas semPrerequisitos"),
    },
}


def unknown_keys(document: dict[str, Any]) -> Iterator[Message]:
    """One warning that names them, if there are any."""
    found = dict(_unknown(document, KEYS, ""))
    if found:
        named = [_with_a_guess(*item) for item in list(found.items())[:_MOST_NAMED]]
        template = gettext_noop("Unknown keys, which were ignored: %(count)s (%(examples)s).")
        more = ["…"] if len(found) > _MOST_NAMED else []
        yield Message(template, {"count": len(found), "examples": [*named, *more]})


def _unknown(value: object, known: Keys, place: str) -> Iterator[tuple[tuple[str, str], Keys]]:
    """Each unknown key's place and name, with the keys that could stand there."""
    for record in value if isinstance(value, list) else [value]:
        for key, inner in record.items() if isinstance(record, dict) else ():
            if key not in known:
                yield (place, key), known
            elif known[key]:
                yield from _unknown(inner, known[key], f"{place}{key}.")


def _with_a_guess(where: tuple[str, str], known: Keys) -> str:
    place, key = where[0], UNSTORABLE.sub("?", where[1][:60])
    guesses = get_close_matches(key, known, n=1, cutoff=0.8)
    return f"{place}{key} [{guesses[0]}?]" if guesses else place + key
