"""Between a column's values and its cells."""

import re
from collections import defaultdict
from collections.abc import Callable
from typing import Any

from django.utils.translation import gettext as _

from courses import models
from courses.importing import values, vocabulary
from courses.importing.schema import TABLES, Column, Kind
from courses.importing.sheets import Formatted, Unreadable
from courses.importing.values import BadValueError
from courses.models.clock import Clock, day_name
from solver.text import fold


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
    """References are left as they were written."""
    if isinstance(raw, Unreadable):
        raise BadValueError(
            _(
                "A formula has an error or no saved result. Mend it, and save the file again in "
                "Excel or LibreOffice."
            )
        )
    if isinstance(raw, Formatted):
        raw = raw.shown if column.kind in (Kind.CODE, Kind.CODES, Kind.NAME) else raw.number
    if raw is None or (isinstance(raw, str) and values.tidy(raw) in ("", "-", "—")):
        return column.blank
    parsers: dict[Kind, Callable[[Any], Any]] = {
        Kind.CODE: values.code,
        Kind.CODES: lambda raw: frozenset(map(values.code, values.items(raw))),
        Kind.NAME: values.text,
        Kind.EMAIL: values.email,
        Kind.NUMBER: lambda raw: values.number(raw, column.least),
        Kind.PERIOD: values.period,
        Kind.FLAG: values.flag,
        Kind.OPTIONAL_FLAG: values.flag,
        Kind.DATE: values.calendar_day,
        Kind.DAY: values.day,
        Kind.TIME: values.clock_time,
        Kind.SPAN: values.time_span,
        Kind.SLOTS: lambda raw: values.slots(raw, clock),
        Kind.STATUS: vocabulary.status,
        Kind.OUTCOME: vocabulary.outcome,
    }
    return parsers[column.kind](raw)


def labels(kind: Kind) -> dict[Any, str]:
    """For a kind with few values: how each is written."""
    yes_or_no = [(True, _("Yes")), (False, _("No"))]
    options: dict[Kind, Any] = {
        Kind.FLAG: yes_or_no,
        Kind.OPTIONAL_FLAG: yes_or_no,
        Kind.DAY: [(day, day_name(day)) for day in range(7)],
        Kind.STATUS: models.Student.Status.choices,
        Kind.OUTCOME: models.HistoryEntry.Outcome.choices,
    }
    return {value: str(label) for value, label in options.get(kind, ())}


def writer(column: Column, clock: Clock) -> Callable[[Any], Any]:
    if written := labels(column.kind):
        return written.get
    if column.kind is Kind.SLOTS:
        return lambda mask: values.slots_text(mask, clock)
    if column.kind is Kind.CODES:
        return lambda codes: "; ".join(sorted(codes)) + ";" * any("," in code for code in codes)
    return lambda value: value
