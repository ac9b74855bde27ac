"""The filters above a version's classes and professors.

Sizes and hours are worked out from the version and are in no column, so these filter in Python.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from courses.display.full_tiny_empty import is_empty, is_tiny
from courses.forms.request_fields import valid_values
from courses.versions.class_list import ClassRow, search_classes
from courses.versions.teaching_hours import Workload
from solver.text import fold


def _choices(tests: Mapping[str, tuple[Any, object]]) -> list[tuple[str, Any]]:
    return [("", _("All")), *((name, label) for name, (label, _test) in tests.items())]


_SIZES: dict[str, tuple[Any, Callable[[ClassRow], bool]]] = {
    "empty": (_("No student"), lambda row: is_empty(row.students)),
    "few": (_("1 to 5 students"), lambda row: is_tiny(row.students)),
    "full": (_("No seat left"), lambda row: row.is_full),
}


class ClassFilter(forms.Form):
    course = forms.ChoiceField(label=_("Course"), required=False)
    size = forms.ChoiceField(label=_("Size"), required=False, choices=_choices(_SIZES))
    q = forms.CharField(required=False)
    professor = forms.CharField(required=False, strip=False)
    """A professor's code. It has no box on the page: only links give it."""

    def __init__(self, data: Any, rows: Iterable[ClassRow]) -> None:
        super().__init__(data)
        self.rows = list(rows)
        courses = {c["course"]: c["course_name"] for row in self.rows for c in row.item.cohorts}
        field: Any = self.fields["course"]
        field.choices = [("", _("All")), *sorted(courses.items())]

    def matching(self) -> list[ClassRow]:
        asked, rows = valid_values(self), self.rows
        if course := asked.get("course"):
            rows = [row for row in rows if any(c["course"] == course for c in row.item.cohorts)]
        if code := asked.get("professor"):
            rows = [row for row in rows if any(one.code == code for one in row.item.professors)]
        if size := asked.get("size"):
            rows = list(filter(_SIZES[size][1], rows))
        found = search_classes([row.item for row in self.rows], asked.get("q", ""))
        return [row for row in rows if row.item.uid in found]


STATES: dict[str, tuple[Any, Callable[[Workload], bool]]] = {
    "teaching": (_("With classes"), lambda one: bool(one.classes) and not one.is_placeholder),
    "idle": (_("With no class"), lambda one: not one.classes),
    "under": (_("Below the contract"), lambda one: one.hours_under_contract > 0),
    "faults": (_("To be checked"), lambda one: bool(one.faults)),
    "unhired": (_("To be hired"), lambda one: one.is_placeholder),
}


class WorkloadFilter(forms.Form):
    q = forms.CharField(required=False)
    state = forms.ChoiceField(label=_("Show"), required=False, choices=_choices(STATES))

    def matching(self, workloads: Iterable[Workload]) -> list[Workload]:
        asked, rows = valid_values(self), list(workloads)
        if state := asked.get("state"):
            rows = list(filter(STATES[state][1], rows))
        for word in fold(asked.get("q", "")).split():
            rows = [one for one in rows if word in fold(f"{one.teacher.name} {one.teacher.code}")]
        return rows
