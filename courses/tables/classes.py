"""The list of a version's classes."""

from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext_lazy as _
from django_tables2 import Column

from courses.display import wording
from courses.display.full_tiny_empty import is_overfull
from courses.tables.base import Table, labelled
from courses.versions.class_list import ClassRow


def roster_link(row: ClassRow) -> str:
    return reverse("roster", args=[row.version.pk, row.item.uid])


class ClassTable(Table):
    title = Column(_("Discipline"), accessor="item__title", order_by="title_order")
    cohort = Column(_("Cohort"), accessor="item__audience", order_by="cohort_order")
    students = labelled(_("Students"), figure=True)
    seats = labelled(_("Seats"), figure=True, accessor="item__seats")
    professor = Column(_("Professor"), accessor="item__professor_label", order_by="professor_order")
    room = labelled(_("Room"), accessor="item__room")
    times = Column(_("Times"), accessor="item", order_by="item__time_order")

    def render_students(self, value: int) -> str:
        if value:
            return wording.number(value)
        return format_html('<span class="badge bad">{}</span> 0', _("empty"))

    def render_seats(self, record: ClassRow, value: int) -> str:
        if not record.is_full:
            return wording.number(value)
        state = _("overfull") if is_overfull(record.students, value) else _("full")
        return format_html('<span class="badge bad">{}</span> {}', state, wording.number(value))

    def render_times(self, record: ClassRow) -> str:
        clock, item = record.version.clock, record.item
        times = [clock.describe_lessons([lesson]) for lesson in item.lessons]
        times += [item.half_label] if item.half else []
        times.append(wording.unscheduled(item))
        return format_html_join(" ", '<span class="time">{}</span>', zip(filter(None, times)))
