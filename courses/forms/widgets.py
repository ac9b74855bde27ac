"""The fields and widgets that static/js/ drives: pickers, lessons, and a week to paint on."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from django import forms
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from courses.curriculum.lesson_checks import lessons_text
from courses.curriculum.part_checks import named_part_text
from courses.forms.request_fields import whole_numbers
from courses.importing import notations
from courses.importing.values import BadValueError
from courses.models import Discipline
from courses.models.fields import MAX_CODE_LENGTH
from courses.models.times_and_breaks import Clock, day_name, short_day_name
from solver.model import has_slot, mask_of, slots_of


class Picker(forms.Select):
    """A select that renders only what is chosen. The rest is searched for as the user types."""

    def __init__(self, kind: str) -> None:
        super().__init__()
        self.kind = kind

    def build_attrs(self, base_attrs: Any, extra_attrs: Any = None) -> dict[str, Any]:
        return super().build_attrs(base_attrs, extra_attrs) | {
            "data-picker": reverse("pick", args=[self.kind]),
            "data-hint": _("Type to search"),
            "data-remove": _("Remove"),
            "data-none": _("Nothing found"),
        }

    def optgroups(self, name: str, value: Any, attrs: Any = None) -> list[Any]:
        """The options of the chosen rows alone, where Django would load every row. The result has
        Django's shape: a list of groups, each with its name, its options and its index."""
        rows = self.choices.queryset  # type: ignore[attr-defined]
        options = [
            self.create_option(name, row.pk, str(row), selected=True, index=index)
            for index, row in enumerate(rows.filter(pk__in=whole_numbers(value)))
        ]
        return [(None, options, 0)]


class MultiplePicker(Picker, forms.SelectMultiple):
    """A `Picker` for several records."""


class WholeDisciplinesField(forms.ModelMultipleChoiceField):  # type: ignore[type-arg]
    """A choice of disciplines that refuses parts, for histories, curricula and requisites."""

    def __init__(self, queryset: Any = None, **options: Any) -> None:
        options = {"required": False, **options, "widget": MultiplePicker("whole-discipline")}
        super().__init__(Discipline.objects.all(), **options)

    def clean(self, value: Any) -> Any:
        chosen = super().clean(value)
        if part := chosen.exclude(part_of=None).first():
            raise forms.ValidationError(named_part_text(part, part.part_of))
        return chosen


class Suggesting(forms.TextInput):
    """Free text, with a list of what was typed elsewhere."""

    template_name = "forms/suggesting.html"

    def __init__(self, options: Iterable[str]) -> None:
        super().__init__({"maxlength": MAX_CODE_LENGTH, "autocomplete": "off"})
        self.options = options

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        attrs = {**(attrs or {}), "list": f"{name}_options"}
        return super().get_context(name, value, attrs) | {"options": self.options}


class LessonsField(forms.Field):
    """A list of lengths, typed as "2+1". Nothing typed is None, and "pairs" is an empty list."""

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, list):
            return lessons_text(value) or str(_("pairs"))
        return value

    def to_python(self, value: Any) -> list[int] | None:
        try:
            return list(notations.lessons(value)) if value and value.strip() else None
        except BadValueError as error:
            raise forms.ValidationError(str(error)) from None

    def has_changed(self, initial: Any, data: Any) -> bool:
        return (self.prepare_value(initial) or "") != (data or "")


class Brush(NamedTuple):
    """One state that a slot can be painted with. The form sends it as its letter."""

    letter: str
    label: Any
    attribute: str | None = None
    """The record's set of slots that it paints. The first brush is the blank, and has none."""

    def slots_in(self, letters: str) -> int:
        """The set of slots that have this brush's letter."""
        return mask_of(slot for slot, letter in enumerate(letters) if letter == self.letter)


FREE = Brush("f", _("Free"))
CLOSED = Brush("c", _("Closed"), "closed_slots")
DISLIKED = Brush("d", _("Disliked"), "disliked_slots")
AVAILABILITY = (FREE, Brush("p", _("Preferred"), "preferred_slots"), DISLIKED, CLOSED)


class Canvas(forms.Widget):
    """The week as a grid of slots, with a palette of brushes. Times that a day lacks are blank."""

    template_name = "forms/canvas.html"
    use_fieldset = True

    def __init__(self, clock: Clock, brushes: Sequence[Brush]) -> None:
        super().__init__()
        self.clock, self.brushes = clock, brushes

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        week, by_letter = self.clock.week, {brush.letter: brush for brush in self.brushes}
        letters = (value or "").ljust(week.size)[: week.size]
        painted = [by_letter.get(letter, self.brushes[0]) for letter in letters]
        days, open_slots = range(week.days), self.clock.open_slots
        rows = []
        for n, start in enumerate(week.times):
            slots = {day: week.slot(day, n) for day in days}
            cells = [
                (slot, day_name(day), painted[slot] if has_slot(open_slots, slot) else None)
                for day, slot in slots.items()
            ]
            rows.append((start, cells))
        extra = {"brushes": self.brushes, "days": list(map(short_day_name, days)), "rows": rows}
        return super().get_context(name, "".join(brush.letter for brush in painted), attrs) | extra


class PaintField(forms.CharField):
    """One letter for each slot of the week, read from a record's sets of slots and written back."""

    def __init__(
        self, clock: Clock, brushes: Sequence[Brush], record: object, **options: Any
    ) -> None:
        self.brushes, self.clock, self.size = brushes, clock, clock.week.size
        initial = "".join(self._letter_at(slot, record) for slot in range(self.size))
        super().__init__(widget=Canvas(clock, brushes), initial=initial, required=False, **options)

    def _letter_at(self, slot: int, record: object) -> str:
        for brush in self.brushes:
            if brush.attribute and has_slot(getattr(record, brush.attribute), slot):
                return brush.letter
        return self.brushes[0].letter

    def validate(self, value: str) -> None:
        if value and (len(value) != self.size or set(value) - {b.letter for b in self.brushes}):
            raise forms.ValidationError(
                _("The week was changed meanwhile. Check this grid and save again.")
            )

    def carried(self, value: str, then: Clock) -> str:
        """What was painted on another week, at the same days and times of this one."""
        letters, now = [self.brushes[0].letter] * self.size, self.clock
        for brush in self.brushes[1:]:
            painted = brush.slots_in(value[: then.week.size])
            for slot in slots_of(now.carry_field(brush.attribute, painted, then)):
                letters[slot] = brush.letter
        return "".join(letters)

    def paint(self, record: object, value: str) -> None:
        """Set the record's sets of slots. A form that was sent with no grid changes none."""
        for brush in self.brushes:
            if value and brush.attribute:
                setattr(record, brush.attribute, brush.slots_in(value))

    def describe(self, value: str) -> str:
        """How many slots each brush has, for the record of changes."""
        return ", ".join(
            f"{b.label}: {value.count(b.letter)}" for b in self.brushes if b.letter in value
        )
