"""Export or erase a student's data, as the LGPD lets them ask, and delete people's records."""

from collections.abc import Sequence
from typing import Any

from axes.models import AccessAttempt
from django.contrib.admin.models import LogEntry
from django.db import transaction
from django.db.models import Q, QuerySet

from courses import models
from courses.accounts import one_per_person
from courses.db.bulk import batches
from courses.db.change_log import changes_of, forget_changes
from courses.db.revisions_and_locks import take_turn


def _grades(students: Sequence[one_per_person.Person]) -> QuerySet[models.Grade]:
    codes = [student.code for student in students]
    return models.Grade.objects.filter(Q(student__in=students) | Q(student=None, code__in=codes))


def personal_data(student: models.Student) -> dict[str, Any]:
    """Everything that the database holds about a student, ready to be written as JSON."""
    enrolments = student.enrolments.select_related("term__week", "cohort__course")
    grades = _grades([student]).select_related("version__term")
    record = models.Student.objects.filter(pk=student.pk)
    accounts = models.User.objects.filter(student=student)
    return {
        "student": record.values(
            "code", "name", "email", "status", "course__name", "curriculum__name"
        ).get(),
        "account": accounts.values(
            "username",
            "name",
            "email",
            "date_joined",
            "last_login",
            "sign_on_issuer",
            "sign_on_subject",
        ).first(),
        "history": list(student.history.values("discipline__code", "discipline__name", "outcome")),
        "before_each_result": list(
            student.earlier_outcomes.values("term__name", "discipline__code", "outcome")
        ),
        "also_owed": list(student.also_owed.values("code", "name")),
        "electives": [
            {"required": group.required, "disciplines": [d.code for d in group.disciplines.all()]}
            for group in student.elective_groups.all()
        ],
        "enrolments": [_enrolment_data(enrolment) for enrolment in enrolments],
        "grades": [_grade_data(grade) for grade in grades],
        "choices": list(
            student.choices.values("term__name", "kind", "discipline__code", "reason", "at")
        ),
        "responses": list(
            student.responses.values("term__name", "approved", "note", "answer", "at")
        ),
        "plans": list(
            models.AffectedStudent.objects.filter(student=student).values(
                "decision__point__plan__term__name", "decision__kind", "decision__code", "hours"
            )
        ),
        "mail": list(student.letters.values("term__name", "subject", "body", "state", "at")),
        "changes": list(changes_of(student).values("at", "fields")),
    }


def _enrolment_data(enrolment: models.Enrolment) -> dict[str, Any]:
    return {
        "term": enrolment.term.name,
        "cohort": str(enrolment.cohort),
        "limit": enrolment.limit,
        "unavailable": enrolment.term.clock.describe(enrolment.closed_slots),
    }


def _grade_data(grade: models.Grade) -> dict[str, Any]:
    return {
        "term": grade.version.term.name,
        "version": grade.version.number,
        "published": grade.version.is_published,
        "disciplines": sorted(grade.classes.values()),
        "review": grade.prospect,
    }


def _forget_in_grades(students: Sequence[one_per_person.Person]) -> None:
    """Take students' names off their grades, which stay so that published totals still add up."""
    grades = _grades(students)
    models.SeatMemory.objects.filter(version__in=grades.values("version")).delete()
    models.PlanPoint.objects.update(grades={})  # every plan is out of date from now on
    grades.update(student=None, code="", name="", cohort="", course=None)


def delete_people(records: Sequence[one_per_person.Person]) -> None:
    """Delete professors or students, and each one's account unless it has another role. A
    student's grades lose their name, since with no record nobody could erase them later."""
    models.LastImport.objects.all().delete()  # it may hold their earlier values
    model = type(records[0])
    for batch in batches(records):
        if model is models.Student:
            _forget_in_grades(batch)
        _release_accounts(batch)
        pks = [record.pk for record in batch]
        forget_changes(model, pks)
        model.objects.filter(pk__in=pks).delete()
    # People try their e-mail, an earlier one, or a misspelling. None of those is an account's name.
    AccessAttempt.objects.exclude(username__in=models.User.objects.values("username")).delete()


def _release_accounts(records: Sequence[one_per_person.Person]) -> None:
    accounts = {record.user_id for record in records if record.user_id}
    for record in records:
        one_per_person.release_account(record)
    kept = models.User.objects.filter(pk__in=accounts).values_list("pk", flat=True)
    gone = accounts.difference(kept)
    forget_changes(models.User, gone)
    LogEntry.objects.filter(content_type__model="user", object_id__in=[*map(str, gone)]).delete()


@transaction.atomic
def erase(student: models.Student) -> None:
    """Delete all that names a student. Uploads go too, with the rows that they left out, since any
    of them may."""
    take_turn()
    models.Upload.objects.only("pk").delete()
    delete_people([student])
