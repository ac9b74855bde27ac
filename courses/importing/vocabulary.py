"""Outcomes and statuses, in academic systems' own words.

Words are matched whole, and every word of a cell counts: "Dispensa indeferida" begins like an
exemption and is none. A false pass keeps a student out of a class in silence, so a pass with a word
that is not known here is refused.
"""

import re

from django.utils.translation import gettext as _

from courses.importing.values import bad_value, words

NO_RESULT = "no result"
"""The outcome of a discipline that is under way, or was dropped, or whose waiver was not given."""


def _any_of(patterns: str) -> re.Pattern[str]:
    """A ~ stands for a Portuguese participle's endings."""
    return re.compile("|".join(patterns.replace("~", "[oa]s?").split()))


_SUBJECT = re.compile(r"(disciplina|materia|creditos?|alun[oa]|matricula) (?=\w)")
_OUTCOMES = {
    "passed": _any_of("aprovad~ aprovacao aprov apr[a-z]? apv? pass(ed|ou)? concluid~ cumprid~"),
    "failed": _any_of(r"reprov\w* rep([fmn]\w*|r)? rp rf fail(ed|ure)?"),
    "exempted": _any_of(
        "dispensad~ dispensa disp? aproveitamento aproveitad~ isent~ isencao equivalencia "
        "consignad~ convalidad~ exempt(ed|ion)?"
    ),
}
_NOT_SETTLED = _any_of(
    r"cursando matriculad~ tranca\w* cancela\w* desist\w* indeferid~ negad~ recusad~ anulad~ "
    "revogad~ pendente solicitad~ requerid~ analise aguardando andamento "
    "enrolled withdrawn denied pending"
)
_NOT_SETTLED_PHRASES = ("matricula", "em curso", "sem conclusao")
_HOW_IT_WAS_PASSED = _any_of(
    r"por pel~ de d~ com sem em n~ e ou apos a o \d+ notas? media frequencia conceito conselho "
    "classe exame final prova recuperacao estudos? creditos? disciplina proficiencia suficiencia "
    "transferencia diret~ merito distincao louvor deferid~ concedid~ intern~ extern~ outr~ curso "
    "instituicao ies by with in on exam grade credits? transfer merit distinction"
)
_STATUSES = {
    "active": _any_of("ativ~ matriculad~ cursando regular(mente)? formand~ active enrolled"),
    "suspended": _any_of(r"tranc(ad~|amento|ou)? suspen\w* afastad~"),
    "left": _any_of(
        r"saiu desist\w* evadid~ cancelad~ transferid~ desligad~ abandon\w* inativ~ jubilad~ "
        "mudou left"
    ),
    "graduated": _any_of("formad~ concluid~ egress~ graduad~ graduated?"),
}


def _words_of(raw: object) -> list[str]:
    """Without a first word that only says what is meant, as in "Disciplina trancada"."""
    text = words(raw)
    subject = _SUBJECT.match(text)
    return text[subject.end() if subject else 0 :].split() or [""]


def _meaning(word: str, vocabulary: dict[str, re.Pattern[str]]) -> str | None:
    return next((value for value, known in vocabulary.items() if known.fullmatch(word)), None)


def outcome(raw: object) -> str:
    """One of a history entry's outcomes, or `NO_RESULT`."""
    found = _words_of(raw)
    first, *rest = found
    if " ".join(found) in _NOT_SETTLED_PHRASES or any(map(_NOT_SETTLED.fullmatch, found)):
        return NO_RESULT
    if first in ("nao", "not") and rest and _meaning(rest[0], _OUTCOMES) in ("passed", "exempted"):
        return "failed" if rest[0].startswith(("aprov", "pass")) else NO_RESULT
    meaning = _meaning(first, _OUTCOMES)
    if meaning == "failed" or (meaning and all(map(_agrees_with_a_pass, rest))):
        return meaning
    raise bad_value(_("passed, failed or exempted"), raw)


def _agrees_with_a_pass(word: str) -> bool:
    is_a_pass = _meaning(word, _OUTCOMES) in ("passed", "exempted")
    return is_a_pass or bool(_HOW_IT_WAS_PASSED.fullmatch(word))


def status(raw: object) -> str:
    """The first word decides, and no later word may say otherwise."""
    first, *rest = (_meaning(word, _STATUSES) for word in _words_of(raw))
    if first is None or not {*rest} <= {first, None}:
        raise bad_value(_("active, suspended, left or graduated"), raw)
    return first
