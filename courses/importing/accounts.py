"""An import that corrects a person's name or e-mail corrects the person's account too."""

from collections.abc import Iterable
from typing import Any

from django.db.models import F

from courses.accounts import one_per_person
from courses.db import bulk


def correct_accounts(model: Any, codes: Iterable[str], field: str) -> None:
    """`field` has just been written in these professors or students. Only the accounts that
    disagree with it are touched, which in a large import are few."""
    for batch in bulk.batches(codes):
        records = model.objects.filter(code__in=batch).exclude(**{f"user__{field}": F(field)})
        one_per_person.correct_accounts(records, field)
