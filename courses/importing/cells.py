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
from courses.curriculum.lesson_checks import lessons_text
from courses.importing import notations, values, vocabulary, week_values
from courses.importing.columns import Column, Kind
from courses.importing.doubts.near_names import near_names
from courses.importing.phrases.times import Times
from courses.importing.questions import Questions
from courses.importing.schema import TABLES
from courses.importing.sheets import Formatted, Unreadable
from courses.importing.values import BadValueError
from courses.models.fields import number_range, with_code
from courses.models.times_and_breaks import Clock, day_name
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
    Kind.DAY: week_values.day,
    Kind.TIME: week_values.clock_time,
    Kind.SPAN: week_values.time_span,
    Kind.DAYS: week_values.weekdays,
    Kind.LESSONS: notations.lessons,
    Kind.ROOM_TYPE: notations.room_type,
    Kind.ALTERNATIVES: notations.alternatives,
    Kind.STATUS: vocabulary.status,
    Kind.OUTCOME: vocabulary.outcome,
}


_NAMED_TABLES = ("courses", "disciplines", "professors")
_NONE_OF_THESE = "-"
_DASHES = ("-", "—")
"""A cell that holds only one of these is empty."""
_BETWEEN_CODE_AND_NAME = re.compile(r"\s*[-–—:/|()\[\]]\s*|\s+")


def _no_zeros(code: str) -> str:
    return (code.lstrip("0") or "0") if code.isdecimal() else code


class UnknownRecordError(BadValueError):
    """A cell names no record that is known."""

    def __init__(self, given: str, table: str) -> None:
        text = _("“%(value)s” is not in %(table)s. Add it there first.")
        super().__init__(text % {"value": given, "table": TABLES[table].title})
        self.given = given


class UnansweredError(BadValueError):
    """A cell cannot be read until the user has answered a question about it."""

    def __init__(self) -> None:
        super().__init__(_("It waits for the answer to a question."))


class Directory:
    """The records of one table, by every way in which a cell may name them. With `questions`, a
    name that is only near to a known one is asked about."""

    def __init__(
        self, table: str, note: Callable[[str], None], questions: Questions | None = None
    ) -> None:
        self.table, self._note, self._questions = table, note, questions
        self.codes: set[str] = set()
        self.names: dict[str, str] = {}
        self._alike: dict[str, set[str]] = defaultdict(set)
        self._named: dict[str, set[str]] = defaultdict(set)

    def add(self, code: str, name: str = "") -> None:
        self.codes.add(code)
        self._alike[_no_zeros(fold(values.tidy(code)))].add(code)
        if name:
            self.names[code] = name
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
        if found := self._code_beside_name(given) or self.near(given):
            return found
        raise UnknownRecordError(given, self.table)

    def _codes_in(self, given: str) -> dict[str, str]:
        """The known codes at either end of "ADM101 - Custos" or "Custos (ADM101)", each with the
        rest of the text."""
        found = {}
        for gap in _BETWEEN_CODE_AND_NAME.finditer(given):
            ends = given[: gap.start()].strip("([ "), given[gap.end() :].strip(")] ")
            for one, rest in (ends, ends[::-1]):
                has_a_word = re.search("[a-z]{3}", values.words(rest))  # not as in "ADM101-B"
                if has_a_word and (code := self.spelling(one)) in self.codes:
                    found[code] = rest
        return found

    def _code_beside_name(self, given: str) -> str | None:
        """Beyond doubt where code and name agree. Students' names are not listed here."""
        for code, name in self._codes_in(given).items():
            is_a_student = self.table == "students" and not any(map(str.isdecimal, name))
            if is_a_student or code in self._named.get(values.words(name), ()):
                return code
        return None

    def near(self, given: str) -> str | None:
        """The record that the user takes a misspelt or shortened name for, or else the one that is
        proposed. None if there is none. A tie raises `UnansweredError`."""
        if not (self._questions and self._questions.has_user and self.table in _NAMED_TABLES):
            return None
        near = near_names(given, self.names, of_people=self.table == "professors")
        # A bare number beside a name is as likely a level, as in "Cálculo 2", as it is a code.
        coded = [code for code in self._codes_in(given) if len(code) > 2 or not code.isdecimal()]
        candidates, likely = [*coded, *near.candidates], coded or near.likely
        if not candidates:
            return None
        choices = {code: with_code(self.names.get(code, ""), code) for code in candidates}
        text = _("“%(value)s” is not in %(table)s. Is it one of these?")
        answer = self._questions.ask(
            f"name:{self.table}:{values.words(given)}",
            text % {"value": given, "table": TABLES[self.table].title},
            choices | {_NONE_OF_THESE: _("None of these")},
            None if len(likely) > 1 else next(iter(likely), _NONE_OF_THESE),
            rows=1,
        )
        if answer is None:
            raise UnansweredError
        return None if answer == _NONE_OF_THESE else answer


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
    if raw is None or (isinstance(raw, str) and values.tidy(raw) in ("", *_DASHES)):
        return column.blank
    if column.kind is Kind.SLOTS:
        return raw.slots(clock) if isinstance(raw, Times) else week_values.slots(raw, clock)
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
        return lambda mask: week_values.slots_text(mask, clock)
    if column.kind is Kind.CODE:
        taken_for_blank = (*_DASHES, "") if column.blank else _DASHES
        return lambda code: f'="{code}"' if code in taken_for_blank else code
    if column.kind is Kind.CODES:
        return _codes_text
    if column.kind is Kind.DAYS:
        return week_values.weekdays_text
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
