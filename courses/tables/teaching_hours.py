"""The list of professors' hours in a version."""

from django.urls import reverse
from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext_lazy as _
from django_tables2 import Column

from courses import models
from courses.tables.base import Table, labelled
from courses.versions.teaching_hours import Workload


def _meter(hours: int, most: int) -> str:
    """A bar with its figures, such as "12 of 20 h". Screen readers get only the figures."""
    bar = format_html('<meter max="{}" value="{}" aria-hidden="true"></meter>', max(most, 1), hours)
    return format_html("{} {}", bar, _("%(hours)s of %(most)s h") % {"hours": hours, "most": most})


class WorkloadTable(Table):
    professor = Column(_("Professor"), accessor="teacher__label", order_by="name_order")
    class_count = labelled(_("Offerings"), figure=True)
    hours = labelled(_("Hours a week"), figure=True)
    contract = labelled(_("Contract"), empty_values=(), order_by="share_of_contract")
    availability = labelled(
        _("Availability"),
        accessor="available_hours",
        empty_values=(),
        order_by="share_of_availability",
    )
    days = labelled(_("Days"), figure=True)
    remarks = Column(_("Remarks"), orderable=False, empty_values=())

    def __init__(self, rows: list[Workload], version: models.Version) -> None:
        super().__init__(rows)
        self.version = version

    def render_professor(self, record: Workload, value: str) -> str:
        if not record.classes:
            return value
        query = {"by": "professor", "key": record.teacher.code}
        url = reverse("grid", args=[self.version.pk], query=query)
        return format_html('<a href="{}">{}</a>', url, value)

    def render_class_count(self, record: Workload, value: int) -> str:
        url = reverse("classes", args=[self.version.pk], query={"professor": record.teacher.code})
        return format_html('<a href="{}">{}</a>', url, value) if value else "0"

    def render_contract(self, record: Workload) -> str:
        if record.contract is None:
            return "—"
        if record.contract_hours is None:
            return format_html('<span class="muted">{}</span>', _("No limit"))
        return _meter(record.hours, record.contract_hours)

    def render_availability(self, record: Workload) -> str:
        if record.available_hours is None or record.is_placeholder:
            return "—"
        return _meter(record.scheduled_hours, record.available_hours)

    def render_remarks(self, record: Workload) -> str:
        badges = [("bad" if text in record.faults else "", text) for text in record.remarks]
        return format_html_join(" ", '<span class="badge {}">{}</span>', badges)
