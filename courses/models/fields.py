"""Fields that several models share."""

import secrets
from datetime import date
from typing import TYPE_CHECKING, Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from solver.text import UNSTORABLE

if TYPE_CHECKING:
    _IntegerAsText = models.Field[int, int]
else:
    _IntegerAsText = models.Field


MAX_CODE_LENGTH = 100
MAX_NAME_LENGTH = 300
MAX_EMAIL_LENGTH = 254
MAX_COUNT = 1_000_000
"""The most hours, seats or students that any one field may hold."""
YEARS = range(1970, 2101)

_CODE, _NAME, _NO_LIMIT = _("code"), _("name"), _("Empty means no limit.")
_COUNT_RANGE = [MaxValueValidator(MAX_COUNT)]


def new_token() -> str:
    """A short random text, for a revision or for an id that must never be used twice."""
    return secrets.token_hex(8)


def plain_text(value: str) -> None:
    """Refuse the characters that a database or a workbook cannot hold."""
    if UNSTORABLE.search(value):
        raise ValidationError(_("This text holds a control character."))


def plausible_day(day: date) -> None:
    """Refuse a year that can only be a slip, such as the 0027 that a browser makes of "27"."""
    if day.year not in YEARS:
        text = _("The year must be from %(first)s to %(last)s, not %(year)s.")
        raise ValidationError(text % {"first": YEARS[0], "last": YEARS[-1], "year": day.year})


class SlotsField(_IntegerAsText):
    """A set of the week's slots, as `solver.model` numbers them. It can take 128 bits, more than
    any integer column, so it is stored as decimal text."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **{"max_length": 39, **kwargs, "default": 0, "blank": True})

    def get_internal_type(self) -> str:
        return "CharField"

    def from_db_value(self, value: str | None, *context: object) -> int:
        return self.to_python(value)

    def to_python(self, value: Any) -> int:
        return int(value or 0)

    def get_prep_value(self, value: Any) -> str:
        return str(self.to_python(value))


def slot_fields(model: models.Model | type[models.Model]) -> list[str]:
    """The names of the fields that hold a set of slots."""
    return [one.name for one in model._meta.fields if isinstance(one, SlotsField)]


def code_field(label: Any = _CODE, **options: Any) -> "models.CharField[str, str]":
    return models.CharField(label, max_length=MAX_CODE_LENGTH, validators=[plain_text], **options)


def name_field(label: Any = _NAME, **options: Any) -> "models.CharField[str, str]":
    return models.CharField(label, max_length=MAX_NAME_LENGTH, validators=[plain_text], **options)


def count_field(label: Any, help_text: Any) -> "models.PositiveIntegerField[int, int]":
    """A number of hours or students that is 0 unless it is given."""
    return models.PositiveIntegerField(
        label, default=0, blank=True, validators=_COUNT_RANGE, help_text=help_text
    )


def optional_count_field(
    label: Any, help_text: Any = _NO_LIMIT, **options: Any
) -> "models.PositiveIntegerField[int | None, int | None]":
    """A number that may be left empty, as a limit may."""
    return models.PositiveIntegerField(
        label, null=True, blank=True, validators=_COUNT_RANGE, help_text=help_text, **options
    )


def number_range(field: "models.Field[Any, Any]") -> tuple[int, int]:
    """The least and the most that a number field's validators allow."""
    least, most = 0, MAX_COUNT
    for validator in field.validators:
        if isinstance(validator, MinValueValidator):
            least = max(least, validator.limit_value)
        elif isinstance(validator, MaxValueValidator):
            most = min(most, validator.limit_value)
    return least, most


def with_code(name: str, code: str) -> str:
    """How a person is listed, since two may have one name."""
    return f"{name} ({code})" if name and name != code else code
