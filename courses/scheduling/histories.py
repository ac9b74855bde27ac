"""What students owe and have taken, from their curricula and histories."""

from collections import defaultdict
from functools import cache
from typing import Any, NamedTuple

from django.db.models import Aggregate, Q, TextField

from courses import models


class Standing(NamedTuple):
    """Disciplines, by their row numbers."""

    owed: frozenset[int]
    taken: frozenset[int]


class _Joined(Aggregate):
    """A student's numbers as one text: fetching a row for each takes several times longer."""

    function = "GROUP_CONCAT"
    output_field = TextField()

    def as_postgresql(self, compiler: Any, connection: Any, **context: Any) -> Any:
        query = self.copy()
        query.template = "STRING_AGG((%(expressions)s)::text, ',')"
        return query.as_sql(compiler, connection, **context)


def _numbers(text: str | None) -> frozenset[int]:
    return frozenset(map(int, text.split(",")) if text else ())


def histories(**filters: Any) -> dict[int, Standing]:
    """By row number, the students that `filters` choose."""
    curricula: dict[int | None, set[int]] = defaultdict(set)
    periods = models.Period.disciplines.through.objects
    for curriculum, discipline in periods.values_list("period__curriculum", "discipline"):
        curricula[curriculum].add(discipline)

    @cache  # most students stand exactly where some other does
    def standing(curriculum: int | None, extra: str | None, taken: str, failed: str) -> Standing:
        owed = (_numbers(extra) | curricula[curriculum]) - _numbers(taken) | _numbers(failed)
        return Standing(owed, _numbers(taken))

    students = models.Student.objects.filter(**filters).order_by()
    theirs = Q(student__in=students.values("pk"))
    links = models.Student.also_owed.through.objects.filter(theirs).values_list("student")
    extra = dict(links.annotate(all=_Joined("discipline")))
    entries = models.HistoryEntry.objects.filter(theirs).values_list("student")
    failed = _Joined("discipline", filter=Q(outcome=models.HistoryEntry.Outcome.FAILED))
    past = {pk: rest for pk, *rest in entries.annotate(all=_Joined("discipline"), failed=failed)}
    return {
        pk: standing(curriculum, extra.get(pk), *past.get(pk, ("", "")))
        for pk, curriculum in students.values_list("pk", "curriculum")
    }
