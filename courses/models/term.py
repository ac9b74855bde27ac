"""What belongs to one term."""

from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from courses.models.clock import Clock
from courses.models.curriculum import PERIOD_RANGE, Course, Curriculum, Discipline
from courses.models.fields import MAX_COUNT, SlotsField, code_field, name_field, new_token
from courses.models.people import Professor, Student
from solver import model as problem
from solver.model import MAX_DAYS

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
        week = self.week
        return Clock.from_json({"days": week.days, "times": week.times, "breaks": week.breaks})

    @property
    def weights(self) -> problem.Comfort:
        """A comfort term that the coordinator has not weighed has its default weight."""
        return problem.Comfort(**vars(problem.DEFAULT_WEIGHTS) | self.comfort_weights)


class Week(models.Model):
    """Change it through `courses.curriculum.terms.set_clock`, which moves every set of slots."""

    term = models.OneToOneField(Term, models.CASCADE, related_name="week")
    days = models.PositiveSmallIntegerField(
        validators=[MinValueValidator(1), MaxValueValidator(MAX_DAYS)]
    )
    times = models.JSONField()
    breaks = models.JSONField(null=True, blank=True)
    """The slots of a day that follow a break. Where it is null, every gap is one."""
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
    """A laboratory or court that cohorts share."""

    name = code_field(_("name"), unique=True)

    class Meta:
        ordering = ["name"]
        verbose_name = _("shared room")
        verbose_name_plural = _("shared rooms")

    def __str__(self) -> str:
        return self.name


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
    room = code_field(
        _("room"), blank=True, help_text=_("Cohorts with the same room never use it at once.")
    )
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
        verbose_name=_("shared room"),
        help_text=_("Empty means the cohort's room."),
    )
    closed_slots = SlotsField(_("closed slots"))
    pinned_slots = SlotsField(_("pinned slots"))
    pinned_professor = models.ForeignKey(
        Professor, models.SET_NULL, null=True, blank=True, verbose_name=_("pinned professor")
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
        return f"{self.discipline.name} · {self.cohort}"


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
