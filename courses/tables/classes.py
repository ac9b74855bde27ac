"""The list of a version's classes, and one class's roster.

Sizes are counted from the grades and are in no column, so the classes are filtered in Python.
"""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from django import forms
from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext_lazy as _
from django_tables2 import Column

from courses import models
from courses.display import labels
from courses.forms.parameters import valid_values
from courses.tables.base import Number, Table
from solver.text import fold

FEW_STUDENTS = 5


class ClassRow(NamedTuple):
    version: models.Version
    item: models.ScheduledClass
    students: int

    @property
    def seats_left(self) -> int | None:
        return None if self.item.seats is None else self.item.seats - self.students

    @property
    def title_order(self) -> str:
        return fold(self.item.title)

    @property
    def cohort_order(self) -> tuple[str, int, str]:
        host = self.item.cohorts[0]
        return host["course"], host["period"], self.item.audience

    @property
    def professor_order(self) -> str:
        return fold(self.item.professor_label)

    @property
    def time_order(self) -> list[Any]:
        return self.item.lessons

    @property
    def text(self) -> str:
        """What the search box looks in."""
        item = self.item
        return fold(f"{item} {item.code} {item.professor_label} {item.room}")


_SIZES: dict[str, tuple[Any, Callable[[ClassRow], bool]]] = {
    "empty": (_("No student"), lambda row: row.students == 0),
    "few": (_("1 to 5 students"), lambda row: 0 < row.students <= FEW_STUDENTS),
    "full": (_("No seat left"), lambda row: row.seats_left is not None and row.seats_left <= 0),
}


class ClassFilter(forms.Form):
    course = forms.ChoiceField(label=_("Course"), required=False)
    size = forms.ChoiceField(
        label=_("Size"),
        required=False,
        choices=[("", _("All")), *((name, label) for name, (label, _test) in _SIZES.items())],
    )
    q = forms.CharField(required=False)
    professor = forms.CharField(required=False, strip=False)
    """A code. Only links give it."""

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
        for word in fold(asked.get("q", "")).split():
            rows = [row for row in rows if word in row.text]
        return rows


def roster_link(row: ClassRow) -> str:
    return reverse("roster", args=[row.version.pk, row.item.uid])


class ClassTable(Table):
    title = Column(_("Discipline"), accessor="item__title", order_by="title_order")
    cohort = Column(_("Cohort"), accessor="item__audience", order_by="cohort_order")
    students = Number(_("Students"))
    seats = Number(_("Seats"), accessor="item__seats")
    professor = Column(_("Professor"), accessor="item__professor_label", order_by="professor_order")
    room = Column(_("Room"), accessor="item__room")
    times = Column(_("Times"), accessor="item", order_by="time_order")

    def render_seats(self, record: ClassRow, value: int) -> str:
        if record.students < value:
            return labels.number(value)
        state = _("full") if record.students == value else _("overfull")
        return format_html('<span class="badge bad">{}</span> {}', state, labels.number(value))

    def render_times(self, record: ClassRow) -> str:
        clock, item = record.version.clock, record.item
        times = [clock.describe_lessons([lesson]) for lesson in item.lessons]
        times.append(labels.unscheduled(item))
        return format_html_join(" ", '<span class="time">{}</span>', zip(filter(None, times)))
