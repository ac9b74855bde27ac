"""One student's data, as the LGPD lets them ask for it: all of it, or none of it."""

from typing import Any

from axes.models import AccessAttempt
from django.db import transaction
from django.db.models import Q, QuerySet

from courses import models
from courses.forms.base import changes_of


def _grades(student: models.Student) -> QuerySet[models.Grade]:
    return models.Grade.objects.filter(Q(student=student) | Q(student=None, code=student.code))


def personal_data(student: models.Student) -> dict[str, Any]:
    record = models.Student.objects.filter(pk=student.pk)
    accounts = models.User.objects.filter(student=student)
    return {
        "student": record.values(
            "code", "name", "email", "status", "course__name", "curriculum__name"
        ).get(),
        "account": accounts.values(
            "username", "name", "email", "date_joined", "last_login"
        ).first(),
        "history": list(student.history.values("discipline__code", "discipline__name", "outcome")),
        "also_owed": list(student.also_owed.values("code", "name")),
        "enrolments": [
            {
                "term": e.term.name,
                "cohort": str(e.cohort),
                "limit": e.limit,
                "unavailable": e.term.clock.describe(e.closed_slots),
            }
            for e in student.enrolments.select_related("term__week", "cohort__course")
        ],
        "grades": [
            {
                "term": g.version.term.name,
                "version": g.version.number,
                "published": g.version.is_published,
                "disciplines": sorted(g.classes.values()),
            }
            for g in _grades(student).select_related("version__term")
        ],
        "choices": list(
            student.choices.values("term__name", "kind", "discipline__code", "reason", "at")
        ),
        "responses": list(
            student.responses.values("term__name", "approved", "note", "answer", "at")
        ),
        "changes": list(changes_of(student).values("at", "fields")),
    }


def forget_in_grades(student: models.Student) -> None:
    """Grades stay, nameless, so that published totals still add up."""
    _grades(student).update(student=None, code="", name="", cohort="", course=None)


@transaction.atomic
def erase(student: models.Student) -> None:
    """Spreadsheets that are waiting to be imported go too: any of them may name the student."""
    forget_in_grades(student)
    changes_of(student).delete()
    models.Upload.objects.all().delete()
    if user := student.user:
        changes_of(user).delete()
        AccessAttempt.objects.filter(username=user.username).delete()
        user.delete()
    student.delete()
