"""What happens to single lessons, beside the published timetable."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from courses.models.accounts import User
from courses.models.fields import code_field, name_field
from courses.models.people import Professor
from courses.models.term import Term
from courses.models.timetable import Teacher


class LessonChange(models.Model):
    """A cancellation, a substitute or a make-up lesson, on one date.

    It names its lesson by the class, the date and the clock time. So it belongs to no version, and
    outlives every publication that leaves that lesson where it is.
    """

    class Kind(models.TextChoices):
        CANCELLED = "cancelled", _("Cancelled")
        SUBSTITUTE = "substitute", _("Substitute")
        MAKE_UP = "make-up", _("Make-up lesson")

    term = models.ForeignKey(Term, models.CASCADE, related_name="lesson_changes")
    kind = models.CharField(max_length=10, choices=Kind)
    uid = models.CharField(max_length=16)
    """The uid of the lesson's offering."""
    day = models.DateField()
    start = models.CharField(max_length=5)
    end = models.CharField(max_length=5)
    hours = models.PositiveSmallIntegerField()
    room = code_field(blank=True)
    """The room of a make-up lesson."""
    replaced_code = code_field(blank=True)
    """The code of the professor whose place the substitute takes."""
    substitute = models.ForeignKey(
        Professor, models.SET_NULL, null=True, blank=True, related_name="+"
    )
    substitute_code = code_field(blank=True)
    substitute_name = name_field(blank=True)
    note = name_field(_("reason"), blank=True)
    author = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["day", "start", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["term", "uid", "day", "start", "kind"], name="one_lesson_change"
            )
        ]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {self.day:%d/%m/%Y} {self.start}"

    @property
    def teacher(self) -> Teacher:
        """The substitute, whose name stays if the record is deleted."""
        return Teacher(self.substitute_id, self.substitute_code, self.substitute_name, False)
