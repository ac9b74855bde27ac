"""What is taught in a term, and who is there to teach it."""

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from courses.models.cohorts import Cohort
from courses.models.curriculum import Discipline
from courses.models.fields import (
    MAX_CODE_LENGTH,
    SlotsField,
    code_field,
    count_field,
    new_token,
    optional_count_field,
)
from courses.models.people import Professor
from courses.models.rooms import Room
from courses.models.term import Term
from solver.model import FORTNIGHTLY, HALF_TERM, MAX_PROFESSORS, attendance, slots_filled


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
    capacity = optional_count_field(_("seats"))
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
    """The type of room that it needs. Null is the discipline's, and "" is the cohort's own room."""
    lessons = models.JSONField(_("lessons"), null=True, blank=True)
    """The lengths of its lessons. Null is the discipline's usual ones, and [] is pairs."""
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
    regime = models.CharField(
        _("weeks"),
        max_length=10,
        blank=True,
        choices=[(FORTNIGHTLY, _("Every other week")), (HALF_TERM, _("One half of the term"))],
        help_text=_(
            "Empty means every week. A class in half of the weeks fills twice as many slots, and "
            "can share them with one in the other half."
        ),
    )
    pinned_half = models.PositiveSmallIntegerField(
        _("pinned half"),
        null=True,
        blank=True,
        choices=[(1, _("Odd weeks, or 1st half-term")), (2, _("Even weeks, or 2nd half-term"))],
        help_text=_("Empty lets the timetable choose. It does not count for a weekly class."),
    )
    optional = models.BooleanField(
        _("may stay closed"),
        default=False,
        help_text=_("The timetable opens it only if that gives students more hours."),
    )
    min_students = count_field(
        _("students needed to open it"),
        help_text=_("It counts only for a class that may stay closed."),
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
        """Who attends it, such as "ENF 1º A" or "ENF 1º A, subturma B"."""
        return attendance(str(self.cohort), self.subgroup).render(gettext)

    @property
    def slot_count(self) -> int:
        """The slots that it fills in a week in which it meets."""
        return slots_filled(self.discipline.slot_count, self.regime)

    @property
    def usual_lessons(self) -> tuple[int, ...]:
        return self.discipline.lessons_under(self.regime)

    @property
    def stated_lessons(self) -> tuple[int, ...]:
        """The lengths of its own lessons, or else of its discipline's."""
        return self.usual_lessons if self.lessons is None else tuple(self.lessons)

    @property
    def stated_room_type(self) -> str:
        """Its own type of room, or else its discipline's."""
        return self.discipline.room_type if self.room_type is None else self.room_type


class Contract(models.Model):
    """A professor's limits and availability in one term. Without one, they do not teach in it."""

    term = models.ForeignKey(Term, models.CASCADE, related_name="contracts")
    professor = models.ForeignKey(Professor, models.CASCADE, related_name="contracts")
    hours = optional_count_field(_("contract hours"))
    max_per_day = optional_count_field(
        _("most lessons in a day"), help_text=_("A pair counts as two. Empty means no limit.")
    )
    max_days = optional_count_field(
        _("most days in a week"),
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
