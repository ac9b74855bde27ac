"""Timetables shorten names to fit their cells: "Alda", "A. Quaresma", "Mat. Comercial"."""

import re
from collections.abc import Mapping
from difflib import SequenceMatcher

from django.utils.translation import gettext as _

from courses.importing.changes import Changes
from courses.importing.values import words

_SMALL_WORDS = frozenset(
    [
        "de",
        "da",
        "do",
        "das",
        "dos",
        "e",
        "em",
        "a",
        "o",
        "ao",
        "as",
        "para",
        "na",
        "no",
        "of",
        "and",
        "the",
    ]
)
_ROMAN = {"i": "1", "ii": "2", "iii": "3", "iv": "4", "v": "5", "vi": "6", "vii": "7", "viii": "8"}
_MISSPELT = 0.9
_STEM = 5
_NEW = "-"


def telling_words(name: str) -> list[str]:
    first, *rest = words(name).split() or [""]
    return [first, *(_ROMAN.get(word, word) for word in rest if word not in _SMALL_WORDS)]


def _numbers(name: str) -> list[str]:
    return re.findall(r"\d+", " ".join(telling_words(name)))


def shortens(short: str, full: str) -> bool:
    """Whether each word begins a word of the full name, in order, or they are its initials."""
    given, whole = telling_words(short), telling_words(full)
    if len(given) == 1 and len(whole) > 1 and given[0] == "".join(word[0] for word in whole):
        return True
    remaining = iter(whole)
    is_whole_word = len(given) > 1 or given[0] in whole or short.endswith(".") or short.isupper()
    begins = all(any(word.startswith(piece) for word in remaining) for piece in given)
    return bool(given[0]) and begins and is_whole_word and _numbers(short) == _numbers(full)


def is_near(given: str, known: str) -> bool:
    """Shortened or misspelt. "Cálculo I" is not near "Cálculo II", nor "Mário" near "Maria"."""
    if shortens(given, known) or (len(telling_words(known)) > 1 and shortens(known, given)):
        return True
    one, other = telling_words(given), telling_words(known)
    is_other_gender = one[0] != other[0] and one[0][:-1] in (other[0][:-1], other[0])
    if _numbers(given) != _numbers(known) or is_other_gender:
        return False
    matcher = SequenceMatcher(None, " ".join(one), " ".join(other))
    return matcher.quick_ratio() >= _MISSPELT and matcher.ratio() >= _MISSPELT


def are_one_subject(one: str, other: str) -> bool:
    """Whether most of the shorter name's words are in the other, give or take their endings."""
    stems = [{word[:_STEM] for word in telling_words(name)} for name in (one, other)]
    numbers = _numbers(one), _numbers(other)
    have_one_number = numbers[0] == numbers[1] or not all(numbers)
    return have_one_number and 2 * len(stems[0] & stems[1]) > min(map(len, stems))


def ask_which(changes: Changes, kind: str, given: str, candidates: Mapping[str, str]) -> str | None:
    """The code of the record that a name stands for, or None for a new one. The first candidate is
    proposed."""
    if not candidates:
        return None
    answer = changes.questions.ask(
        f"timetable:{kind}:{words(given)}",
        _("Which is “%(name)s”?") % {"name": given},
        {**candidates, _NEW: _("None of these: create it")},
        next(iter(candidates)),
    )
    return None if answer == _NEW else answer
