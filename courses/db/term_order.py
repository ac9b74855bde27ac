"""The order of terms, which is by date. Row numbers do not give it: a past term may be imported
long after the present one was made."""

import re
from collections.abc import Iterable
from datetime import date
from operator import itemgetter

from django.db.models import Case, When

from courses.db.frequent_queries import all_terms
from courses.models import Term
from courses.models.fields import YEARS

_YEAR = r"(?<!\d)(?P<year>(?:19|20)\d\d)"
_NAMES = (
    re.compile(_YEAR + r"\W{0,3}[s0]?(?P<half>[12])(?!\d)", re.IGNORECASE),  # 2027-1, 20271
    re.compile(r"(?<!\d)0?(?P<half>[12])\D{1,20}" + _YEAR + r"(?!\d)"),  # 1º semestre de 2027
    re.compile(_YEAR + r"(?P<half>)(?!\d)"),  # Verão 2027
)
_MONTHS = {"1": ((1, 1), (6, 30)), "2": ((7, 1), (12, 31)), "": ((1, 1), (12, 31))}


def terms_latest_first(unsaved: Term | None = None) -> list[Term]:
    """Every term. An `unsaved` one is put where it would stand once it is saved."""
    terms = [*all_terms(), unsaved] if unsaved else all_terms()
    by_day = sorted(zip(_first_days(terms), terms, strict=True), key=itemgetter(0))
    return [term for _day, term in reversed(by_day)]


def terms_before(term: Term) -> list[Term]:
    """The terms that come before this one, latest first."""
    terms = terms_latest_first()
    return terms[terms.index(term) + 1 :]


def terms_after(term: Term) -> list[Term]:
    """The terms that come after this one, latest first."""
    terms = terms_latest_first()
    return terms[: terms.index(term)]


def latest_term_first(field: str = "term") -> Case:
    """An argument for `order_by`. `field` is the lookup that leads to the rows' term."""
    ranks = enumerate(terms_latest_first())
    return Case(*(When(then=rank, **{field: term.pk}) for rank, term in ranks), default=0)


def _first_days(in_order_of_making: Iterable[Term]) -> list[date]:
    """The day by which each term is sorted. One with no credible first day follows the terms that
    were made before it, as far as the year and the half in its name allow."""
    days: list[date] = []
    for term in in_order_of_making:
        earliest, latest = _span_named(term.name)
        following = max(days, default=date.min)
        starts = term.starts if term.starts and term.starts.year in YEARS else None
        days.append(starts or min(max(following, earliest), latest))
    return days


def _span_named(name: str) -> tuple[date, date]:
    """The days that a name such as "2027-1" stands for. Any other name stands for all time."""
    for pattern in _NAMES:
        if found := pattern.search(name):
            first, last = _MONTHS[found["half"]]
            return date(int(found["year"]), *first), date(int(found["year"]), *last)
    return date.min, date.max
