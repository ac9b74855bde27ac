"""Queries that every student's page makes. Django takes four times longer to write the SQL of a
small query than the database takes to answer it, so these are written once."""

from collections.abc import Callable
from functools import cache, wraps
from inspect import signature
from typing import Any, TypeVar

from django.db.models import Model, QuerySet

Row = TypeVar("Row", bound=Model)


def prepared(build: Callable[..., QuerySet[Row]]) -> Callable[..., list[Row]]:
    """The function's arguments must be primary keys that it only filters by, and it must not use
    `select_related`."""
    stand_ins = [str(-n - 1) for n in range(len(signature(build).parameters))]

    @cache
    def written() -> tuple[type[Row], str, tuple[Any, ...]]:
        rows = build(*stand_ins)
        return rows.model, *rows.query.sql_with_params()

    @wraps(build)
    def run(*pks: int | str) -> list[Row]:
        model, sql, values = written()
        given = dict(zip(stand_ins, pks, strict=True))
        return list(model._default_manager.raw(sql, [given.get(str(v), v) for v in values]))

    return run
