"""Writing passes and failures into histories, and telling which are a term's results."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from courses import models
from courses.curriculum.before_results import keep_earlier_outcomes
from courses.db import bulk
from courses.db.change_log import log_addition
from courses.db.revisions_and_locks import data_changed, take_turn
from courses.db.term_order import terms_before


def term_under_way(term: models.Term) -> models.Term | None:
    """The term of the results that arrive while this one is chosen: the latest, up to this one,
    that was published. Results often come in while the next term is being planned."""
    candidates = [term, *terms_before(term)]
    return next((one for one in candidates if one.versions.published().exists()), None)


def expect_results(term: models.Term, coming: Iterable[tuple[str, str]]) -> None:
    """Keep the earlier outcomes of the results among those that an import is about to write.

    Each of `coming` is a student's code and a discipline's. Once classes have begun, those about a
    class in the student's published grade are its results. Any other corrects the past, and so
    changes what the student may take.
    """
    under_way = term_under_way(term)
    if under_way is None or timezone.localdate() < (under_way.starts or date.min):
        return
    version = under_way.versions.published()[0]
    taught = dict(version.classes.values_list("uid", "code"))
    grades = version.grades.exclude(student=None).values_list("student__code", "student", "classes")
    attending = {
        (code, discipline): student
        for code, student, classes in grades.order_by()
        for uid, owed in classes.items()
        for discipline in (owed, taught.get(uid))
    }
    pks = dict(models.Discipline.objects.values_list("code", "pk"))
    results = ((attending[key], pks[key[1]]) for key in coming if key in attending)
    keep_earlier_outcomes(under_way, results)


def mark_as_results(term: models.Term, failures: Iterable[tuple[str, str]]) -> None:
    """Say that these failures, each a student's code and a discipline's, are of the term under
    way and not of an earlier attempt."""
    if (under_way := term_under_way(term)) is None:
        return
    students = defaultdict(list)
    for student, discipline in failures:
        students[discipline].append(student)
    failed = models.HistoryEntry.objects.filter(outcome=models.HistoryEntry.Outcome.FAILED)
    for discipline, codes in students.items():
        for batch in bulk.batches(codes):
            theirs = failed.filter(discipline__code=discipline, student__code__in=batch)
            theirs.update(term=under_way)


@transaction.atomic
def record_outcomes(
    student: models.Student,
    disciplines: Collection[models.Discipline],
    outcome: str | None,
    label: str,
    author: models.User,
    term: models.Term | None = None,
) -> None:
    """Replace what a student's history says of these disciplines. With no outcome they become
    not taken. `label` is the outcome as the author read it, for the log of changes. `term` is
    the one in which they are recorded."""
    take_turn()
    student.history.filter(discipline__in=disciplines).delete()
    if not outcome:
        student.earlier_outcomes.filter(discipline__in=disciplines).delete()
    else:
        values = {"student": student, "outcome": outcome, "term": term and term_under_way(term)}
        models.HistoryEntry.objects.bulk_create(
            models.HistoryEntry(discipline=discipline, **values) for discipline in disciplines
        )
    log_addition(student, author, _("History"), f"{label}: {', '.join(map(str, disciplines))}")
    data_changed()
