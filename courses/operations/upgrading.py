"""Bring the database up to this version."""

from collections.abc import Callable

from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from courses.operations.backups import safety_backup


def bring_up_to_date(say: Callable[[str], None]) -> None:
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        if any(app == "courses" for app, _ in executor.loader.applied_migrations):
            say(f"Backing up to {safety_backup()}")
        say("Preparing the database...")
        call_command("migrate", interactive=False, verbosity=0)
