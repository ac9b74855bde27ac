"""Each kind of record that is edited in the browser: its list, its form, and who may change it."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.db.models import (
    Count,
    Exists,
    F,
    FilteredRelation,
    OuterRef,
    Q,
    QuerySet,
    Subquery,
    Sum,
)
from django.urls import reverse
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from courses import models
from courses.accounts.permissions import PLANNERS, Access, Request
from courses.curriculum import prerequisite_diagram
from courses.db.term_order import latest_term_first
from courses.forms import bulk_actions as bulk
from courses.forms import curriculum, discipline, offering, people, term
from courses.forms.base import RecordForm
from courses.forms.offering import for_another_subgroup
from courses.tables import filters, records
from courses.tables.base import Table
from courses.views.records.row_entry import RowEntry


def _college_wide(access: Access, record: Any = None) -> bool:
    return access.has_all_courses


def _has_a_course(access: Access) -> bool:
    return access.user.is_administrator or bool(access.course_ids)


def _may_change_professor(access: Access, professor: Any) -> bool:
    """A coordinator may change the professors who can teach one of their disciplines, and those
    who cannot teach anything yet. Professors belong to no course."""
    if access.has_all_courses or professor.is_mine:
        return True
    return not professor.size and _has_a_course(access)


def _may_delete_professor(access: Access, professor: models.Professor) -> bool:
    """A coordinator may delete only a professor whom no other course counts on."""
    if access.has_all_courses:
        return True
    return all(access.owns(discipline.course_id) for discipline in professor.qualifications.all())


@dataclass(frozen=True, kw_only=True)
class Screen:
    """One kind of record's pages: all that `record_pages.py` needs to know to make them."""

    slug: str
    """The start of its routes' names: `<slug>-list`, `-add`, `-edit`, `-delete` and `-bulk`."""
    path: str
    form: type[RecordForm]
    table: type[Table]
    rows: Callable[[Request], QuerySet[Any]]
    empty: Any
    """What an empty list says, so that the user knows how to fill it."""
    searched: tuple[str, ...] = ("name",)
    cohort_field: str | None = None
    """The field by which the search finds a cohort's name."""
    filters: Any = None
    may_change: Callable[[Access, Any], bool] = lambda access, record: access.owns(record.course_id)
    may_delete: Callable[[Access, Any], bool] = lambda access, record: True
    may_add: Callable[[Access], bool] = _has_a_course
    actions: tuple[tuple[Any, str], ...] = ()
    """Other pages that fill the list: label and route."""
    row_entry: RowEntry | None = None
    """The row of fields above the list. With none, a record is added on a page of its own."""
    bulk_actions: tuple[type[bulk.BulkAction], ...] = ()
    """What can be done to many rows at once."""
    roles: tuple[models.Role, ...] = PLANNERS
    needs_term: bool = True
    extra_context: Callable[[Any], dict[str, Any]] = lambda record: {}
    """What the page of a saved record shows besides its form."""
    after_adding: Callable[[Any], str] | None = None
    """The address that shows what to do next with a new record. By default it is the list's."""

    @property
    def model(self) -> Any:
        return self.form._meta.model

    def page_context(self) -> dict[str, Any]:
        """The names and routes that all its pages show."""
        options, actions = self.model._meta, ("list", "add", "edit", "delete", "bulk")
        return {
            "screen": self,
            "title": capfirst(options.verbose_name_plural),
            "noun": options.verbose_name,
            "routes": {action: f"{self.slug}-{action}" for action in actions},
        }


def _total(rows: QuerySet[Any], by: str, aggregate: Any) -> Subquery:
    """For each record of a list, an aggregate of the rows whose field `by` points at it."""
    return Subquery(
        rows.filter(**{by: OuterRef("pk")}).order_by().values(by).annotate(n=aggregate).values("n")
    )


def _professors(request: Request) -> QuerySet[Any]:
    qualifications = models.Professor.qualifications.through.objects.all()
    mine = request.access.own(qualifications, "discipline__course").filter(professor=OuterRef("pk"))
    return models.Professor.objects.annotate(
        now=FilteredRelation("contracts", condition=Q(contracts__term=request.term)),
        teaches=Exists(request.term.contracts.filter(professor=OuterRef("pk"))),
        hours=F("now__hours"),
        answered_at=F("now__answered_at"),
        size=_total(qualifications, "professor", Count("pk")),
        is_mine=Exists(mine),
    )


def _students(request: Request) -> QuerySet[Any]:
    return request.access.own(models.Student.objects.select_related("course")).annotate(
        now=FilteredRelation("enrolments", condition=Q(enrolments__term=request.term)),
        cohort=F("now__cohort"),
        cohort_course=F("now__cohort__course__code"),
        period=F("now__cohort__period"),
        group=F("now__cohort__group"),
    )


def _cohorts(request: Request) -> QuerySet[Any]:
    return request.term.cohorts.select_related("course", "shift", "home_room").annotate(
        hours=_total(models.Offering.objects.all(), "cohort", Sum("discipline__load")),
        size=_total(models.Enrolment.objects.all(), "cohort", Sum("student__weight")),
    )


def _offering_context(record: models.Offering) -> dict[str, Any]:
    stored = models.Offering.objects.get(pk=record.pk)  # a refused form has changed the record
    if not stored.subgroup:
        return {}
    return {"another_subgroup": reverse("offering-add", query=for_another_subgroup(stored))}


SCREENS = (
    Screen(
        slug="course",
        path="courses",
        form=curriculum.CourseForm,
        table=records.CourseTable,
        row_entry=RowEntry(("code", "name")),
        bulk_actions=(bulk.Delete,),
        rows=lambda request: models.Course.objects.prefetch_related("coordinators"),
        searched=("name", "code"),
        may_change=lambda access, course: access.owns(course.pk),
        may_add=_college_wide,
        empty=_("Start with the college's courses, such as Law or Administration."),
    ),
    Screen(
        slug="discipline",
        path="disciplines",
        form=discipline.DisciplineForm,
        table=records.DisciplineTable,
        row_entry=RowEntry(
            ("code", "name", "course", "period", "load"),
            kept=("course", "period", "load"),
            hint=_("The load is in lessons a week."),
        ),
        bulk_actions=(bulk.AddToCurriculum, bulk.QualifyProfessors, bulk.SetRoomType, bulk.Delete),
        rows=lambda request: models.Discipline.objects.filter(described=True).select_related(
            "course"
        ),
        searched=("name", "code"),
        filters=filters.ByPeriod,
        actions=((_("Suggested equivalences"), "equivalences"),),
        extra_context=lambda record: {
            "parts": record.parts.all(),
            "replaced_by": record.replaced_by.all(),
        },
        empty=_("Add each discipline with its period and weekly load, or import a spreadsheet."),
    ),
    Screen(
        slug="curriculum",
        path="curricula",
        form=curriculum.CurriculumForm,
        table=records.CurriculumTable,
        row_entry=RowEntry(
            ("course", "name"),
            kept=("name",),
            hint=_("Name it by its year, say. It starts with all the course's disciplines."),
        ),
        bulk_actions=(bulk.Delete,),
        rows=lambda request: models.Curriculum.objects.select_related("course").annotate(
            size=_total(models.Period.objects.all(), "curriculum", Count("disciplines"))
        ),
        searched=("name", "course__name", "course__code"),
        extra_context=lambda record: {"picture": prerequisite_diagram.draw(record)},
        after_adding=lambda record: reverse("curriculum-edit", args=[record.pk]),
        filters=filters.ByCourse,
        empty=_(
            "A curriculum lists a course's disciplines period by period. It tells what students "
            "owe."
        ),
    ),
    Screen(
        slug="professor",
        path="professors",
        form=people.ProfessorForm,
        table=records.ProfessorTable,
        row_entry=RowEntry(("code", "name", "hours", "qualifications"), kept=("hours",)),
        bulk_actions=(
            bulk.SetTeaching,
            bulk.SetContractHours,
            bulk.SetMostDays,
            bulk.QualifyFor,
            bulk.Delete,
        ),
        rows=_professors,
        searched=("name", "code"),
        filters=filters.ProfessorFilter,
        may_change=_may_change_professor,
        may_delete=_may_delete_professor,
        actions=((_("Reminders and e-mail"), "reminders"),),
        empty=_("Add the professors, with what they can teach and when."),
    ),
    Screen(
        slug="student",
        path="students",
        form=people.StudentForm,
        table=records.StudentTable,
        row_entry=RowEntry(
            ("code", "name", "course", "curriculum", "cohort"),
            kept=("course", "curriculum", "cohort"),
        ),
        bulk_actions=(
            bulk.MoveToCohort,
            bulk.SetStatus,
            bulk.SetCurriculum,
            bulk.SetWeeklyLimit,
            bulk.Delete,
        ),
        rows=_students,
        searched=("name", "code", "course__name", "course__code"),
        cohort_field="cohort",
        filters=filters.StudentFilter,
        empty=_("Add students one by one, or import them and their histories from a spreadsheet."),
    ),
    Screen(
        slug="cohort",
        path="cohorts",
        form=term.CohortForm,
        table=records.CohortTable,
        row_entry=RowEntry(
            ("course", "period", "group", "shift", "room"), kept=("course", "group", "shift")
        ),
        bulk_actions=(bulk.SetShift, bulk.SetCurriculum, bulk.Delete),
        rows=_cohorts,
        searched=("course__name", "course__code", "group", "period"),
        cohort_field="pk",
        filters=filters.ByPeriod,
        actions=((_("Rooms"), "room-list"),),
        empty=_("Add one cohort for each period of each course that runs this term."),
    ),
    Screen(
        slug="offering",
        path="offerings",
        form=offering.OfferingForm,
        table=records.OfferingTable,
        row_entry=RowEntry(("discipline", "cohort", "capacity"), kept=("cohort", "capacity")),
        bulk_actions=(bulk.SetSeats, bulk.SetRoom, bulk.Unpin, bulk.Delete),
        rows=lambda request: request.term.offerings.select_related(
            "discipline", "cohort__course", "room", "pinned_professor"
        ).order_by("cohort", "discipline__name", "subgroup"),
        extra_context=_offering_context,
        searched=("discipline__name", "discipline__code", "cohort__course__code"),
        cohort_field="cohort",
        filters=filters.OfferingFilter,
        may_change=lambda access, offering: access.owns(offering.cohort.course_id),
        actions=(
            (_("Rooms"), "room-list"),
            (_("Create from the curricula"), "offerings-from-curricula"),
        ),
        empty=_(
            "An offering is a discipline taught to a cohort. Create them all at once from the "
            "curricula."
        ),
    ),
    Screen(
        slug="room",
        path="rooms",
        form=term.RoomForm,
        table=records.RoomTable,
        row_entry=RowEntry(("name", "type", "capacity"), kept=("type", "capacity")),
        bulk_actions=(bulk.SetType, bulk.SetSeats, bulk.Delete),
        rows=lambda request: models.Room.objects.all(),
        searched=("name", "type"),
        may_change=_college_wide,
        empty=_(
            "Add the laboratories and courts that cohorts share, and any room that the timetable "
            "should choose by type and size. No two classes use one at once."
        ),
    ),
    Screen(
        slug="shift",
        path="shifts",
        form=term.ShiftForm,
        table=records.ShiftTable,
        bulk_actions=(bulk.Delete,),
        rows=lambda request: request.term.shifts.all(),
        may_change=_college_wide,
        may_add=_college_wide,
        empty=_(
            "Shifts are needed only if some cohorts use just a part of the week, such as the "
            "mornings."
        ),
    ),
    Screen(
        slug="holiday",
        path="holidays",
        form=term.HolidayForm,
        table=records.HolidayTable,
        row_entry=RowEntry(("day", "name")),
        bulk_actions=(bulk.Delete,),
        rows=lambda request: request.term.holidays.all(),
        may_change=_college_wide,
        may_add=_college_wide,
        empty=_("Add the days with no classes. People's calendars skip them."),
    ),
    Screen(
        slug="term",
        path="terms",
        form=term.TermForm,
        table=records.TermTable,
        rows=lambda request: models.Term.objects.order_by(latest_term_first("pk")),
        may_change=_college_wide,
        may_add=_college_wide,
        after_adding=lambda record: reverse("home"),
        actions=((_("New term from this one"), "next-term"),),
        needs_term=False,
        empty=_("Everything starts with a term, such as 2027-1."),
    ),
    Screen(
        slug="account",
        path="accounts",
        form=people.AccountForm,
        table=records.AccountTable,
        bulk_actions=(bulk.SetActive,),
        rows=lambda request: models.User.objects.select_related("professor", "student"),
        searched=("username", "name", "email"),
        filters=filters.AccountFilter,
        may_change=Access.may_change_account,
        may_delete=lambda access, user: user != access.user,
        after_adding=lambda user: reverse("account-edit", args=[user.pk]),
        actions=((_("Invite professors and students"), "invitations"),),
        roles=(models.Role.ADMINISTRATOR,),
        needs_term=False,
        empty="",
    ),
)
