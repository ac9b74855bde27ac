"""Make a row number that is too large for the database find nothing, and not raise an error."""

from typing import Any

from django.db.models import BigAutoField, BigIntegerField
from django.db.models.lookups import In


class AmongRowNumbers(In):  # type: ignore[type-arg]
    """Django's `pk__in`, for which a number that no column can hold matches nothing, as it does for
    `pk`. SQLite would raise an error, in every form that lets several records be chosen."""

    def get_prep_lookup(self) -> Any:
        numbers = super().get_prep_lookup()
        if not isinstance(numbers, list):
            return numbers
        most = BigIntegerField.MAX_BIGINT
        return [n for n in numbers if not isinstance(n, int) or abs(n) <= most]


def guard_row_numbers() -> None:
    """Make every `pk__in` use that lookup. It runs once, at start-up."""
    BigAutoField.register_lookup(AmongRowNumbers)
