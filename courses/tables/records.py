"""The columns of each list of records."""

from typing import Any

from django.utils.html import format_html, format_html_join
from django.utils.translation import gettext_lazy as _
from django_tables2 import Column, DateColumn, DateTimeColumn

from courses import models
from courses.tables.base import Table, number
from solver.model import cohort_name


class YesOrNo(Column):
    """A flag in words, which a screen reader and an exported sheet can both show."""

    def render(self, value: object) -> str:
        return str(_("Yes") if value else _("No"))


class CourseTable(Table):
    name = Column(_("Name"), empty_values=())
    code = Column(_("Code"))
    coordinators = Column(_("Coordinators"), orderable=False)

    def render_name(self, record: models.Course) -> str:
        return str(record)

    def render_coordinators(self, value: Any) -> str:
        return ", ".join(map(str, value.all()))


class CurriculumTable(Table):
    name = Column(_("Name"))
    course = Column(_("Course"))
    size = number(_("Disciplines"))


class DisciplineTable(Table):
    name = Column(_("Name"))
    code = Column(_("Code"))
    course = Column(_("Course"))
    period = number(_("Period"))
    load = number(_("Weekly load"))


class ProfessorTable(Table):
    name = Column(_("Name"))
    code = Column(_("Code"))
    teaches = YesOrNo(_("Teaches this term"))
    hours = number(_("Contract hours"))
    size = number(_("Disciplines"))
    answered_at = DateTimeColumn("SHORT_DATE_FORMAT", verbose_name=_("Sent availability"))


class StudentTable(Table):
    name = Column(_("Name"), empty_values=())
    code = Column(_("Registration number"))
    course = Column(_("Course"))
    cohort = Column(_("Cohort"), order_by=("cohort_course", "period", "group"))
    status = Column(_("Status"))

    def render_name(self, record: models.Student) -> str:
        return record.name or record.code

    def render_cohort(self, record: Any) -> str:
        return cohort_name(record.cohort_course, record.period, record.group)


class TermTable(Table):
    name = Column(_("Name"))
    starts = DateColumn(verbose_name=_("First day of classes"))
    ends = DateColumn(verbose_name=_("Last day of classes"))
    availability_deadline = DateColumn(verbose_name=_("Availability deadline"))


class ShiftTable(Table):
    name = Column(_("Name"))
    slots = number(_("Slots"), orderable=False)

    def render_slots(self, value: int) -> int:
        return value.bit_count()


class HolidayTable(Table):
    day = DateColumn(verbose_name=_("Date"))
    name = Column(_("Name"))


class RoomTable(Table):
    name = Column(_("Name"))
    type = Column(_("Type"))
    capacity = number(_("Seats"))


class CohortTable(Table):
    cohort = Column(_("Cohort"), empty_values=(), order_by=("course__code", "period", "group"))
    course = Column(_("Course"))
    shift = Column(_("Shift"))
    home_room = Column(_("Room"))
    hours = number(_("Hours offered"))
    size = number(_("Students"))

    def render_cohort(self, record: models.Cohort) -> str:
        return str(record)


class OfferingTable(Table):
    discipline__name = Column(_("Discipline"))
    discipline__code = Column(_("Code"))
    cohort = Column(_("Cohort"))
    discipline__load = number(_("Weekly load"))
    capacity = number(_("Seats"))
    room = Column(_("Room"), empty_values=())
    pinned_professor = Column(_("Pinned professor"))

    def render_discipline__name(self, record: models.Offering, value: str) -> str:
        remarks = [record.get_regime_display(), _("may stay closed") if record.optional else ""]
        badges = format_html_join("", ' <span class="badge">{}</span>', zip(filter(None, remarks)))
        return format_html("{}{}", value, badges)

    def render_cohort(self, record: models.Offering) -> str:
        return record.attendance

    def render_room(self, record: models.Offering) -> str:
        if not record.discipline.slot_count:
            return str(_("No slot"))
        if record.stated_room_type and not record.room:
            return str(_("Any of the type %(type)s") % {"type": record.stated_room_type})
        return str(record.room or "—")


class AccountTable(Table):
    username = Column(_("User name"))
    name = Column(_("Name"))
    email = Column(_("E-mail"))
    role = Column(_("Role"))
    last_login = DateTimeColumn(verbose_name=_("Last login"))
    is_active = YesOrNo(_("Active"))

    def render_role(self, record: models.User) -> str:
        return ", ".join(str(role.label) for role in record.roles)


class GradeTable(Table):
    name = Column(_("Student"), empty_values=())
    code = Column(_("Registration number"))
    cohort = Column(_("Cohort"))
    classes = number(_("Disciplines"), orderable=False, empty_values=())
    hours = number(_("Hours"))

    def render_name(self, record: models.Grade) -> str:
        return record.name or record.code

    def render_classes(self, value: dict[str, str]) -> int:
        return len(set(value.values()))  # a part is under its whole's code


ANSWERS = {
    "approved": _("Approved"),
    "requested": _("Asked for a change"),
    "answered": _("Request answered, not approved yet"),
    "silent": _("No answer yet"),
}


class ApprovalTable(GradeTable):
    answer = Column(_("Answer"))

    def render_answer(self, value: str) -> str:
        return str(ANSWERS[value])
