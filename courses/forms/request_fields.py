"""Form fields for the row numbers and dates that buttons, tick boxes and links send."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from typing import Any

from django import forms

_LARGEST = 2**31 - 1
"""The largest row number. A larger one would overflow a database's column."""


class RowNumberField(forms.IntegerField):
    def __init__(self, **options: Any) -> None:
        super().__init__(min_value=0, max_value=_LARGEST, **options)


class RowNumbersField(forms.Field):
    """A row number for each ticked box. It is always valid: what is not a number is dropped, as
    the number of a row that has since been deleted would be."""

    widget = forms.MultipleHiddenInput

    def clean(self, value: Any) -> list[int]:
        return whole_numbers(value or ())


class DayField(forms.DateField):
    """An optional date, as a browser or a link sends it, or as people here type it."""

    def __init__(self) -> None:
        super().__init__(required=False, input_formats=["%Y-%m-%d", "%d/%m/%Y"])


class _DayForm(forms.Form):
    date = DayField()


def asked_day(parameters: Any) -> date | None:
    """The `date` of an address. A bad one counts as none."""
    return valid_values(_DayForm(parameters)).get("date")


def whole_numbers(texts: Iterable[str]) -> list[int]:
    """The texts that are row numbers, as numbers."""
    field, numbers = RowNumberField(), []
    for text in texts:
        with suppress(forms.ValidationError):
            numbers.append(field.clean(text))
    return numbers


def valid_values(form: forms.Form) -> dict[str, Any]:
    """The values of a form's valid fields. It is for parameters that the user does not type, where
    a bad value counts as a missing one and there is no field to show an error beside."""
    form.full_clean()
    return form.cleaned_data
