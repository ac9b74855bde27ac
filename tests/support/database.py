from django.db import connection, transaction

from courses import models
from courses.db import migrating
from courses.operations.backups import restore_backup
from courses.records.terms_and_weeks import create_term


def start_over():
    """Delete the whole college, and give back a new, empty term."""
    for model in (
        models.Term,
        models.Student,
        models.Professor,
        models.Curriculum,
        models.Discipline,
        models.Course,
        models.Room,
    ):
        model.objects.all().delete()
    create_term(term := models.Term(name="again"))
    return term


def restore_into_a_new_database(backup):
    """The tables are dropped first, and with them all that they had counted."""
    with connection.constraint_checks_disabled(), transaction.atomic():
        migrating.drop_tables()
    restore_backup(backup)
