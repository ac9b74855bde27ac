"""A backup restored into a new database gives nobody a deleted record's row number."""

import gzip
import json
from itertools import compress

import pytest
from django.db import connection
from django.urls import reverse

from courses import models
from courses.db import migrating
from courses.db.row_number_reuse import keeping_row_numbers
from courses.importing.problem_file import import_problem
from courses.operations.backups import write_backup
from tests.support.database import restore_into_a_new_database
from tests.support.problems import discipline, problem, professor, student

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def deleted(generate, publish):
    """The row number of the last professor, who taught a published class with two others."""
    staff = [professor(code, "A") for code in "PQR"]
    college = problem([discipline("A", docentes=3)], staff, [student("S", "A")])
    publish(generate(import_problem(college, "2027-1"), steps=100))
    pk = models.Professor.objects.get(code="R").pk
    models.Professor.objects.filter(pk=pk).delete()
    return pk


def newcomer(**fields):
    user = models.User.objects.create_user("new", role="professor")
    return models.Professor.objects.create(code="NEW", name="Nova", user=user, **fields)


def as_the_second_release_wrote_it(backup):
    """With only its columns, and no last row numbers."""
    migration = "0018_halves_dates_and_single_lessons"
    then = migrating.models_at(migration)
    header, *rest, end = map(json.loads, gzip.decompress(backup.read_bytes()).splitlines())
    lines = [{"kind": header["kind"], "format": 1, "migration": migration}]
    for line in rest:
        if isinstance(line, dict):
            if line["table"] not in then:
                continue  # it is empty
            known = {field.attname for field in then[line["table"]]._meta.concrete_fields}
            is_kept = [name in known for name in line["columns"]]
            lines.append(line | {"columns": list(compress(line["columns"], is_kept))})
        else:
            lines.append(list(compress(line, is_kept)))
    backup.write_bytes(gzip.compress("\n".join(map(json.dumps, [*lines, end])).encode()))


def test_a_new_professor_gets_a_new_number(deleted, tmp_path, login):
    write_backup(backup := tmp_path / "backup")
    restore_into_a_new_database(backup)
    record = newcomer()
    assert record.pk > deleted
    assert login(record.user).get(reverse("my-classes")).status_code == 404


@pytest.mark.parametrize("is_taken_already", [False, True])
def test_an_older_backup_forgets_the_numbers_of_deleted_professors(
    is_taken_already, deleted, tmp_path, login
):
    if is_taken_already:
        newcomer(pk=deleted)
    models.Professor.objects.filter(code="Q").update(code="renumbered")
    write_backup(backup := tmp_path / "backup")
    as_the_second_release_wrote_it(backup)
    restore_into_a_new_database(backup)
    user = models.User.objects.get(username="new") if is_taken_already else newcomer().user
    assert login(user).get(reverse("my-classes")).status_code == 404
    team = models.ScheduledClass.objects.latest("pk").professors
    assert {one.code: one.pk is not None for one in team} == {"P": True, "Q": True, "R": False}


def test_an_upgrade_gives_expected_entrants_the_grades_that_an_undo_lost(deleted, tmp_path):
    models.Student.objects.update(placeholder=True)
    models.Grade.objects.update(student=None)
    write_backup(backup := tmp_path / "backup")
    as_the_second_release_wrote_it(backup)
    restore_into_a_new_database(backup)
    assert models.Student.objects.get().grades.count() == 2


def test_a_migration_that_rebuilds_a_table_gives_no_number_again(deleted):
    name = models.Professor._meta.get_field("name")
    longer = name.clone()
    longer.set_attributes_from_name("name")
    longer.model, longer.max_length = models.Professor, name.max_length + 1
    with keeping_row_numbers(), connection.schema_editor() as editor:
        editor.alter_field(models.Professor, name, longer)
        editor.alter_field(models.Professor, longer, name)
    assert newcomer().pk > deleted
