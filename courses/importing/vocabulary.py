"""Outcomes and statuses, in academic systems' own words.

Words are matched whole, and every word of a cell counts: "Dispensa indeferida" begins like an
exemption and is none. A false pass keeps a student out of a class in silence, so a pass with a word
that is not known here is not read as one: `unknown_words` asks about it.
"""

import re

from django.utils.translation import gettext as _

from courses.importing.values import bad_value, words

NO_RESULT = "no result"
"""The outcome of a discipline that is under way, or was dropped, or whose waiver was not given."""


def _any_of(patterns: str) -> re.Pattern[str]:
    """A ~ stands for a Portuguese participle's endings."""
    return re.compile("|".join(patterns.replace("~", "[oa]s?").split()))


_SUBJECT = re.compile(
    r"(\d\d? )?((disciplina|materia|componente|creditos?|alun[oa]( a)?|matricula|vinculo) )?"
    r"(?=[a-z])"
)
OUTCOMES = {
    "passed": _any_of(
        "aprovad~ aprovacao aprovou aprov apr[a-z]? ap[vmnf]? pass(ed|ou)? concluid~ cumprid~ "
        "cump(riu)? promovid~ apt[oa] habilitad~ satisfatori~ suficiente integralizad~ approved "
        "completed"
    ),
    "failed": _any_of(
        r"reprov\w* rep([fmn]{1,2}|r|falta|freq|nota|media)? rp[fmn]? r[fmn] rnf rfn rmf retid~ "
        "inapt~ insatisfatori~ insuficiente infrequente dependencia dp fail(ed|ure)?"
    ),
    "exempted": _any_of(
        "dispensad~ dispensa dispensou disp? dsp aproveitamento aproveitad~ aproveit aprovt ae "
        "isent~ isencao equivalencia equivalente equiv consignad~ convalidad~ convalidacao "
        "validad~ creditad~ incorporad~ incorp trans exempt(ed|ion)? waived"
    ),
}
_ANNULLED = _any_of("anulad~ revogad~ cancelad~")
NOT_SETTLED = _any_of(
    r"cursando cursar matriculad~ matr? inscrit~ tranca\w* tranc? trc cancela\w* canc desist\w* "
    "indeferid~ negad~ recusad~ rejeitad~ anulad~ revogad~ excluid~ pendente solicitad~ requerid~ "
    "analise aguardando andamento incomplet~ enrolled withdrawn denied pending incomplete"
)
_NOT_SETTLED_PHRASES = re.compile(
    "matricula|em curso|sem (conclusao|resultado|nota)|(em )?abert[oa]|nao cursad[oa]|abandono|"
    "evadid[oa]|(em )?(exame|prova|recuperacao)( final)?|rec|in progress"
)
_HOW_IT_WAS_PASSED = _any_of(
    r"por p pel~ de d~ com c sem s em n~ e ou apos a o \d+ notas? media frequencia freq conceito "
    "conselho classe exame final prova recuperacao estudos? creditos? disciplina proficiencia "
    "suficiencia transferencia diret~ merito distincao louvor deferid~ concedid~ intern~ extern~ "
    "outr~ curso instituicao ies extraordinari~ conhecimentos? competencias? notorio saber "
    "by with in on exam grade credits? transfer merit distinction"
)
_TAKES_THE_PASS_AWAY = re.compile(
    r"\b(s|sem)\b(?! (exame|prova|recuperacao|nota))|\bem curso|\ba (exame|prova|recuperacao)"
    r"|^(apt|habilitad)[oa] "
)
"""Each word of "Concluído sem aproveitamento" could be part of a pass, and together they are
none."""
STATUSES = {
    "active": _any_of(
        "ativ~ atv (re)?matriculad~ matr? cursando frequentando regular(mente)? formand~ "
        "concluinte calour~ veteran~ ingressante cadastrad~ reingresso active enrolled"
    ),
    "suspended": _any_of(
        r"tranc(ad~|amento|ou)? trc suspen\w* afastad~ afastamento licenca licenciad~ "
        "intercambio mobilidade interrompid~"
    ),
    "left": _any_of(
        r"saiu desist\w* evadid~ evasao cancelad~ cancelamento canc transferid~ desligad~ "
        r"desligamento abandon\w* inativ~ jubilad~ jubilamento mudou excluid~ expuls~ falecid~ "
        "obito desvinculad~ left withdrawn inactive"
    ),
    "graduated": _any_of(
        "formad~ concluid~ concluiu conclusao egress~ graduad~ diplomad~ colou graduated?"
    ),
}
_STATUS_PHRASES = {"em curso": "active", "sem evasao": "active", "transferencia externa": "left"}


def words_of(raw: object) -> list[str]:
    """Without a first word that only says what is meant, as in "Disciplina trancada", or the
    system's number for it, as in "1 - Aprovado"."""
    text = words(raw)
    subject = _SUBJECT.match(text)
    return text[subject.end() if subject else 0 :].split() or [""]


def meaning_of(word: str, vocabulary: dict[str, re.Pattern[str]]) -> str | None:
    return next((value for value, known in vocabulary.items() if known.fullmatch(word)), None)


def outcome(raw: object) -> str:
    """One of a history entry's outcomes, or `NO_RESULT`."""
    found = words_of(raw)
    first, *rest = found
    if first.startswith("reprov") and not any(map(_ANNULLED.fullmatch, rest)):
        return "failed"
    if _NOT_SETTLED_PHRASES.fullmatch(" ".join(found)) or any(map(NOT_SETTLED.fullmatch, found)):
        return NO_RESULT
    if first in ("nao", "not") and rest and meaning_of(rest[0], OUTCOMES) in ("passed", "exempted"):
        return "failed" if rest[0].startswith(("aprov", "pass")) else NO_RESULT
    meaning = meaning_of(first, OUTCOMES)
    if meaning == "failed" and not any(map(_is_a_pass, rest)):
        return meaning
    is_qualified = _TAKES_THE_PASS_AWAY.search(" ".join(found))
    if meaning and _is_a_pass(first) and not is_qualified and all(map(_agrees_with_a_pass, rest)):
        return meaning
    raise bad_value(_("passed, failed or exempted"), raw)


def _is_a_pass(word: str) -> bool:
    return meaning_of(word, OUTCOMES) in ("passed", "exempted")


def _agrees_with_a_pass(word: str) -> bool:
    return _is_a_pass(word) or bool(_HOW_IT_WAS_PASSED.fullmatch(word))


def status(raw: object) -> str:
    """The first word decides, and no later word may say otherwise."""
    if phrase := _STATUS_PHRASES.get(words(raw)):
        return phrase
    first, *rest = (meaning_of(word, STATUSES) for word in words_of(raw))
    if first is None or not {*rest} <= {first, None}:
        raise bad_value(_("active, suspended, left or graduated"), raw)
    return first
