"""The form of a term's week: its days, its times, and which days have which."""

import re
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from django import forms
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from courses import models
from courses.forms.base import RecordForm
from courses.forms.widgets import DISLIKED, FREE
from courses.importing import values, week_values
from courses.models.times_and_breaks import SHORTEST_BREAK, Gap, day_name
from courses.records import first_steps_checklist
from courses.records.terms_and_weeks import opening_warning, set_clock
from solver.model import MAX_DAYS


class _Line(NamedTuple):
    start: str
    end: str
    days: frozenset[int] | None
    """The days that have this slot. None is every day."""


def _read_line(line: str) -> _Line:
    """Parse one slot, such as "19:00-19:50" or "8h às 8h50 sáb"."""
    start, *rest = re.split(r" ?[-–—] ?| (?:a|às|as|to) ", values.tidy(line), maxsplit=1)
    if not rest or not rest[0]:
        text = _("“%(line)s” should be a start and an end, as 19:00-19:50.")
        raise values.BadValueError(text % {"line": line[:40]})
    words = rest[0].split()
    length = 1
    with suppress(values.BadValueError):
        week_values.clock_time(" ".join(words[:2]))  # the end may be two words, as "7:50 pm"
        length = 2
    end, days = " ".join(words[:length]).rstrip(",;"), " ".join(words[length:])
    return _Line(
        week_values.clock_time(start),
        week_values.clock_time(end),
        week_values.weekdays(days) if days else None,
    )


class WeekForm(RecordForm):
    last_day = forms.TypedChoiceField(
        label=_("From Monday to"),
        coerce=int,
        choices=lambda: [(d + 1, day_name(d)) for d in range(MAX_DAYS)],
    )
    slots = forms.CharField(
        label=_("Slots of a day"),
        widget=forms.Textarea,
        help_text=_(
            "One on each line, as 19:00-19:50. If only some days have it, add them: "
            "“08:00-08:50 Sat” or “19:00-19:50 Mon-Fri”."
        ),
    )
    opens_weekdays = forms.BooleanField(
        required=False, widget=forms.HiddenInput, label=_("Yes, open them on weekdays")
    )
    breaks = forms.MultipleChoiceField(
        label=_("Gaps that are breaks"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=format_lazy(
            _(
                "A pair of lessons never spans a break. A new gap is listed here once you save, "
                "ticked if it has {minutes} minutes or more."
            ),
            minutes=SHORTEST_BREAK,
        ),
    )
    shift_changes = forms.MultipleChoiceField(
        label=_("Gaps between two shifts"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("A lesson of three or more may span a break, but never one of these."),
    )
    field_order = ["last_day", "slots", "opens_weekdays", "breaks", "shift_changes"]

    class Meta:
        model = models.Week
        fields = ["rest_hours"]

    def prepare(self) -> None:
        clock = self.old_clock = self.term.clock
        self.initial["last_day"] = clock.days
        self.initial["slots"] = "\r\n".join(
            f"{start}-{end} {week_values.weekdays_text(clock.open_days(n))}".strip()
            for n, (start, end) in enumerate(clock.times)
        )
        self.fields["slots"].widget.attrs["rows"] = max(len(clock.times) + 1, 7)
        self._list_gaps("breaks", clock.gaps)
        self._list_gaps("shift_changes", clock.shift_changes)
        if not clock.shift_changes:
            del self.fields["shift_changes"]
        self.add_canvas(
            "disliked", (FREE, DISLIKED), self.instance, label=_("Slots that the college avoids")
        )
        self.fold(_("Professors' rest between days"), ["rest_hours"])

    def _list_gaps(self, name: str, gaps: dict[Gap, bool]) -> None:
        field: Any = self.fields[name]
        field.choices = [(str(gap), f"{gap} ({gap.minutes} min)") for gap in gaps]
        self.initial[name] = [str(gap) for gap, is_ticked in gaps.items() if is_ticked]

    def _ticked(self, name: str, gaps: dict[Gap, bool]) -> dict[Gap, bool]:
        return {gap: str(gap) in self.cleaned_data[name] for gap in gaps}

    def clean_slots(self) -> str:
        text, days = self.cleaned_data["slots"], self.cleaned_data.get("last_day", 1)
        try:
            lines = map(_read_line, filter(str.strip, text.splitlines()))
            self.lines = sorted(lines, key=lambda line: line[:2])
            week_values.check_times([line[:2] for line in self.lines], days)
            for line in self.lines:
                week_values.check_weekdays(line.days, days)
        except values.BadValueError as error:
            raise forms.ValidationError(str(error)) from None
        return text

    def clean(self) -> None:
        super().clean()
        if self.errors:
            return
        old, data = self.old_clock, self.cleaned_data
        changed = old.changed_to(
            data["last_day"],
            tuple(line[:2] for line in self.lines),
            self._ticked("breaks", old.gaps),
            self._ticked("shift_changes", old.shift_changes),
        )
        self.new_clock = changed.with_open_days({line.start: line.days for line in self.lines})
        if not data["opens_weekdays"] and (warning := opening_warning(self.term, self.new_clock)):
            self.fields["opens_weekdays"].widget = forms.CheckboxInput()
            self.add_error("slots", warning)

    def save_related(self) -> None:
        set_clock(self.term, replace(self.new_clock, rest_hours=self.instance.rest_hours))
        first_steps_checklist.settle(first_steps_checklist.FirstStep.TIMES)
