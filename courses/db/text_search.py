"""Compare text in the database as `solver.text.fold` does: whatever its case and accents."""

from typing import Any

from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import Func, Model, Q, QuerySet, TextField
from django.db.models.functions import Cast

from solver.text import fold

_ACCENTED = "áàâãäéèêëíìîïóòôõöúùûüçñºª"
_MOST_WORDS = 8
_LONGEST_WORD = 1000
"""SQLite refuses a pattern of 50,000 bytes."""


class Fold(Func):
    """A text in lower case and without accents. It does not use PostgreSQL's `unaccent`, which
    needs an extension that a college's account may not install."""

    function = "fold"
    output_field = TextField()

    def as_postgresql(self, compiler: Any, connection: Any, **context: Any) -> Any:
        letters = _ACCENTED + _ACCENTED.upper()
        template = f"lower(translate(%(expressions)s, '{letters}', '{fold(letters)}'))"
        return self.as_sql(compiler, connection, template=template, **context)


def install_fold(connection: BaseDatabaseWrapper, **signal: object) -> None:
    """Give each new SQLite connection the function that `Fold` calls."""
    if connection.vendor == "sqlite":
        connection.connection.create_function(
            "fold", 1, lambda text: text and fold(text), deterministic=True
        )


def search(rows: QuerySet[Any], fields: tuple[str, ...], words: str) -> QuerySet[Model]:
    """The rows in which each word is part of some field."""
    folded = {f"folded_{i}": Fold(Cast(field, TextField())) for i, field in enumerate(fields)}
    rows = rows.alias(**folded)
    for word in fold(words.replace("\0", " ").replace("°", "º")).split()[:_MOST_WORDS]:
        in_some_field = Q()
        for name in folded:
            in_some_field |= Q(**{f"{name}__contains": word[:_LONGEST_WORD]})
        rows = rows.filter(in_some_field)
    return rows
