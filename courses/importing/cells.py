"""Between a column's values and its cells."""

import re
from collections import defaultdict
from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import override

from courses import models
from courses.curriculum.lessons import lessons_text
from courses.importing import notations, values, vocabulary
from courses.importing.columns import Column, Kind
from courses.importing.schema import TABLES
from courses.importing.sheets import Formatted, Unreadable
from courses.importing.values import BadValueError
from courses.models.clock import Clock, day_name
from courses.models.fields import number_range
from solver.text import fold

_PARSERS: dict[Kind, Callable[[Any], Any]] = {
    Kind.CODE: values.code,
    Kind.CODES: lambda raw: frozenset(map(values.code, values.items(raw))),
    Kind.TEAM: notations.team,
    Kind.NAME: values.text,
    Kind.TEXT: values.text,
    Kind.EMAIL: values.email,
    Kind.NUMBER: values.number,
    Kind.PERIOD: values.period,
    Kind.FLAG: values.flag,
    Kind.OPTIONAL_FLAG: values.flag,
    Kind.DATE: values.calendar_day,
    Kind.DAY: values.day,
    Kind.TIME: values.clock_time,
    Kind.SPAN: values.time_span,
    Kind.DAYS: values.weekdays,
    Kind.LESSONS: notations.lessons,
    Kind.ROOM_TYPE: notations.room_type,
    Kind.ALTERNATIVES: notations.alternatives,
    Kind.STATUS: vocabulary.status,
    Kind.OUTCOME: vocabulary.outcome,
}


def _no_zeros(code: str) -> str:
    return (code.lstrip("0") or "0") if code.isdecimal() else code


class Directory:
    """The records of one table, by every way in which a cell may name them."""

    def __init__(self, table: str, note: Callable[[str], None]) -> None:
        self.table, self._note = table, note
        self.codes: set[str] = set()
        self._alike: dict[str, set[str]] = defaultdict(set)
        self._named: dict[str, set[str]] = defaultdict(set)

    def add(self, code: str, name: str = "") -> None:
        self.codes.add(code)
        self._alike[_no_zeros(fold(values.tidy(code)))].add(code)
        self._named[values.words(name)].add(code)

    def spelling(self, code: str) -> str:
        """A known record's own code, if this is one; otherwise the code, cleaned."""
        if code not in self.codes:
            code = re.sub(r"^(\d+)[.,]0$", r"\1", code)
        alike = self._alike.get(_no_zeros(fold(code)), ())
        if code in self.codes or len(alike) != 1:
            return code
        known = min(alike)
        if len(known) != len(code) and code.isdecimal():
            self._note(
                _(
                    "Codes that differ only by leading zeros were taken as the same, as %(given)s "
                    "for %(known)s."
                )
                % {"given": code, "known": known}
            )
        return known

    def find(self, given: str) -> str:
        """The code of the one record that a cell names, by its code or else by its name."""
        if (code := self.spelling(given)) in self.codes:
            return code
        named = self._named.get(values.words(given) or "?", set())
        if len(named) == 1:
            return min(named)
        if named:
            text = _("Several records are named “%(value)s”. Give the code: %(codes)s.")
            raise BadValueError(text % {"value": given, "codes": ", ".join(sorted(named)[:8])})
        text = _("“%(value)s” is not in %(table)s. Add it there first.")
        raise BadValueError(text % {"value": given, "table": TABLES[self.table].title})


def parse(column: Column, raw: Any, clock: Clock) -> Any:
    """A cell's value, or a `BadValueError`. A reference is left as it was written."""
    if isinstance(raw, Unreadable):
        raise BadValueError(
            _(
                "A formula has an error or no saved result. Mend it, and save the file again in "
                "Excel or LibreOffice."
            )
        )
    if isinstance(raw, Formatted):
        is_text = column.kind in (Kind.CODE, Kind.CODES, Kind.TEAM, Kind.NAME, Kind.TEXT)
        raw = raw.shown if is_text else raw.number
    if raw is None or (isinstance(raw, str) and values.tidy(raw) in ("", "-", "—")):
        return column.blank
    if column.kind is Kind.SLOTS:
        return values.slots(raw, clock)
    if column.model_field:
        return _plain_value(column, raw)
    return _PARSERS[column.kind](raw)


def _plain_value(column: Column, raw: object) -> Any:
    """The model's field has the last word on a value, as it has in the record's form."""
    field = column.model_field
    if column.kind is Kind.NUMBER:
        value = values.number(raw, *number_range(field))
    elif column.kind is Kind.CHOICE:
        value = _choice(column, raw)
    else:
        value = _PARSERS[column.kind](raw)
    try:
        return field.clean(value, None)
    except ValidationError as error:
        raise BadValueError(" ".join(error.messages)) from None


def _choice(column: Column, raw: object) -> Any:
    """A choice is given by its stored value, or by its label in any of the languages."""
    given = values.words(raw)
    for language, _name in settings.LANGUAGES:
        with override(language):
            for value, label in labels(column).items():
                if given in (values.words(value), values.words(label)):
                    return value
    options = ", ".join(labels(column).values())
    raise values.bad_value(_("one of these: %(options)s") % {"options": options}, raw)


def labels(column: Column) -> dict[Any, str]:
    """How each value is written, for a column with few of them. For any other, it is empty."""
    options: Any = ()
    if column.kind in (Kind.FLAG, Kind.OPTIONAL_FLAG):
        options = [(True, _("Yes")), (False, _("No"))]
    elif column.kind is Kind.DAY:
        options = [(day, day_name(day)) for day in range(7)]
    elif column.kind is Kind.STATUS:
        options = models.Student.Status.choices
    elif column.kind is Kind.OUTCOME:
        options = models.HistoryEntry.Outcome.choices
    elif column.kind is Kind.CHOICE:
        options = column.model_field.flatchoices
    return {value: str(label) for value, label in options}


def writer(column: Column, clock: Clock) -> Callable[[Any], Any]:
    """The function from a column's value to its cell. `parse` reads that cell back."""
    if written := labels(column):
        return written.get
    if column.kind is Kind.SLOTS:
        return lambda mask: values.slots_text(mask, clock)
    if column.kind is Kind.CODES:
        return _codes_text
    if column.kind is Kind.DAYS:
        return values.weekdays_text
    if column.kind is Kind.ALTERNATIVES:
        return notations.alternatives_text
    if column.kind is Kind.LESSONS:
        return lambda value: "" if value == column.blank else lessons_text(value) or _("pairs")
    if column.kind is Kind.ROOM_TYPE:
        return lambda value: "" if value == column.blank else value or _("The cohort's room")
    if column.kind is Kind.TEXT:
        return column.model_field.get_prep_value
    return lambda value: value


def _codes_text(codes: frozenset[str]) -> str:
    """Commas separate in a cell with no semicolon, so a code that holds one needs a semicolon."""
    text = "; ".join(sorted(codes))
    return f"{text};" if "," in text else text
