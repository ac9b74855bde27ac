"""The types of the API's fields, and the plain fields of its rows."""

from collections.abc import Callable
from typing import Annotated, Any, Literal, TypeVar

from django.db.models import Model
from django.utils import translation
from django.utils.text import capfirst
from ninja import Field, Schema
from pydantic import create_model

from courses.importing.columns import Column, Kind, plain_columns
from courses.models.fields import (
    MAX_CODE_LENGTH,
    MAX_COUNT,
    MAX_EMAIL_LENGTH,
    MAX_NAME_LENGTH,
    number_range,
)
from solver.model import LONGEST_LESSON, MAX_DAYS

Code = Annotated[str, Field(min_length=1, max_length=MAX_CODE_LENGTH)]
Name = Annotated[str, Field(max_length=MAX_NAME_LENGTH)]
Email = Annotated[str, Field(max_length=MAX_EMAIL_LENGTH)]
Count = Annotated[int, Field(ge=0, le=MAX_COUNT)]
PeriodNumber = Annotated[int, Field(ge=0, le=99)]
Slots = Annotated[str, Field(max_length=2000, examples=["Mon; Wed-Fri 19:00-20:40"])]
Short = Annotated[str, Field(min_length=1, max_length=100)]
Codes = Annotated[tuple[Code, ...], Field(max_length=500)]
Lessons = Annotated[
    tuple[Annotated[int, Field(ge=1, le=LONGEST_LESSON)], ...], Field(max_length=MAX_DAYS)
]

SchemaT = TypeVar("SchemaT", bound=Schema)


def with_plain_fields(*models: type[Model]) -> Callable[[type[SchemaT]], type[SchemaT]]:
    """A class decorator that adds these models' plain fields to a schema. Each is optional, and
    takes its limits and its description from the model."""

    def extend(schema: type[SchemaT]) -> type[SchemaT]:
        fields: dict[str, Any] = {}
        for model in models:
            for column in plain_columns(model):
                details = Field(None, description=_description(column))
                fields[column.name] = _type_of(column) | None, details
        return create_model(schema.__name__, __base__=schema, __doc__=schema.__doc__, **fields)

    return extend


def _type_of(column: Column) -> Any:
    field = column.model_field
    if column.kind is Kind.NUMBER:
        least, most = number_range(field)
        return Annotated[int, Field(ge=least, le=most)]
    if column.kind is Kind.CHOICE:
        return Literal[tuple(value for value, _label in field.flatchoices)]
    if column.kind is Kind.TEXT:
        return Annotated[str, Field(max_length=field.max_length)]
    return {Kind.PERIOD: PeriodNumber, Kind.FLAG: bool}[column.kind]


def _description(column: Column) -> str:
    """A field's label and help text, in English as the rest of the OpenAPI page is."""
    field = column.model_field
    with translation.override(None):
        return f"{capfirst(field.verbose_name)}. {field.help_text}".strip()
