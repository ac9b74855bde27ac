"""What belongs to one term."""

from dataclasses import replace
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from courses.models.clock import Clock
from courses.models.curriculum import PERIOD_RANGE, Course, Curriculum, Discipline
from courses.models.fields import (
    MAX_CODE_LENGTH,
    MAX_COUNT,
    SlotsField,
    code_field,
    name_field,
    new_token,
)
from courses.models.people import Professor, Student
from solver import model as problem
from solver.model import MAX_DAYS, MAX_PROFESSORS
from solver.text import plain_name

_COUNT = [MaxValueValidator(MAX_COUNT)]


class Term(models.Model):
    name = code_field(_("name"), unique=True, help_text=_("For instance 2027-1."))
    starts = models.DateField(_("first day of classes"), null=True, blank=True)
    ends = models.DateField(_("last day of classes"), null=True, blank=True)
    availability_deadline = models.DateField(
        _("availability deadline"),
        null=True,
        blank=True,
        help_text=_("Professors can fill in their own availability up to this day."),
    )
    periods_ahead = models.PositiveIntegerField(
        _("periods that a student may study ahead"),
        null=True,
        blank=True,
        default=0,
        validators=_COUNT,
        help_text=_(
            "With 0, students take only what belongs to their own period or an earlier one. With "
            "1, the next period too. Empty means no limit."
        ),
    )
    earlier_periods_passed = models.BooleanField(
        _("earlier periods count as passed"),
        default=False,
        help_text=_(
            "For a college that records only failures, or no history. What the curriculum has "
            "before a student's period counts as passed, unless the history shows a failure or it "
            "is listed as owed."
        ),
    )
    comfort_weights = models.JSONField(default=dict, blank=True, editable=False)
    revision = models.CharField(max_length=16, default=new_token, editable=False)
    """See `courses.db.revisions`."""
    calendar_edition = models.PositiveIntegerField(default=0, editable=False)
    """Counts changes to the dates and holidays, which move events with no new publication."""
    calendar_changed_at = models.DateTimeField(null=True, blank=True, editable=False)

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("term")
        verbose_name_plural = _("terms")

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if self.starts and self.ends and not 0 <= (self.ends - self.starts).days <= 400:
            raise ValidationError({"ends": _("It must come after the first day, within 400 days.")})

    @property
    def clock(self) -> Clock:
        return Clock.from_json(vars(self.week))

    @property
    def ignores_long_waits(self) -> bool:
        """Long waits begin to count when someone weighs them or says where shifts start. So a term
        of an earlier release, or of a file that gives no clock times, keeps its answer."""
        return "long_waits" not in self.comfort_weights and self.clock.week.has_long_waits

    @property
    def weights(self) -> problem.Comfort:
        """A comfort term that the coordinator has not weighed has its default weight."""
        weights = replace(problem.DEFAULT_WEIGHTS, **self.comfort_weights)
        return replace(weights, long_waits=0) if self.ignores_long_waits else weights


class Week(models.Model):
    """Change it through `courses.curriculum.terms.set_clock`, which moves every set of slots."""

    term = models.OneToOneField(Term, models.CASCADE, related_name="week")
    days = models.PositiveSmallIntegerField(
        validators=[MinValueValidator(1), MaxValueValidator(MAX_DAYS)]
    )
    times = models.JSONField()
    breaks = models.JSONField(null=True, blank=True)
    """The slots of a day that follow a break. Where it is null, every gap is one."""
    shift_starts = models.JSONField(default=list, blank=True)
    """The slots of a day that start a shift."""
    rest_hours = models.PositiveSmallIntegerField(
        _("hours of rest"),
        default=0,
        blank=True,
        validators=[MaxValueValidator(24)],
        help_text=_(
            "Between a professor's last class of one day and the first of the next. Labour law "
            "asks for 11. With 0 it is not checked."
        ),
    )
    closed_slots = SlotsField(_("closed slots"))
    """The times that a day does not have, such as weekday mornings beside a Saturday morning."""
    disliked_slots = SlotsField(_("disliked slots"))

    class Meta:
        verbose_name = _("week")
        verbose_name_plural = _("weeks")

    def __str__(self) -> str:
        return str(self.term)


class Holiday(models.Model):
    term = models.ForeignKey(Term, models.CASCADE, related_name="holidays")
    day = models.DateField(_("date"))
    name = name_field(blank=True)

    class Meta:
        ordering = ["day"]
        constraints = [models.UniqueConstraint(fields=["term", "day"], name="one_holiday")]
        verbose_name = _("holiday")
        verbose_name_plural = _("holidays")

    def __str__(self) -> str:
        return f"{self.day:%d/%m/%Y} {self.name}".strip()


class Shift(models.Model):
    term = models.ForeignKey(Term, models.CASCADE, related_name="shifts")
    name = code_field(_("name"))
    slots = SlotsField(_("slots"))

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(fields=["term", "name"], name="one_shift")]
        verbose_name = _("shift")
        verbose_name_plural = _("shifts")

    def __str__(self) -> str:
        return self.name


class Room(models.Model):
    """A classroom, laboratory or court. It outlives terms."""

    name = code_field(_("name"), unique=True)
    type = code_field(
        _("type"),
        blank=True,
        help_text=_(
            "Such as laboratory. A class that asks for this type may be given this room. With no "
            "type, it holds only the classes and cohorts that name it."
        ),
    )
    capacity = models.PositiveIntegerField(
        _("seats"), null=True, blank=True, validators=_COUNT, help_text=_("Empty means no limit.")
    )

    class Meta:
        ordering = ["name"]
        verbose_name = _("room")
        verbose_name_plural = _("rooms")

    def __str__(self) -> str:
        return self.name


class RoomUse(models.Model):
    """What one term says of a room. Without it, the room is open all week and can be chosen."""

    term = models.ForeignKey(Term, models.CASCADE, related_name="room_uses")
    room = models.ForeignKey(Room, models.CASCADE, related_name="uses")
    closed_slots = SlotsField(_("closed slots"))
    withdrawn = models.BooleanField(
        _("not to be chosen this term"),
        default=False,
        help_text=_("It then holds only the classes and cohorts that name it."),
    )

    class Meta:
        constraints = [models.UniqueConstraint(fields=["term", "room"], name="one_room_use")]

    def __str__(self) -> str:
        return f"{self.room} · {self.term}"


class Cohort(models.Model):
    term = models.ForeignKey(Term, models.CASCADE, related_name="cohorts")
    course = models.ForeignKey(
        Course, models.PROTECT, related_name="cohorts", verbose_name=_("course")
    )
    period = models.PositiveSmallIntegerField(_("period"), validators=PERIOD_RANGE)
    group = code_field(_("group"), default="A", help_text=_("A, B, U…"))
    curriculum = models.ForeignKey(
        Curriculum, models.SET_NULL, null=True, blank=True, verbose_name=_("curriculum")
    )
    shift = models.ForeignKey(
        Shift,
        models.RESTRICT,
        null=True,
        blank=True,
        verbose_name=_("shift"),
        help_text=_("Empty means the whole week."),
    )
    home_room = models.ForeignKey(
        Room,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="cohorts",
        verbose_name=_("room"),
        help_text=_("Cohorts with the same room never use it at once."),
    )
    room_label = code_field(blank=True, editable=False)
    """How an earlier release wrote the room, when not as its name: "sala 12" for "Sala 12"."""
    period_label = code_field(blank=True, editable=False)
    """How a problem file wrote the period, when not as "8-ADM". It decides whose own cohort it
    is."""

    class Meta:
        ordering = ["course__code", "period", "group"]
        constraints = [
            models.UniqueConstraint(
                fields=["term", "course", "period", "period_label", "group"], name="one_cohort"
            )
        ]
        verbose_name = _("cohort")
        verbose_name_plural = _("cohorts")

    def __str__(self) -> str:
        code = self.course.code
        return f"{code} {self.period}º {self.group.removesuffix(f'-{code}')}".strip()

    def save(self, *args: Any, **kwargs: Any) -> None:
        if problem.period_number(self.period_label) != self.period:
            self.period_label = ""
        super().save(*args, **kwargs)

    @property
    def room(self) -> str:
        """The name of its home room, or nothing."""
        name = self.home_room.name if self.home_room else ""
        is_respelt = self.room_label and plain_name(self.room_label) == plain_name(name)
        return self.room_label if is_respelt else name

    @property
    def key(self) -> problem.Cohort:
        """The cohort as the solver knows it."""
        code = self.course.code
        return problem.Cohort(code, self.period_label or f"{self.period}-{code}", self.group)


class Offering(models.Model):
    term = models.ForeignKey(Term, models.CASCADE, related_name="offerings")
    discipline = models.ForeignKey(
        Discipline, models.PROTECT, related_name="offerings", verbose_name=_("discipline")
    )
    cohort = models.ForeignKey(
        Cohort, models.CASCADE, related_name="offerings", verbose_name=_("cohort")
    )
    joint_cohorts = models.ManyToManyField(
        Cohort,
        blank=True,
        related_name="joint_offerings",
        verbose_name=_("joint with"),
        help_text=_("Other cohorts that attend the same class."),
    )
    capacity = models.PositiveIntegerField(
        _("seats"), null=True, blank=True, validators=_COUNT, help_text=_("Empty means no limit.")
    )
    room = models.ForeignKey(
        Room,
        models.PROTECT,
        null=True,
        blank=True,
        verbose_name=_("room"),
        help_text=_("Empty means a room of the type that it asks for, or else the cohort's."),
    )
    room_type = models.CharField(  # noqa: DJ001
        _("type of room"), max_length=MAX_CODE_LENGTH, null=True, blank=True
    )
    """Null is the discipline's usual type, and empty text is the cohort's own room."""
    lessons = models.JSONField(_("lessons"), null=True, blank=True)
    """The lengths of its lessons. Null is the discipline's usual ones, and none is pairs."""
    subgroup = code_field(
        _("subgroup"),
        blank=True,
        help_text=_(
            "Such as A or B, when only part of the cohort attends. Classes of different subgroups "
            "can meet at once: halves in two laboratories, or electives side by side."
        ),
    )
    professor_count = models.PositiveSmallIntegerField(
        _("professors at once"),
        default=1,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(MAX_PROFESSORS)],
        help_text=_("Each is at all the lessons, and the whole load counts in each contract."),
    )
    closed_slots = SlotsField(_("closed slots"))
    pinned_slots = SlotsField(_("pinned slots"))
    pinned_professor = models.ForeignKey(
        Professor, models.SET_NULL, null=True, blank=True, verbose_name=_("pinned professor")
    )
    pinned_team = models.ManyToManyField(
        Professor, blank=True, related_name="+", verbose_name=_("other pinned professors")
    )
    file_id = code_field(blank=True, editable=False)
    """Its id in the problem file that it came from."""
    uid = models.CharField(max_length=16, default=new_token, unique=True, editable=False)
    """What timetables and calendars know it by. Unlike a row's number, it is never used again."""

    class Meta:
        ordering = ["pk"]
        verbose_name = _("offering")
        verbose_name_plural = _("offerings")

    def __str__(self) -> str:
        return f"{self.discipline.name} · {self.attendance}"

    @property
    def attendance(self) -> str:
        """Such as "ENF 1º A", or "ENF 1º A, subturma B"."""
        return (
            f"{self.cohort}, {_('subgroup')} {self.subgroup}" if self.subgroup else str(self.cohort)
        )

    @property
    def stated_lessons(self) -> tuple[int, ...]:
        """Its own, or else its discipline's."""
        return tuple(self.discipline.lessons if self.lessons is None else self.lessons)

    @property
    def stated_room_type(self) -> str:
        """Its own, or else its discipline's."""
        return self.discipline.room_type if self.room_type is None else self.room_type


class Contract(models.Model):
    """A professor teaches in the terms in which they have one."""

    term = models.ForeignKey(Term, models.CASCADE, related_name="contracts")
    professor = models.ForeignKey(Professor, models.CASCADE, related_name="contracts")
    hours = models.PositiveIntegerField(
        _("contract hours"),
        null=True,
        blank=True,
        validators=_COUNT,
        help_text=_("Empty means no limit."),
    )
    max_per_day = models.PositiveIntegerField(
        _("most lessons in a day"),
        null=True,
        blank=True,
        validators=_COUNT,
        help_text=_("A pair counts as two. Empty means no limit."),
    )
    max_days = models.PositiveIntegerField(
        _("most days in a week"),
        null=True,
        blank=True,
        validators=_COUNT,
        help_text=_("The timetable chooses which days. Empty means no limit."),
    )
    closed_slots = SlotsField(_("closed slots"))
    preferred_slots = SlotsField(_("preferred slots"))
    disliked_slots = SlotsField(_("disliked slots"))
    answered_at = models.DateTimeField(null=True, blank=True, editable=False)
    """When the professor last filled in the availability."""

    class Meta:
        constraints = [models.UniqueConstraint(fields=["term", "professor"], name="one_contract")]
        verbose_name = _("contract")
        verbose_name_plural = _("contracts")

    def __str__(self) -> str:
        return f"{self.professor} · {self.term}"


class Enrolment(models.Model):
    """A student studies in the terms in which they have one."""

    term = models.ForeignKey(Term, models.CASCADE, related_name="enrolments")
    student = models.ForeignKey(Student, models.CASCADE, related_name="enrolments")
    cohort = models.ForeignKey(
        Cohort, models.RESTRICT, related_name="enrolments", verbose_name=_("cohort")
    )
    limit = models.PositiveIntegerField(
        _("weekly limit"),
        null=True,
        blank=True,
        validators=_COUNT,
        help_text=_("Empty means no limit."),
    )
    closed_slots = SlotsField(_("closed slots"))

    class Meta:
        constraints = [models.UniqueConstraint(fields=["term", "student"], name="one_enrolment")]
        verbose_name = _("enrolment")
        verbose_name_plural = _("enrolments")

    def __str__(self) -> str:
        return f"{self.student} · {self.term}"
