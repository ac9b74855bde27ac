"""Ask about the database's migrations, and run them.

Django documents only the `migrate` command, which can neither give the models of an earlier
migration nor run inside a transaction. Every use of the machinery behind it is in this module.
"""

from typing import Any

from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from courses.db.row_number_reuse import keeping_row_numbers

APP = "courses"


def applied_migration() -> str | None:
    """The name of this app's latest migration in the database. An empty database has none."""
    applied = MigrationExecutor(connection).loader.applied_migrations
    return max((name for app, name in applied if app == APP), default=None)


def is_known(migration: str) -> bool:
    """Whether this version of the application has a migration of that name."""
    return (APP, migration) in MigrationExecutor(connection).loader.graph.nodes


def is_empty() -> bool:
    return not MigrationExecutor(connection).loader.applied_migrations


def is_up_to_date() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def models_at(migration: str) -> dict[str, Any]:
    """By name, this app's models and link tables as that migration left them."""
    state = MigrationExecutor(connection).loader.project_state((APP, migration))
    found = state.apps.get_app_config(APP).get_models(include_auto_created=True)
    return {str(model._meta.model_name): model for model in found}


def create_tables(migration: str | None = None) -> None:
    """Give each app that has no tables its newest ones, or this app those of a migration.

    They are made in one step, and the migrations are only recorded. Running those would build
    every model again for each of their operations, which takes twenty times as long. So no
    migration may put rows into an empty database.
    """
    executor = MigrationExecutor(connection)
    graph = executor.loader.graph
    started = {app for app, _name in executor.loader.applied_migrations}
    targets = [
        (app, migration if migration and app == APP else newest)
        for app, newest in graph.leaf_nodes()
        if app not in started
    ]
    new_apps = {app for app, _name in targets}
    steps = dict.fromkeys(step for target in targets for step in graph.forwards_plan(target))
    with connection.schema_editor() as editor:
        for model in _models_with_tables(executor, targets, new_apps):
            editor.create_model(model)
        for app, name in steps:
            if app in new_apps:
                executor.recorder.record_applied(app, name)


def drop_tables() -> None:
    """Drop the tables of this app and of the apps that refer to it, as if never migrated."""
    executor = MigrationExecutor(connection)
    graph = executor.loader.graph
    (first,) = graph.root_nodes(APP)
    steps = [
        step for step in graph.backwards_plan(first) if step in executor.loader.applied_migrations
    ]
    with connection.schema_editor() as editor:
        for model in _models_with_tables(executor, steps, {app for app, _name in steps}):
            editor.delete_model(model)
        for app, name in steps:
            executor.recorder.record_unapplied(app, name)


def _models_with_tables(
    executor: MigrationExecutor, steps: list[tuple[str, str]], apps: set[str]
) -> list[Any]:
    """The models of some apps, as those migrations left them."""
    models = executor.loader.project_state(steps).apps.get_models()
    own = (model for model in models if model._meta.app_label in apps)
    return [model for model in own if model._meta.can_migrate(connection)]


def migrate() -> None:
    """Take every app to its newest migration."""
    executor = MigrationExecutor(connection, progress_callback=_check_deferred_constraints)
    with keeping_row_numbers():
        executor.migrate(executor.loader.graph.leaf_nodes())


def _check_deferred_constraints(action: str, *details: object) -> None:
    """PostgreSQL alters no table whose checks are still deferred. Inside one transaction, that
    includes rows written by the caller or by an earlier migration."""
    if connection.vendor == "postgresql" and action == "apply_start":
        connection.check_constraints()
