from typing import Any

from django.core.management import BaseCommand, CommandError
from django.db import DatabaseError

from courses.db.term_order import terms_latest_first
from courses.models import Term
from courses.operations.upgrading import bring_up_to_date
from solver import InputError


class DataCommand(BaseCommand):
    """A command that first upgrades the database, and reports bad input in a line and status 2."""

    upgrades_first = True
    requires_system_checks = ()  # they import every page, which doubles the time to start

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            if self.upgrades_first:
                bring_up_to_date(self.stderr.write)
            return super().execute(*args, **options)
        except InputError as error:
            raise CommandError(error, returncode=2) from None
        except DatabaseError as error:
            raise CommandError(f"the database cannot be used: {error}") from None


def term_named(name: str) -> Term:
    term = Term.objects.filter(name=name).first()
    if term is None:
        names = ", ".join(map(str, terms_latest_first())) or "none"
        raise CommandError(f"There is no term named {name}. Terms: {names}.", returncode=2)
    return term
