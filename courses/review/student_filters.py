"""The students of a term, or the grades of a version, that are in some situation."""

from collections.abc import Collection

from django.db.models import QuerySet, TextChoices
from django.db.models.expressions import RawSQL
from django.utils.translation import gettext_lazy as _

from courses.display.full_tiny_empty import EMPTY_GRADE
from courses.models import Enrolment, Grade, Student, Term, Version
from courses.review.item_names import FILTERS, Topic
from courses.review.student_prospects import standings
from courses.review.version_review import Review


class Situation(TextChoices):
    OVERDUE = "has-overdue", _("With overdue disciplines")
    GRADUATING = "graduating", _("About to graduate")
    NO_GRADE = "no-grade", _("With no grade")


GRADE_SITUATIONS = list((dict(Situation.choices) | {t.value: t.label for t in FILTERS}).items())


def enrolments_in_situation(situation: str, term: Term) -> QuerySet[Enrolment]:
    """The active enrolments in a situation. "No grade" means no class in the newest version."""
    active = term.enrolments.filter(student__status=Student.Status.ACTIVE)
    if situation == Situation.NO_GRADE:
        with_classes = Grade.objects.filter(~EMPTY_GRADE, version=term.versions.first())
        return active.exclude(student__in=with_classes.exclude(student=None).values("student"))
    found = standings(term).get()
    rows = found.overdue if situation == Situation.OVERDUE else found.graduating
    return active.filter(pk__in=_listed(rows))


def grades_in_situation(
    situation: str, version: Version, grades: QuerySet[Grade]
) -> QuerySet[Grade]:
    if situation == Situation.NO_GRADE:
        return grades.filter(EMPTY_GRADE)
    if situation in Situation.values:
        return grades.filter(
            student__in=enrolments_in_situation(situation, version.term).values("student")
        )
    rows = Review(version, grades).students(Topic(situation))
    return grades.filter(pk__in=_listed([row.grade for row in rows]))


def _listed(numbers: Collection[int]) -> RawSQL:
    """Row numbers written into the query, since SQLite takes only so many parameters."""
    return RawSQL(", ".join(f"{number:d}" for number in numbers) or "NULL", [])
