"""The list of disciplines with who needs them, beside the seats on offer."""

from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django_tables2 import Column

from courses.display import wording
from courses.planning.candidates.demand import DisciplineDemand
from courses.tables.base import Table, labelled


def students_link(row: DisciplineDemand) -> str | None:
    return reverse("demand-students", args=[row.pk]) if row.students else None


class DemandTable(Table):
    discipline = Column(_("Discipline"), accessor="name")
    code = labelled(_("Code"))
    course = labelled(_("Course"))
    period = labelled(_("Period"), figure=True)
    due = labelled(_("Have it due"), figure=True)
    overdue = labelled(_("Have it overdue"), figure=True)
    classes = labelled(_("Offerings"), figure=True)
    seats = labelled(_("Seats"), figure=True, empty_values=(), orderable=False)
    unseated = labelled(_("With no seat"), figure=True)
    professors = labelled(_("Qualified professors"), figure=True)

    def render_seats(self, record: DisciplineDemand) -> str:
        if record.seats is None:
            return str(_("no limit"))
        seats = wording.number(record.seats)
        if not record.competing:
            return seats
        shared = _("shared with %(count)s more") % {"count": wording.number(record.competing)}
        return format_html('{} <small class="muted">{}</small>', seats, shared)

    def value_seats(self, record: DisciplineDemand) -> int | str:
        return str(_("no limit")) if record.seats is None else record.seats

    def render_unseated(self, value: int) -> str:
        count = wording.number(value)
        return format_html('<span class="badge bad">{}</span>', count) if value else count

    def value_unseated(self, value: int) -> int:
        return value
