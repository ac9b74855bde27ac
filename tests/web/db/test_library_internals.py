"""What the application assumes of Django beyond its documentation.

The collector behind the delete page is held by test_records.py, the links in lists by
test_lists.py, the signing of sessions by test_upgrading.py, and restores by tests/system.
"""

import pytest
from django.db import connection, transaction

from courses import models
from courses.db import bulk, migrating
from courses.db.revisions_and_locks import take_turn
from courses.middleware.thread_sharing import may_wait


@pytest.fixture
def disciplines():
    course = models.Course.objects.create(code="C")
    return [course.disciplines.create(code=code, name=code, period=1, load=2) for code in "ABC"]


def test_links_written_in_bulk_point_the_way_that_the_orm_reads_them(disciplines):
    first, second, third = disciplines
    relation = models.Discipline.prerequisites
    bulk.set_links(relation, {third.pk: [first.pk]})
    bulk.add_links(relation, [(third.pk, first.pk), (second.pk, first.pk)])
    assert [list(row.prerequisites.all()) for row in disciplines] == [[], [first], [first]]
    assert bulk.links_of(relation, code="C") == {third.pk: [first.pk]}


def test_symmetrical_links_are_replaced_on_both_sides(disciplines):
    first, second, third = disciplines
    first.equivalents.add(second)
    bulk.set_links(models.Discipline.equivalents, {first.pk: [third.pk]})
    assert [list(row.equivalents.all()) for row in disciplines] == [[third], [], [first]]


def test_the_state_of_the_migrations_can_be_read():
    assert migrating.is_up_to_date()
    assert migrating.is_known(migrating.applied_migration())
    assert not migrating.is_known("9999_later")


def test_the_models_of_an_earlier_migration_can_be_had():
    first, newest = map(migrating.models_at, ["0001_initial", migrating.applied_migration()])
    assert "discipline_prerequisites" in first
    assert ("mailing" in first, "mailing" in newest) == (False, True)


def described_tables():
    """Less what may differ to no effect: the order of columns, and the names of constraints."""
    introspection, tables = connection.introspection, {}
    with connection.cursor() as cursor:
        for table in introspection.table_names():
            columns = introspection.get_table_description(cursor, table)
            constraints = introspection.get_constraints(cursor, table).values()
            tables[table] = sorted(map(repr, columns)), sorted(map(repr, constraints))
    return tables


@pytest.mark.django_db(transaction=True)
def test_tables_made_in_one_step_are_those_that_the_migrations_make():
    migrated = described_tables()
    with connection.constraint_checks_disabled(), transaction.atomic():
        migrating.drop_tables()
        assert models.Term._meta.db_table not in connection.introspection.table_names()
        migrating.create_tables()
        assert (described_tables(), migrating.is_up_to_date()) == (migrated, True)
        transaction.set_rollback(True)


def test_no_migration_puts_rows_into_an_empty_database():
    tables = migrating.models_at(migrating.applied_migration())
    assert [name for name, model in tables.items() if model._base_manager.exists()] == []


def statements_that_may_wait(work):
    seen = []

    def watch(execute, sql, *arguments):
        seen.append(sql)
        return execute(sql, *arguments)

    with connection.execute_wrapper(watch):
        work()
    return list(filter(may_wait, seen))


@pytest.mark.django_db(transaction=True)
def test_the_sql_with_which_django_takes_a_lock_is_recognised():
    assert statements_that_may_wait(transaction.atomic(take_turn))
    assert statements_that_may_wait(lambda: models.Room.objects.update(name="Quadra"))
    assert not statements_that_may_wait(models.Room.objects.count)
