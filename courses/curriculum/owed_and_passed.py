"""What students owe and have taken, from their curricula and histories."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from typing import Any, NamedTuple

from django.db.models import Aggregate, Exists, OuterRef, Q, QuerySet, TextField

from courses import models
from courses.curriculum.before_results import earliest_rows
from courses.curriculum.elective_quotas import (
    ElectiveSet,
    QuotaUse,
    beyond_the_quota,
    count_passed,
    groups_by,
)
from courses.curriculum.equivalences import Coverage
from courses.db.term_order import terms_after


class Standing(NamedTuple):
    """Where a student stands: the disciplines owed and taken, by their row numbers."""

    owed: frozenset[int]
    taken: frozenset[int]
    presumed: frozenset[int]
    """The taken disciplines that only count as passed because of their period."""
    quotas: tuple[QuotaUse, ...] = ()
    spared: frozenset[int] = frozenset()
    """The electives that are no longer owed, because their group's quota is used up."""


class _Record(NamedTuple):
    """What the database holds for one student. Each field is a text from `Joined`."""

    also_owed: str | None = None
    taken: str | None = None
    failed: str | None = None


class Joined(Aggregate):
    """An aggregate that joins numbers into one text. Fetching a row for each is far slower."""

    function = "GROUP_CONCAT"
    output_field = TextField()

    def as_postgresql(self, compiler: Any, connection: Any, **context: Any) -> Any:
        query = self.copy()
        query.template = "STRING_AGG((%(expressions)s)::text, ',')"
        return query.as_sql(compiler, connection, **context)


def joined_numbers(text: str | None) -> frozenset[int]:
    return frozenset(map(int, text.split(",")) if text else ())


def newest_curricula() -> dict[int, int]:
    """By course, the curriculum that is followed where none is named. Both go by row number."""
    return dict(models.Curriculum.objects.order_by("pk").values_list("course", "pk"))


def curriculum_periods() -> dict[int | None, dict[int, int]]:
    """By curriculum, the period of each of its disciplines. All go by row number."""
    curricula: dict[int | None, dict[int, int]] = defaultdict(dict)
    links = models.Period.disciplines.through.objects.order_by("-period__number")
    for curriculum, discipline, period in links.values_list(
        "period__curriculum", "discipline", "period__number"
    ):
        curricula[curriculum][discipline] = period
    return curricula


def histories(term_id: int, before_results: bool = False, **filters: Any) -> dict[int, Standing]:
    """The standing in a term of each student that `filters` choose, by row number. With
    `before_results`, the term's own results and those of later terms do not count."""
    curricula = curriculum_periods()
    presuming = models.Enrolment.objects.filter(term=term_id, term__earlier_periods_passed=True)
    periods = dict(presuming.values_list("student", "cohort__period"))
    coverage, elective_groups = Coverage(), groups_by("curriculum")

    @cache  # most students stand exactly where some other does
    def standing(
        curriculum: int | None, period: int, record: _Record, own_groups: tuple[ElectiveSet, ...]
    ) -> Standing:
        """One student's standing. Periods before `period` count as passed, unless known owed."""
        also_owed, failed = joined_numbers(record.also_owed), joined_numbers(record.failed)
        taken = joined_numbers(record.taken)
        groups = elective_groups[curriculum]
        earlier = frozenset(pk for pk, number in curricula[curriculum].items() if number < period)
        known_to_be_owed = coverage.merged(also_owed | failed) if earlier else ()
        presumed = earlier.difference(taken, known_to_be_owed)
        for group in groups if presumed else ():
            presumed -= set(beyond_the_quota(group, presumed, taken | also_owed, coverage))
        required = also_owed.union(curricula[curriculum], *(g.disciplines for g in groups))
        owed = (required - taken - presumed) | failed
        found = Standing(owed=owed, taken=taken | presumed, presumed=presumed)
        return _with_quotas(found, groups + own_groups, coverage)

    students = models.Student.objects.filter(**filters).order_by()
    records, own_groups = _records(students), groups_by("student", student__in=students)
    if before_results:
        _take_results_back(records, models.Term(pk=term_id), students)
    return {
        pk: standing(curriculum, periods.get(pk, 0), records.get(pk, _Record()), own_groups[pk])
        for pk, curriculum in students.values_list("pk", "curriculum")
    }


def _with_quotas(
    standing: Standing, groups: tuple[ElectiveSet, ...], coverage: Coverage
) -> Standing:
    if not groups:
        return standing
    passed = standing.taken - standing.owed
    quotas = tuple(QuotaUse(one, count_passed(one.disciplines, passed, coverage)) for one in groups)
    used_up = (pk for quota in quotas if not quota.left for pk in quota.group.disciplines)
    spared = standing.owed & coverage.merged(used_up)
    return standing._replace(owed=standing.owed - spared, quotas=quotas, spared=spared)


def _records(students: QuerySet[models.Student]) -> dict[int, _Record]:
    theirs = Q(student__in=students.values("pk"))
    links = models.Student.also_owed.through.objects.filter(theirs).values_list("student")
    also_owed = dict(links.annotate(all=Joined("discipline")))
    records = {pk: _Record(also_owed=text) for pk, text in also_owed.items()}
    entries = models.HistoryEntry.objects.filter(theirs).values_list("student")
    failures = Joined("discipline", filter=Q(outcome=models.HistoryEntry.Outcome.FAILED))
    for pk, taken, failed in entries.annotate(all=Joined("discipline"), failed=failures):
        records[pk] = _Record(also_owed=also_owed.get(pk), taken=taken, failed=failed)
    return records


def _take_results_back(
    records: dict[int, _Record], term: models.Term, students: QuerySet[models.Student]
) -> None:
    """Put the records back as they were when the term began."""
    earlier: dict[int, dict[int, str]] = defaultdict(dict)
    rows = earliest_rows([term, *terms_after(term)], students)
    for (student, discipline), (_pk, outcome) in rows.items():
        earlier[student][discipline] = outcome
    for student, outcomes in earlier.items():
        record = records.get(student, _Record())
        taken = joined_numbers(record.taken).difference(outcomes)
        taken |= {pk for pk, outcome in outcomes.items() if outcome}
        failed = joined_numbers(record.failed).difference(outcomes)
        failed |= {pk for pk, was in outcomes.items() if was == models.HistoryEntry.Outcome.FAILED}
        records[student] = record._replace(taken=_as_text(taken), failed=_as_text(failed))


def _as_text(numbers: Iterable[int]) -> str:
    return ",".join(map(str, sorted(numbers)))


def without_a_pass(term: models.Term) -> QuerySet[models.Enrolment]:
    """Active students past their curriculum's first period whose history holds no pass. It is
    likelier that passes were not recorded than that they must take everything again."""
    passes = models.HistoryEntry.objects.exclude(outcome=models.HistoryEntry.Outcome.FAILED)
    earlier = models.Period.objects.filter(
        curriculum=OuterRef("student__curriculum"), number__lt=OuterRef("cohort__period")
    )
    return term.enrolments.filter(
        ~Exists(passes.filter(student=OuterRef("student"))),
        Exists(earlier),
        student__status=models.Student.Status.ACTIVE,
    )
