"""The list of classes with their hours in the whole term."""

from django.urls import reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django_tables2 import Column

from courses.diary.required_hours_and_shortfall import Tally
from courses.display import wording
from courses.tables.base import Table, labelled


def dates_link(tally: Tally) -> str:
    return reverse("class-dates", args=[tally.item.uid])


class ShortfallTable(Table):
    title = Column(_("Discipline"), accessor="item__title", order_by="title_order")
    cohort = Column(_("Cohort"), accessor="item__audience")
    times = Column(_("Times"), accessor="item", orderable=False)
    required = labelled(_("Required"), figure=True)
    holidays = labelled(_("Holidays"), figure=True)
    cancelled = labelled(_("Cancelled hours"), figure=True)
    made_up = labelled(_("Made up"), figure=True)
    unscheduled = labelled(_("With no set time"), figure=True)
    held = labelled(_("In the term"), figure=True)
    shortfall = labelled(_("Short"), figure=True)

    def render_times(self, record: Tally) -> str:
        lessons = wording.lessons_of(record.version.clock, record.item)
        return format_html("<small>{}</small>", lessons)

    def render_shortfall(self, value: int) -> str:
        return format_html('<span class="badge bad">{} h</span>', value) if value else "0"
