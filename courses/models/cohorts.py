"""A term's cohorts, and the students who are enrolled in them."""

from typing import Any

from django.db import models
from django.utils.translation import gettext_lazy as _

from courses.models.curriculum import PERIOD_RANGE, Course, Curriculum
from courses.models.fields import SlotsField, code_field, optional_count_field
from courses.models.people import Student
from courses.models.rooms import Room
from courses.models.term import Shift, Term
from solver import model as problem
from solver.text import plain_name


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
    expected_entrants = optional_count_field(
        _("expected entrants"),
        help_text=_(
            "They count in the timetable before their names are known, and each new student takes "
            "the place of one. Empty it when no more are coming."
        ),
    )
    room_label = code_field(blank=True, editable=False)
    """How an earlier release wrote the room, when not as its name: "sala 12" for "Sala 12"."""
    period_label = code_field(blank=True, editable=False)
    """How a problem file wrote the period, when not as "8-ADM". The solver compares this text with
    a student's period to tell their own cohort."""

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
        return problem.cohort_name(self.course.code, self.period, self.group)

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


class Enrolment(models.Model):
    """A student's cohort and limits in one term. Without one, they do not study in that term."""

    term = models.ForeignKey(Term, models.CASCADE, related_name="enrolments")
    student = models.ForeignKey(Student, models.CASCADE, related_name="enrolments")
    cohort = models.ForeignKey(
        Cohort, models.RESTRICT, related_name="enrolments", verbose_name=_("cohort")
    )
    limit = optional_count_field(_("weekly limit"))
    closed_slots = SlotsField(_("closed slots"))
    is_entrant = models.BooleanField(null=True, blank=True, editable=False)
    """Whether the student starts the course in this term, if a workbook said so. Null leaves it to
    the earlier terms, which a workbook does not bring along."""

    class Meta:
        constraints = [models.UniqueConstraint(fields=["term", "student"], name="one_enrolment")]
        verbose_name = _("enrolment")
        verbose_name_plural = _("enrolments")

    def __str__(self) -> str:
        return f"{self.student} · {self.term}"
