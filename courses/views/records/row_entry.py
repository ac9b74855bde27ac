"""The row of empty fields above a list, which adds records without leaving the page."""

from dataclasses import dataclass
from typing import Any

from courses.forms.base import RecordForm


@dataclass(frozen=True)
class RowEntry:
    """The fields of a form that the row shows. The others are sent with their defaults, so a row
    passes the same checks as the whole form."""

    fields: tuple[str, ...]
    kept: tuple[str, ...] = ()
    """The fields that keep their values for the next row."""
    hint: Any = ""

    def carried_over(self, form: RecordForm) -> dict[str, Any]:
        return {name: form.data[name] for name in self.kept if form.data.get(name)}


class RowForm:
    """A record's form, laid out as a row."""

    def __init__(self, entry: RowEntry, form: RecordForm, *, focused: bool) -> None:
        form.auto_id = "new_%s"  # the filters above the list have fields of the same names
        self.hint, self.form = entry.hint, form
        self.shown = [form[name] for name in entry.fields]
        self.unseen = [field for field in form if field.name not in entry.fields]
        if focused:
            faulty = [field for field in self.shown if field.errors]
            fresh = [field for field in self.shown if field.name not in entry.kept]
            (faulty or fresh)[0].field.widget.attrs["autofocus"] = True
