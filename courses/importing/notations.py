"""How people write a class's lessons, team and type of room, and "one of these" requisites."""

import re
from collections.abc import Iterable

from django.utils.translation import gettext as _

from courses.importing import values
from solver.model import LONGEST_LESSON, MAX_DAYS

Alternatives = tuple[tuple[str, ...], ...]
"""Sorted throughout, so that equal ones compare equal."""

_PAIRS = ("duplas", "aulas duplas", "pares", "pairs")
_COHORTS_ROOM = ("sala da turma", "a sala da turma", "the cohorts room", "cohorts room")


def lessons(raw: object) -> tuple[int, ...]:
    """Such as "3" or "2+1", or the API's tuple. The word "pairs" gives no lengths."""
    written = "+".join(map(str, raw)) if isinstance(raw, tuple) else values.tidy(raw)
    if not written or values.words(written) in _PAIRS:
        return ()
    if re.fullmatch(r"[0-9]{1,2}( ?[+,;] ?[0-9]{1,2})*", written):
        lengths = tuple(map(int, re.findall(r"\d+", written)))
        if len(lengths) <= MAX_DAYS and all(1 <= length <= LONGEST_LESSON for length in lengths):
            return lengths
    raise values.bad_value(_("the slots of each day's lesson, such as 3, 2+1 or 2+2"), written)


def team(raw: object) -> tuple[str, ...]:
    """The professors of one class. A comma may be part of a name."""
    members = values.items(f"{raw};") if isinstance(raw, str) else [raw]
    if not members:
        raise values.BadValueError(_("It cannot be empty."))
    return tuple(map(values.code, members))


def room_type(raw: object) -> str:
    """Empty text stands for the cohort's own room."""
    return "" if values.words(raw) in _COHORTS_ROOM else values.code(raw)


def alternatives(raw: object) -> Alternatives:
    """Such as "A ou B; C ou D", or the API's tuples. A plain list, "A; B", is one choice."""
    if isinstance(raw, tuple):
        entries = [set(map(values.code, options)) for options in raw]
    else:
        entries = [
            set(map(values.code, re.split(r" (?:ou|or) | ?\| ?", item, flags=re.IGNORECASE)))
            for item in values.items(raw)
        ]
        if all(len(options) == 1 for options in entries):
            entries = [set[str]().union(*entries)]
    if any(len(options) < 2 for options in entries):
        raise values.bad_value(_("a choice of two or more, such as EST101 or BIO101"), raw)
    return in_order(entries)


def in_order(entries: Iterable[Iterable[str]]) -> Alternatives:
    return tuple(sorted({tuple(sorted(set(options))) for options in entries}))


def alternatives_text(entries: Alternatives) -> str:
    text = "; ".join(f" {_('or')} ".join(options) for options in entries)
    return f"{text};" if "," in text else text
