"""Names cut down to fit the master grid's cards, where about twelve letters fit a line."""

import re
from functools import lru_cache
from itertools import dropwhile

_LINKING_WORD = re.compile(
    "a|à|ao|aos|as|às|com|da|das|de|do|dos|e|em|na|nas|no|nos|o|os|para", re.IGNORECASE
)
_HONORIFIC = re.compile(r"(professora?|prof[aª]?|dra?|m[ea]|msc|esp)\.?ª?", re.IGNORECASE)
_NUMERAL = re.compile(r"[IVX]+")
_LONGEST_WORD = 12
_LONGEST_TITLE = 24
_LONGEST_NAME = 14
_SHORTEST_STEM = 5
_VOWELS = "aeiouáàâãéêíóôõú"
_CUT = re.compile(f"(?<![{_VOWELS}])(?=[{_VOWELS}]..)", re.IGNORECASE)
"""Where to abbreviate. Portuguese cuts after a consonant that a vowel follows, as in "Contab."."""


@lru_cache(maxsize=2000)
def short_title(title: str) -> str:
    """Shorten a title, as to "Admin. Sistemas Inform.". The longest words are cut first, and
    numerals stay, since they are often all that tells two disciplines apart."""
    words = _words(title)
    if len(" ".join(words)) > _LONGEST_TITLE:
        words[1:-1] = _without_links(words[1:-1])
    for place in sorted(range(len(words)), key=lambda place: -len(words[place])):
        if not (forms := _abbreviations(words[place])):
            continue
        if len(" ".join(words)) > _LONGEST_TITLE:
            words[place] = forms[0]
        elif len(words[place]) > _LONGEST_WORD:
            words[place] = forms[-1]
    return " ".join(words)


def tiny_title(title: str) -> str:
    """Shorten a title for a card of one slot, which has half the room: "Teor. Adm. I"."""
    words = _words(title)
    words[1:-1] = _without_links(words[1:-1])
    return " ".join(map(_clipped, words))


def short_name(name: str) -> tuple[str, str]:
    """A person's first name, and the initial or the number that ends it: "Maria", "S.". A name
    that ends in a remark, such as "To be hired (Law)", only loses the remark."""
    if name.endswith(")") and (before := name.partition(" (")[0]) != name:
        return before, ""
    words = _words(name)
    *first, last = list(dropwhile(_HONORIFIC.fullmatch, words)) or [name]
    if not first:
        return ("Prof.", last) if len(words) > 1 else (last, "")
    if len(first[0]) == 1:
        return " ".join([*first, last]), ""
    if last.isalpha() and len(name) > _LONGEST_NAME:
        last = f"{last[0]}."
    return first[0], last


def _words(text: str) -> list[str]:
    """A text's words. A name that is written in capitals loses them, since they take more room."""
    if sum(map(str.isupper, text)) <= sum(map(str.islower, text)):
        return text.split()
    return [_recased(word, is_first=not place) for place, word in enumerate(text.split())]


def _without_links(words: list[str]) -> list[str]:
    return [word for word in words if not _LINKING_WORD.fullmatch(word)]


def _clipped(word: str) -> str:
    if len(word) <= _SHORTEST_STEM:
        return word
    ends_in_a_vowel = word[3].lower() in _VOWELS
    return f"{word[: 3 if ends_in_a_vowel else 4]}."


def _recased(word: str, is_first: bool) -> str:
    if _LINKING_WORD.fullmatch(word) and not is_first:
        return word.lower()
    is_acronym = set(word.lower()).isdisjoint(_VOWELS)
    is_kept = is_acronym or _NUMERAL.fullmatch(word) or not word.isupper()
    return word if is_kept else word.title()


def _abbreviations(word: str) -> list[str]:
    """A word's abbreviations that fit a line, the shortest first."""
    cuts = (cut.start() for cut in _CUT.finditer(word) if word.isalpha())
    return [f"{word[:cut]}." for cut in cuts if _SHORTEST_STEM <= cut < _LONGEST_WORD - 1]
