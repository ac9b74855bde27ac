"""The groups of electives in a curriculum's form, or in a student's."""

from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext as _

from courses import models
from courses.curriculum.elective_quotas import required_obstacle, two_groups_text
from courses.forms.base import RecordForm
from courses.forms.widgets import WholeDisciplinesField


class _Row(NamedTuple):
    """One group, and the names of its three fields."""

    group: models.ElectiveGroup
    name: str
    required: str
    disciplines: str


class ElectiveFields:
    """Adds a folded set of fields for each group. A group left with no disciplines is deleted."""

    def __init__(self, form: RecordForm, groups: list[models.ElectiveGroup]) -> None:
        self.form = form
        self.rows = [
            _Row(group, f"group_{n}_name", f"group_{n}_required", f"group_{n}_disciplines")
            for n, group in enumerate(groups, 1)
        ]
        for row in self.rows:
            self._add_fields(row)
        if self.rows:
            form.fold(_("Groups of electives"), (name for row in self.rows for name in row[1:]))

    def _add_fields(self, row: _Row) -> None:
        fields, group = self.form.fields, row.group
        own = forms.fields_for_model(models.ElectiveGroup, ["name", "required"])
        fields[row.name], fields[row.required] = own["name"], own["required"]
        fields[row.name].label = _("Name of the group") if group.pk else _("Name of a new group")
        fields[row.name].required = fields[row.required].required = False
        fields[row.disciplines] = WholeDisciplinesField(label=_("Out of these"))
        if group.pk:
            self.form.initial[row.name] = group.name
            self.form.initial[row.required] = group.required
            self.form.initial[row.disciplines] = list(group.disciplines.all())

    def _filled(self) -> list[_Row]:
        return [row for row in self.rows if self.form.cleaned_data.get(row.disciplines)]

    def clean(self) -> None:
        form, data = self.form, self.form.cleaned_data
        for row in self.rows:
            is_begun = not row.group.pk and (data.get(row.name) or data.get(row.required))
            if is_begun and not data.get(row.disciplines, True):
                form.add_error(row.disciplines, _("Choose the group's disciplines."))
        names: set[str] = set()
        group_of: dict[models.Discipline, str] = {}
        for row in self._filled():
            disciplines = data[row.disciplines]
            name = data[row.name] = data.get(row.name) or _("Electives")
            if name in names:
                form.add_error(row.name, _("Give each group a name of its own."))
            names.add(name)
            self._check_required(row)
            if row.group.curriculum_id and (repeated := group_of.keys() & disciplines):
                discipline = repeated.pop()
                form.add_error(row.disciplines, two_groups_text(discipline, group_of[discipline]))
            group_of |= dict.fromkeys(disciplines, name)

    def _check_required(self, row: _Row) -> None:
        """Check how many are to be taken. A student's own group came from a file, and takes any."""
        data = self.form.cleaned_data
        if row.required in data and (row.group.curriculum_id or data[row.required] is None):
            obstacle = required_obstacle(data[row.required] or 0, len(data[row.disciplines]))
            if obstacle:
                self.form.add_error(row.required, obstacle)

    def disciplines(self) -> list[Any]:
        """The disciplines of all the groups, once the form is valid."""
        return [d for row in self._filled() for d in self.form.cleaned_data[row.disciplines]]

    def save(self) -> None:
        data, filled = self.form.cleaned_data, self._filled()
        for row in self.rows:
            if row.group.pk and row not in filled:
                row.group.delete()
        for row in filled:
            row.group.name, row.group.required = data[row.name], data[row.required]
            row.group.save()
            row.group.disciplines.set(data[row.disciplines])
