"""Timetables shorten names to fit their cells: "Alda", "A. Quaresma", "Mat. Comercial"."""

from collections.abc import Mapping

from django.utils.translation import gettext as _

from courses.importing.changes import Changes
from courses.importing.small_words import SMALL_WORDS
from courses.importing.values import words

_ROMAN = {"i": "1", "ii": "2", "iii": "3", "iv": "4", "v": "5", "vi": "6", "vii": "7", "viii": "8"}
_STEM = 5
_NEW = "-"


def telling_words(name: str) -> list[str]:
    return [_ROMAN.get(word, word) for word in words(name).split() if word not in SMALL_WORDS]


def are_one_subject(one: str, other: str) -> bool:
    """Whether most of the shorter name's words are in the other, give or take their endings. That
    is too loose to look a name up, and enough where one professor teaches both at once."""
    stems = [{word[:_STEM] for word in telling_words(name)} for name in (one, other)]
    levels = [set(filter(str.isdecimal, its_stems)) for its_stems in stems]
    have_one_level = levels[0] == levels[1] or not all(levels)
    is_mostly_shared = 2 * len(stems[0] & stems[1]) > min(map(len, stems))
    return one == other or (have_one_level and is_mostly_shared)


def ask_which(
    changes: Changes, kind: str, given: str, candidates: Mapping[str, str], likely: list[str]
) -> str | None:
    """The code of the record that a name stands for, or None for a new one. The first of the
    `likely` ones is proposed."""
    if not candidates:
        return None
    answer = changes.questions.ask(
        f"timetable:{kind}:{words(given)}",
        _("Which is “%(name)s”?") % {"name": given},
        {**candidates, _NEW: _("None of these: create it")},
        likely[0] if likely else _NEW,
    )
    return None if answer == _NEW else answer
