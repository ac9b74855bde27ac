"""Courses, disciplines and curricula, which all outlive terms."""

from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from courses.models.accounts import Role, User
from courses.models.fields import code_field, count_field, name_field

MAX_LOAD = 999
PERIOD_RANGE = [MaxValueValidator(9999)]


class Course(models.Model):
    code = code_field(unique=True)
    name = name_field()
    coordinators = models.ManyToManyField(
        User,
        blank=True,
        related_name="courses",
        limit_choices_to={"role": Role.COORDINATOR},
        verbose_name=_("coordinators"),
    )

    class Meta:
        ordering = ["code"]
        verbose_name = _("course")
        verbose_name_plural = _("courses")

    def __str__(self) -> str:
        return self.name or self.code or "—"


class Discipline(models.Model):
    code = code_field(unique=True)
    name = name_field()
    course = models.ForeignKey(
        Course, models.PROTECT, null=True, related_name="disciplines", verbose_name=_("course")
    )
    period = models.PositiveSmallIntegerField(_("period"), default=1, validators=PERIOD_RANGE)
    load = models.PositiveSmallIntegerField(
        _("weekly load"),
        validators=[MaxValueValidator(MAX_LOAD)],
        help_text=_("Lessons a week, not hours a term."),
    )
    min_period = models.PositiveSmallIntegerField(
        _("minimum period"),
        default=0,
        validators=PERIOD_RANGE,
        help_text=_("Students in earlier periods cannot take it. 0 means any period."),
    )
    unscheduled_hours = count_field(
        _("hours with no slot"),
        help_text=_(
            "How much of the weekly load is online, an internship or the thesis. It counts as "
            "hours, and takes no slot and no room."
        ),
    )
    lessons = models.JSONField(_("lessons"), default=list, blank=True)
    """The usual lengths of its lessons, such as [2, 1]. With none they are pairs."""
    room_type = code_field(
        _("type of room"),
        blank=True,
        help_text=_("The timetable chooses a room of this type. Empty means the cohort's room."),
    )
    part_of = models.ForeignKey(
        "self",
        models.CASCADE,
        null=True,
        blank=True,
        related_name="parts",
        verbose_name=_("part of"),
        help_text=_(
            "For the practice of a discipline, with a load and professors of its own. Students "
            "take both, and curricula and histories name only the whole."
        ),
    )
    min_hours = count_field(
        _("hours passed first"),
        help_text=_("The weekly loads (credits) that a student must have passed, added up."),
    )
    prerequisites = models.ManyToManyField(
        "self",
        symmetrical=False,
        blank=True,
        related_name="unlocks",
        verbose_name=_("prerequisites"),
    )
    corequisites = models.ManyToManyField(
        "self", symmetrical=False, blank=True, related_name="+", verbose_name=_("co-requisites")
    )
    equivalents = models.ManyToManyField("self", blank=True, verbose_name=_("equivalents"))
    replaces = models.ManyToManyField(
        "self",
        symmetrical=False,
        blank=True,
        related_name="replaced_by",
        verbose_name=_("counts for, one way"),
        help_text=_("A pass in this discipline counts for those, but not the reverse."),
    )
    described = models.BooleanField(default=True, editable=False)
    """Whether it has a name and a load. It is false for a code that an imported history or
    competence names and nothing describes."""

    class Meta:
        ordering = ["name", "code"]
        verbose_name = _("discipline")
        verbose_name_plural = _("disciplines")

    def __str__(self) -> str:
        return f"{self.name} ({self.code})" if self.described else self.code

    def lessons_under(self, regime: str | None) -> tuple[int, ...]:
        """Its usual lessons. A class that meets in half of the weeks has each of them twice."""
        return tuple(self.lessons) * (2 if regime else 1)

    @property
    def slot_count(self) -> int:
        """How many slots each of its classes fills in a week."""
        return max(self.load - self.unscheduled_hours, 0)


class AlternativePrerequisite(models.Model):
    """A prerequisite that a pass in any one of several disciplines meets."""

    discipline = models.ForeignKey(Discipline, models.CASCADE, related_name="alternatives")
    options = models.ManyToManyField(Discipline, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return " | ".join(map(str, self.options.all()))


class Curriculum(models.Model):
    course = models.ForeignKey(
        Course, models.PROTECT, related_name="curricula", verbose_name=_("course")
    )
    name = code_field(_("name"), help_text=_("For instance the year when it came into force."))

    class Meta:
        ordering = ["course__code", "name"]
        constraints = [models.UniqueConstraint(fields=["course", "name"], name="one_curriculum")]
        verbose_name = _("curriculum")
        verbose_name_plural = _("curricula")

    def __str__(self) -> str:
        return f"{self.course.code} {self.name}"


class Period(models.Model):
    curriculum = models.ForeignKey(
        Curriculum, models.CASCADE, related_name="periods", verbose_name=_("curriculum")
    )
    number = models.PositiveSmallIntegerField(
        _("period"), validators=[MinValueValidator(1), *PERIOD_RANGE]
    )
    disciplines = models.ManyToManyField(
        Discipline, blank=True, related_name="periods", verbose_name=_("disciplines")
    )

    class Meta:
        ordering = ["number"]
        constraints = [models.UniqueConstraint(fields=["curriculum", "number"], name="one_period")]
        verbose_name = _("period")
        verbose_name_plural = _("periods")

    def __str__(self) -> str:
        return f"{self.curriculum} · {self.number}º"
