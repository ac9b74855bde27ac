"""Bring the database up to this version."""

from collections.abc import Callable

from django.core.management import call_command

from courses.db import migrating
from courses.db.row_number_reuse import keeping_row_numbers
from courses.operations.backups import safety_backup


def bring_up_to_date(say: Callable[[str], None]) -> None:
    """Migrate the database if it needs it, after backing up whatever it holds."""
    if migrating.is_up_to_date():
        return
    if migrating.applied_migration():
        say(f"Backing up to {safety_backup()}")
    say("Preparing the database...")
    if migrating.is_empty():
        migrating.create_tables()
    with keeping_row_numbers():
        call_command("migrate", interactive=False, verbosity=0)
