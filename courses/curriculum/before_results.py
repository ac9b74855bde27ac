"""What histories said before a term's results were entered.

A history holds one outcome for each discipline, which is the latest. But a term is timetabled by
what its students owed when it began. Otherwise a repair would take them out of the classes that
they have just passed. The same rows give a term its own result after a later attempt.
"""

from collections.abc import Collection, Iterable

from django.db.models import QuerySet

from courses import models
from courses.db import bulk
from courses.db.term_order import latest_term_first, terms_after

StudentDiscipline = tuple[int, int]
"""A student's row number, and a discipline's."""


def earliest_rows(
    terms: Collection[models.Term], students: QuerySet[models.Student] | Iterable[int]
) -> dict[StudentDiscipline, tuple[int, str]]:
    """For each result that these students have in these terms: the number of the earliest term's
    row, and the outcome that the history had before it."""
    rows = models.EarlierOutcome.objects.filter(term__in=terms)
    if not rows.exists():
        return {}
    theirs = rows.filter(student__in=students).order_by(latest_term_first())
    values = theirs.values_list("student", "discipline", "pk", "outcome")
    return {(student, discipline): (pk, outcome) for student, discipline, pk, outcome in values}


def keep_earlier_outcomes(term: models.Term, results: Iterable[StudentDiscipline]) -> None:
    """Store what the histories say, before these results are written. A correction adds nothing."""
    later_terms = terms_after(term)
    for batch in bulk.batches(sorted(results)):
        students = {student for student, _discipline in batch}
        entries = models.HistoryEntry.objects.filter(student__in=students)
        outcomes = entries.values_list("student", "discipline", "outcome")
        before = {(student, discipline): was for student, discipline, was in outcomes}
        before |= {key: was for key, (_pk, was) in earliest_rows(later_terms, students).items()}
        bulk.insert_rows(
            models.EarlierOutcome,
            ("term_id", "student_id", "discipline_id", "outcome"),
            ((term.pk, *key, before.get(key, "")) for key in batch),
            " ON CONFLICT DO NOTHING",
        )
