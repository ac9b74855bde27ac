"""Ask about the database's migrations, and run them.

Django documents only the `migrate` command, which can neither give the models of an earlier
migration nor run inside a transaction. Every use of the machinery behind it is in this module.
"""

from typing import Any

from django.db import connection
from django.db.migrations.executor import MigrationExecutor

APP = "courses"


def applied_migration() -> str | None:
    """The name of this app's latest migration in the database. An empty database has none."""
    applied = MigrationExecutor(connection).loader.applied_migrations
    return max((name for app, name in applied if app == APP), default=None)


def is_known(migration: str) -> bool:
    """Whether this version of the application has a migration of that name."""
    return (APP, migration) in MigrationExecutor(connection).loader.graph.nodes


def is_up_to_date() -> bool:
    executor = MigrationExecutor(connection)
    return not executor.migration_plan(executor.loader.graph.leaf_nodes())


def models_at(migration: str) -> dict[str, Any]:
    """By name, this app's models and link tables as that migration left them."""
    state = MigrationExecutor(connection).loader.project_state((APP, migration))
    found = state.apps.get_app_config(APP).get_models(include_auto_created=True)
    return {str(model._meta.model_name): model for model in found}


def migrate_to(migration: str | None = None) -> None:
    """Take this app forward or back to a migration. With none, take every app to its newest."""
    executor = MigrationExecutor(connection, progress_callback=_check_deferred_constraints)
    executor.migrate([(APP, migration)] if migration else executor.loader.graph.leaf_nodes())


def _check_deferred_constraints(action: str, *details: object) -> None:
    """PostgreSQL alters no table whose checks are still deferred. Inside one transaction, that
    includes rows written by the caller or by an earlier migration."""
    if connection.vendor == "postgresql" and action in ("apply_start", "unapply_start"):
        connection.check_constraints()
