"""Professors and students. What belongs to one term is in `teaching` and `cohorts`."""

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from courses.models.accounts import User
from courses.models.curriculum import Course, Curriculum, Discipline
from courses.models.fields import MAX_COUNT, code_field, name_field, with_code


class Professor(models.Model):
    code = code_field(unique=True)
    name = name_field()
    email = models.EmailField(_("e-mail"), blank=True)
    qualifications = models.ManyToManyField(
        Discipline, blank=True, related_name="professors", verbose_name=_("qualified for")
    )
    preferred_disciplines = models.ManyToManyField(
        Discipline, blank=True, related_name="+", verbose_name=_("preferred disciplines")
    )
    placeholder = models.BooleanField(
        _("to be hired"),
        default=False,
        help_text=_("Used only when nobody else can teach a class."),
    )
    user = models.OneToOneField(User, models.SET_NULL, null=True, blank=True, editable=False)

    class Meta:
        ordering = ["name", "code"]
        verbose_name = _("professor")
        verbose_name_plural = _("professors")

    def __str__(self) -> str:
        return with_code(self.name, self.code)


class Student(models.Model):
    """A student, or several with the same history. They owe their curriculum's disciplines, the
    `also_owed` ones and those that they failed, less those that they passed."""

    class Status(models.TextChoices):
        ACTIVE = "active", _("Active")
        SUSPENDED = "suspended", _("Suspended studies")
        LEFT = "left", _("Left")
        GRADUATED = "graduated", _("Graduated")

    code = code_field(_("registration number"), unique=True)
    name = name_field(blank=True)
    email = models.EmailField(_("e-mail"), blank=True)
    course = models.ForeignKey(
        Course, models.PROTECT, related_name="students", verbose_name=_("course")
    )
    curriculum = models.ForeignKey(
        Curriculum,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="students",
        verbose_name=_("curriculum"),
        help_text=_("The student owes all of it that was not passed."),
    )
    also_owed = models.ManyToManyField(
        Discipline, blank=True, related_name="owed_by", verbose_name=_("owed beyond the curriculum")
    )
    status = models.CharField(
        _("status"),
        max_length=20,
        choices=Status,
        default=Status.ACTIVE,
        help_text=_("Only active students get a grade."),
    )
    weight = models.PositiveIntegerField(
        _("students it stands for"),
        default=1,
        validators=[MinValueValidator(1), MaxValueValidator(MAX_COUNT)],
        help_text=_("More than 1 for a group with one history, such as entrants yet to enrol."),
    )
    placeholder = models.BooleanField(default=False, editable=False)
    """Whether it stands for a cohort's expected entrants: see `expected_entrants.py`."""
    user = models.OneToOneField(User, models.SET_NULL, null=True, blank=True, editable=False)

    class Meta:
        ordering = ["name", "code"]
        verbose_name = _("student")
        verbose_name_plural = _("students")

    def __str__(self) -> str:
        return with_code(self.name, self.code)


class HistoryEntry(models.Model):
    """Where a student stands in a discipline, after any number of attempts."""

    class Outcome(models.TextChoices):
        PASSED = "passed", _("Passed")
        FAILED = "failed", _("Failed")
        EXEMPTED = "exempted", _("Exempted")

    student = models.ForeignKey(
        Student, models.CASCADE, related_name="history", db_index=False, verbose_name=_("student")
    )
    discipline = models.ForeignKey(Discipline, models.PROTECT, verbose_name=_("discipline"))
    outcome = models.CharField(_("outcome"), max_length=10, choices=Outcome)
    term = models.ForeignKey(
        "Term",
        models.SET_NULL,
        null=True,
        blank=True,
        editable=False,
        db_index=False,
        related_name="+",
    )
    """The term that it is a result of, where that is known. It tells a student who has failed
    again from one whose new attempt has no result yet."""

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["student", "discipline"], name="one_outcome")
        ]
        verbose_name = _("history entry")
        verbose_name_plural = _("history entries")

    def __str__(self) -> str:
        return f"{self.student}: {self.discipline}"


class EarlierOutcome(models.Model):
    """A history's outcome before a term's result: see `courses.curriculum.before_results`."""

    term = models.ForeignKey("Term", models.CASCADE, db_index=False, related_name="+")
    student = models.ForeignKey(Student, models.CASCADE, related_name="earlier_outcomes")
    discipline = models.ForeignKey(Discipline, models.CASCADE, related_name="+")
    outcome = models.CharField(max_length=10, choices=HistoryEntry.Outcome, blank=True)
    """The outcome that the result replaced. It is empty if the student had not taken the
    discipline."""

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["term", "student", "discipline"], name="one_earlier_outcome"
            )
        ]

    def __str__(self) -> str:
        return f"{self.student}: {self.discipline}"
