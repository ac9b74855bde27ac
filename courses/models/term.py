"""A term and its calendar: the week, the holidays and the shifts."""

from dataclasses import replace

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from courses.models.fields import (
    YEARS,
    SlotsField,
    code_field,
    name_field,
    new_token,
    optional_count_field,
    plausible_day,
)
from courses.models.times_and_breaks import Clock
from solver.model import DEFAULT_WEIGHTS, MAX_DAYS, Comfort


class Term(models.Model):
    """Half a year of classes. Terms have no default order: ask `courses.db.term_order`."""

    name = code_field(_("name"), unique=True, help_text=_("For instance 2027-1."))
    starts = models.DateField(
        _("first day of classes"), null=True, blank=True, validators=[plausible_day]
    )
    ends = models.DateField(
        _("last day of classes"), null=True, blank=True, validators=[plausible_day]
    )
    availability_deadline = models.DateField(
        _("availability deadline"),
        null=True,
        blank=True,
        validators=[plausible_day],
        help_text=_("Professors can fill in their own availability up to this day."),
    )
    second_half_starts = models.DateField(null=True, blank=True, editable=False)
    """A day of the first week of the term's second half. Null is the middle week."""
    teaching_weeks = models.PositiveSmallIntegerField(
        _("weeks that a load is meant for"),
        null=True,
        blank=True,
        validators=[MinValueValidator(1), MaxValueValidator(60)],
        help_text=_(
            "With 20, a discipline of 4 hours a week must have 80. Empty means as many weeks as "
            "the term lasts."
        ),
    )
    periods_ahead = optional_count_field(
        _("periods that a student may study ahead"),
        help_text=_(
            "With 0, students take only what belongs to their own period or an earlier one. With "
            "1, the next period too. Empty means no limit."
        ),
        default=0,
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
    most_teaching_hours = optional_count_field(
        _("budget of teaching hours"),
        help_text=_(
            "The most hours a week that the open classes may take, counting each professor. "
            "Offerings that may stay closed open only within it. Empty means no limit."
        ),
    )
    comfort_weights = models.JSONField(default=dict, blank=True, editable=False)
    revision = models.CharField(max_length=16, default=new_token, editable=False)
    """A token that every change to the term's problem renews: see `revisions_and_locks.py`."""
    calendar_edition = models.PositiveIntegerField(default=0, editable=False)
    """Counts changes to dates, holidays, weeks and single lessons, which need no publication."""
    calendar_changed_at = models.DateTimeField(null=True, blank=True, editable=False)

    class Meta:
        verbose_name = _("term")
        verbose_name_plural = _("terms")

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if self.starts and self.ends and not 0 <= (self.ends - self.starts).days <= 400:
            raise ValidationError({"ends": _("It must come after the first day, within 400 days.")})

    @property
    def has_dates(self) -> bool:
        """Whether its lessons can be dated. An earlier release took any year, and a term that has
        an absurd one counts as undated until it is corrected."""
        if self.starts is None or self.ends is None:
            return False
        return self.starts <= self.ends and self.starts.year in YEARS and self.ends.year in YEARS

    @property
    def clock(self) -> Clock:
        return Clock.from_json(vars(self.week))

    @property
    def ignores_long_waits(self) -> bool:
        """Whether long waits could occur but do not count, as until someone weighs them or marks a
        shift. So a term of an earlier release, or of a file with no times, keeps its answer."""
        return "long_waits" not in self.comfort_weights and self.clock.week.has_long_waits

    @property
    def weights(self) -> Comfort:
        """The weight of each comfort term: the coordinator's, or else the default."""
        weights = replace(DEFAULT_WEIGHTS, **self.comfort_weights)
        return replace(weights, long_waits=0) if self.ignores_long_waits else weights


class Week(models.Model):
    """A term's days and times. Change it with `records.terms.set_clock`, which moves all slots."""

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
    day = models.DateField(_("date"), validators=[plausible_day])
    name = name_field(blank=True)

    class Meta:
        ordering = ["day"]
        constraints = [models.UniqueConstraint(fields=["term", "day"], name="one_holiday")]
        verbose_name = _("holiday")
        verbose_name_plural = _("holidays")

    def __str__(self) -> str:
        return f"{self.day:%d/%m/%Y} {self.name}".strip()


class WeekCorrection(models.Model):
    """Says that a week is odd or even. The weeks after it alternate on from there."""

    term = models.ForeignKey(Term, models.CASCADE, related_name="week_corrections")
    monday = models.DateField()
    is_even = models.BooleanField()

    class Meta:
        ordering = ["monday"]
        constraints = [models.UniqueConstraint(fields=["term", "monday"], name="one_correction")]

    def __str__(self) -> str:
        return f"{self.term}: {self.monday}"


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
