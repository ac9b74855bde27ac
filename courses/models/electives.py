"""Groups of disciplines of which a student takes only some."""

from django.core.validators import MaxValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from courses.models.curriculum import Curriculum, Discipline
from courses.models.fields import MAX_COUNT, code_field
from courses.models.people import Student


class ElectiveGroup(models.Model):
    """A choice such as "two of these five". It belongs to a curriculum, or to one student if it
    came from a problem file. `elective_quotas.py` works out the quota that is left."""

    curriculum = models.ForeignKey(
        Curriculum,
        models.CASCADE,
        null=True,
        related_name="elective_groups",
        verbose_name=_("curriculum"),
    )
    student = models.ForeignKey(
        Student, models.CASCADE, null=True, editable=False, related_name="elective_groups"
    )
    name = code_field(_("name"), help_text=_("For instance Electives of the 8th period."))
    disciplines = models.ManyToManyField(
        Discipline, related_name="elective_groups", verbose_name=_("disciplines")
    )
    required = models.PositiveIntegerField(
        _("how many to take"),
        validators=[MaxValueValidator(MAX_COUNT)],
        help_text=_("Over the whole course. Who has passed that many no longer owes the rest."),
    )

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["curriculum", "name"], name="one_elective_group"),
            models.UniqueConstraint(fields=["student", "name"], name="one_own_elective_group"),
            models.CheckConstraint(
                condition=models.Q(curriculum=None) ^ models.Q(student=None),
                name="elective_group_has_one_owner",
            ),
        ]
        verbose_name = _("group of electives")
        verbose_name_plural = _("groups of electives")

    def __str__(self) -> str:
        return self.name
