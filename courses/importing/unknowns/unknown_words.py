"""A word that is not known, in a column that has few values, is one question for all its rows."""

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from django.utils.translation import gettext as _

from courses.importing import cells, values, vocabulary
from courses.importing.columns import Column, Kind
from courses.importing.doubts.near_names import is_a_typo, near_names
from courses.importing.questions import Questions
from courses.importing.vocabulary import NO_RESULT, meaning_of, words_of
from solver.text import fold

_FLAGS = (Kind.FLAG, Kind.OPTIONAL_FLAG)
_MOST_WORDS = 25
"""A column with more unknown words than this holds something else, such as names."""
_SPELLINGS = (
    "aprovado aprovada reprovado reprovada dispensado dispensada aproveitamento cursando trancado "
    "trancada matriculado matriculada cancelado cancelada ativo ativa formado formada desistente "
    "transferido transferida frequencia"
)
_AGAINST = re.compile(r"nao|not|sem|in(su|sa|de|va)\w+|parcial\w*|condicional\w*|provisori\w+")
_OUTCOME_LETTERS = {"a": "passed", "r": "failed", "f": "failed", "d": "exempted"}
_STATUS_LETTERS = {"t": "suspended", "f": "graduated"} | dict.fromkeys("cdeij", "left")
_STATUS_HINTS = dict.fromkeys(("ex", "transferencia", "transf", "mudanca", "reopcao"), "left")
_STATUS_HINTS |= dict.fromkeys(("colacao", "integralizado"), "graduated")
_LIKE_YES = re.compile(r"si+m?|ativ[oa]|certo|positivo|pode|com certeza|claro|[✓✔☑✅+*].?")


def can_ask(questions: Questions, column: Column, raw: object) -> bool:
    """A mark such as 7,5 is no word, and neither is a formula's error."""
    if not questions.has_user or column.kind not in (
        Kind.OUTCOME,
        Kind.STATUS,
        Kind.CHOICE,
        *_FLAGS,
    ):
        return False
    is_a_word = isinstance(raw, str | int | float) and not re.fullmatch(
        r"\d+[.,]\d+", values.tidy(raw)
    )
    asked = [key for key in questions.asked if key.startswith(_key(column, ""))]
    return is_a_word and (len(asked) < _MOST_WORDS or _key(column, raw) in asked)


def _key(column: Column, raw: object) -> str:
    return f"{column.name}:{values.words(raw) or fold(values.tidy(raw))}"


def ask_meaning(questions: Questions, column: Column, raw: object) -> Any:
    """The value that the word stands for. With no answer, it raises `UnansweredError`."""
    labels = cells.labels(column)
    if column.kind is Kind.OUTCOME:
        labels[NO_RESULT] = _("No result: leave these rows out")
    text = _("What does “%(value)s” mean in the column %(column)s?")
    proposal = _proposal(column, raw, labels)
    answer = questions.ask(
        _key(column, raw),
        text % {"value": values.tidy(raw)[:60], "column": column.title},
        {str(value): label for value, label in labels.items()},
        None if proposal is None else str(proposal),
        rows=1,
    )
    if answer is None:
        raise cells.UnansweredError
    return next(value for value in labels if str(value) == answer)


def _proposal(column: Column, raw: object, labels: dict[Any, str]) -> Any:
    """A bare number is some system's own code, and nothing can be proposed for it."""
    if values.words(raw).isdecimal():
        return None
    if column.kind is Kind.OUTCOME:
        return _read_mended(vocabulary.outcome, raw) or _likely_outcome(words_of(raw))
    if column.kind is Kind.STATUS:
        return _read_mended(vocabulary.status, raw) or _likely_status(words_of(raw))
    if column.kind in _FLAGS:
        return _likely_flag(raw, bool(column.blank))
    return near_names(values.tidy(raw), labels).proposal


def _read_mended(read: Callable[[object], str], raw: object) -> str | None:
    """What the cell would mean with its typing errors mended."""
    mended = (
        next((known for known in _SPELLINGS.split() if is_a_typo(word, known)), word)
        for word in words_of(raw)
    )
    with suppress(values.BadValueError):
        return read(" ".join(mended))
    return None


def _likely_outcome(found: list[str]) -> str:
    """In doubt there is no result, which leaves the discipline owed. A pass is proposed only where
    the cell says that it was given, as "Dispensado pelo colegiado" does, and nothing says less."""
    first, *rest = found
    if not rest and first in _OUTCOME_LETTERS:
        return _OUTCOME_LETTERS[first]
    if any(meaning_of(word, vocabulary.OUTCOMES) == "failed" for word in found):
        return NO_RESULT if first.startswith("aprovad") else "failed"
    if any(map(_AGAINST.fullmatch, found)):
        return NO_RESULT
    if len(first) <= 3 and rest:  # the system's own code comes first, as in "AM - Aprovado"
        return _read_mended(vocabulary.outcome, " ".join(rest)) or NO_RESULT
    is_given = re.search("[ai]d[oa]s?$", first)
    return (is_given and meaning_of(first, vocabulary.OUTCOMES)) or NO_RESULT


def _likely_status(found: list[str]) -> str:
    """In doubt a student is active: a grade too many is seen, and one too few is not."""
    if len(found) == 1 and found[0] in _STATUS_LETTERS:
        return _STATUS_LETTERS[found[0]]
    meanings = [meaning_of(word, vocabulary.STATUSES) or _STATUS_HINTS.get(word) for word in found]
    if found[0] in ("nao", "not", "sem"):
        return "active" if "graduated" in meanings else "left"
    return (
        next((meaning for meaning in meanings if meaning not in (None, "active")), None) or "active"
    )


def _likely_flag(raw: object, blank: bool) -> bool:
    first = (values.words(raw).split() or [values.tidy(raw)])[0]
    if re.fullmatch("nao|no|nunca|inativ[oa]|negativo|[✗✘❌]", first):
        return False
    return bool(_LIKE_YES.fullmatch(first)) or blank
