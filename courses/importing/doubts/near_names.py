"""Which known name a misspelt or shortened one may stand for.

A name is compared word by word, and not by a ratio of letters: "Cálculo I" and "Cálculo II", or
"Microeconomia" and "Macroeconomia", share nearly all their letters and are different disciplines.
"""

import re
from collections.abc import Callable, Mapping
from enum import IntEnum
from functools import lru_cache
from typing import NamedTuple

from courses.importing.small_words import JOINING_WORDS, SMALL_WORDS
from courses.importing.values import ROMAN_NUMERALS, words

_MOST_CANDIDATES = 6
_TITLE = re.compile(r"prof(a|o|essora?)?|dra?|m[aes]|msc|esp|sra?|mestre|doutora?")
_DEGREE = re.compile(
    r"^((curso|superior|cst|tecnologia|tecnologo|bacharelado|graduacao) (de |em )?)+(?=\w)"
)


class Likeness(IntEnum):
    NONE = 0
    POSSIBLE = 1
    """Worth offering, but not proposing: "Cálculo" for "Cálculo II"."""
    LIKELY = 2
    SAME_WORDS = 3


class NearNames(NamedTuple):
    candidates: list[str]
    """Their codes, the likeliest first."""
    likely: list[str]
    """The likeliest of them, if any is likely. Several are a tie, which only the user can break."""

    @property
    def proposal(self) -> str | None:
        return self.likely[0] if len(self.likely) == 1 else None


def near_names(given: str, names: Mapping[str, str], of_people: bool = False) -> NearNames:
    """Compare a name with the known `names`, which go by code."""
    compare = _as_people if of_people else _as_subjects
    likeness = {code: compare(given, name) for code, name in names.items() if name}
    ranked = sorted(filter(likeness.get, likeness), key=lambda code: (-likeness[code], code))
    best = max([Likeness.LIKELY, *likeness.values()])
    return NearNames(ranked[:_MOST_CANDIDATES], [c for c in ranked if likeness[c] == best])


def is_a_typo(given: str, known: str) -> bool:
    """One letter added, lost, changed or swapped with the next. The first two are never changed,
    since that is where "micro" and "macro" differ."""
    if min(len(given), len(known)) < 4 or abs(len(given) - len(known)) > 1 or given == known:
        return False
    at = next((n for n, (a, b) in enumerate(zip(given, known, strict=False)) if a != b), None)
    if at is None:
        return True
    one, other = given[at:], known[at:]
    is_swapped = one[:2] == other[:2][::-1] and one[2:] == other[2:]
    is_added_or_lost = one[1:] == other or one == other[1:]
    return (at > 0 and (is_swapped or is_added_or_lost)) or (at > 1 and one[1:] == other[1:])


def _abbreviates(short: str, word: str) -> bool:
    """As "adm" does "administracao", or "mkt" does "marketing"."""
    if word.startswith(short):
        return True
    has_no_vowel = len(short) > 2 and not re.search("[aeiou]", short)
    rest = iter(word)
    return has_no_vowel and short[0] == word[0] and all(letter in rest for letter in short)


def _is_within(
    some: tuple[str, ...], every: tuple[str, ...], agree: Callable[[str, str], bool]
) -> bool:
    """Whether each of some words agrees with one of the others, in their order."""
    rest = iter(every)
    return all(any(agree(word, other) for other in rest) for word in some)


class _Subject(NamedTuple):
    words: tuple[str, ...]
    level: tuple[str, ...]
    """The numbers and the last letter that tell "Física II" or "Estágio B" from its siblings."""


@lru_cache(maxsize=20_000)
def _subject(name: str) -> _Subject:
    found = re.findall(r"[a-z]+|\d+", _DEGREE.sub("", words(name)))
    telling, level = [], []
    for place, word in enumerate(found, 1):
        if word in ROMAN_NUMERALS and place > 1:
            level.append(str(ROMAN_NUMERALS.index(word) + 1))
        elif word.isdecimal() or (len(word) == 1 and place == len(found)):
            level.append(word.lstrip("0"))
        elif word not in SMALL_WORDS:
            telling.append(word)
    return _Subject(tuple(telling), tuple(level))


def _words_agree(one: str, other: str) -> bool:
    return _abbreviates(one, other) or _abbreviates(other, one) or is_a_typo(one, other)


def _as_subjects(given_name: str, known_name: str) -> Likeness:
    given, known = _subject(given_name), _subject(known_name)
    if not given.words or not known.words:
        return Likeness.NONE
    if given == known:
        return Likeness.SAME_WORDS
    if given.level and known.level and given.level != known.level:
        return Likeness.NONE
    shorter, longer = sorted((given.words, known.words), key=len)
    is_initials = len(known.words) > 1 and given.words == ("".join(w[0] for w in known.words),)
    if not is_initials and not _is_within(shorter, longer, _words_agree):
        return Likeness.NONE
    if given.level != known.level:
        return Likeness.POSSIBLE
    return Likeness.LIKELY if is_initials or len(shorter) == len(longer) else Likeness.POSSIBLE


@lru_cache(maxsize=20_000)
def _person(name: str) -> tuple[str, ...]:
    found = [word for word in words(name).split() if word not in JOINING_WORDS]
    while len(found) > 1 and (_TITLE.fullmatch(found[0]) or (found[0] == "a" and "(a)" in name)):
        del found[0]
    return tuple(found)


def _names_agree(one: str, other: str) -> bool:
    """Paulo is not Paula, nor Daniel Daniela. An initial stands for any name that has it."""
    if one == other or one == other[0] or other == one[0]:
        return True
    return is_a_typo(one, other) and one.rstrip("aeo") != other.rstrip("aeo")


def _as_people(given_name: str, known_name: str) -> Likeness:
    surname, _comma, first_names = given_name.partition(",")
    given, known = _person(f"{first_names} {surname}"), _person(known_name)
    if not given or not known or any(word.isdecimal() for word in {*given} ^ {*known}):
        return Likeness.NONE
    if given == known:
        return Likeness.SAME_WORDS
    shorter, longer = sorted((given, known), key=len)
    if max(map(len, shorter)) == 1 or not _is_within(shorter, longer, _names_agree):
        return Likeness.NONE
    is_more_than_is_known = len(known) == 1 and len(given) > 1
    begins_alike = _names_agree(given[0], known[0])
    return Likeness.LIKELY if begins_alike and not is_more_than_is_known else Likeness.POSSIBLE
