"""Find rows by a cohort's name, typed as it is shown: "ADM 1º A", or "adm 1 a".

Looking for each word by itself will not do, since "A" is part of "ADM" and "1" of "10".
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from django.db.models import QuerySet

from courses.models import Term
from solver.text import fold

_MOST_WORDS = 20
_NAME = re.compile(r"(.*?)(\d+)º(.*)")
_Words = tuple[str, ...]


def narrow_to_cohort(
    rows: QuerySet[Any], field: str, term: Term, words: str
) -> tuple[QuerySet[Any], str]:
    """The rows of the cohorts that the words name, if they do, and the words that are left.

    `field` holds the cohort itself, or else its name, as a version's grades do.
    """
    if not any(map(str.isdecimal, words)):
        return rows, words
    cohorts = {one.pk: str(one) for one in term.cohorts.select_related("course")}
    names, rest = named_cohorts(cohorts.values(), words)
    if not names:
        return rows, words
    pks = [pk for pk, name in cohorts.items() if name in names]
    values = names if _holds_names(rows, field) else pks
    return rows.filter(**{f"{field}__in": values}), rest


def _holds_names(rows: QuerySet[Any], field: str) -> bool:
    return any(own.name == field and not own.is_relation for own in rows.model._meta.fields)


def named_cohorts(names: Iterable[str], text: str) -> tuple[set[str], str]:
    """Those of the names that a search means, and the rest of its words. The longest run of words
    that is a name wins, so "EFB 2º A" is not also "EFB 2º A1"."""
    by_spelling = defaultdict(set)
    for name in set(names):
        for spelling in _spellings(name):
            by_spelling[spelling].add(name)
    words = _words(text)[:_MOST_WORDS]
    for length in range(len(words), 0, -1):
        for start in range(len(words) - length + 1):
            if found := by_spelling.get(words[start : start + length]):
                return found, " ".join(words[:start] + words[start + length :])
    return set(), text


def _spellings(name: str) -> set[_Words]:
    """The ways to type a cohort's name: with or without its group, and perhaps without either the
    ordinal's mark or the course."""
    if not (parts := _NAME.fullmatch(name)):
        return set()
    course, period, group = _words(parts[1]), parts[2], _words(parts[3])
    starts = [(*course, f"{period}o"), (*course, period), (f"{period}o",)]
    return {start + end for start in starts for end in (group, ())}


def _words(text: str) -> _Words:
    """A text's words, folded. "1º", "1°" and "1.º" all become "1o", and "1ºA" is two words."""
    return tuple(fold(re.sub(r"(?<=\d)\.?[º°ª]", "o ", text)).split())
