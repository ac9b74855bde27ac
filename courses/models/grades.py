"""What people decide about one student's grade. It belongs to the term, so it outlives versions."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from courses.models.accounts import User
from courses.models.curriculum import Discipline
from courses.models.fields import name_field, plain_text
from courses.models.people import Student
from courses.models.teaching import Offering
from courses.models.term import Term


class GradeChoice(models.Model):
    class Kind(models.TextChoices):
        LOCKED = "locked", _("Locked in the grade")
        REMOVED = "removed", _("Removed from the grade")
        WAIVED = "waived", _("Prerequisites waived")

    term = models.ForeignKey(Term, models.CASCADE, related_name="choices")
    student = models.ForeignKey(Student, models.CASCADE, related_name="choices")
    kind = models.CharField(max_length=10, choices=Kind)
    discipline = models.ForeignKey(Discipline, models.CASCADE, related_name="+")
    offering = models.ForeignKey(Offering, models.CASCADE, null=True, blank=True, related_name="+")
    """Which class a lock is on. The other kinds cover the discipline's whole equivalence class."""
    reason = name_field(_("reason"), blank=True)
    author = name_field(blank=True)
    at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["pk"]
        verbose_name = _("choice in a grade")
        verbose_name_plural = _("choices in grades")

    def __str__(self) -> str:
        return f"{self.student}: {self.discipline}"


class Response(models.Model):
    """A student's approval or request. It counts while their published grade stays as it was."""

    term = models.ForeignKey(Term, models.CASCADE, related_name="responses")
    student = models.ForeignKey(Student, models.CASCADE, related_name="responses")
    approved = models.BooleanField()
    outdated = models.BooleanField(default=False)
    note = models.TextField(_("note"), max_length=2000, blank=True, validators=[plain_text])
    at = models.DateTimeField(auto_now_add=True)
    answer = models.TextField(_("answer"), max_length=2000, blank=True, validators=[plain_text])
    answered_by = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="+")

    class Meta:
        ordering = ["-pk"]
        verbose_name = _("student's response")
        verbose_name_plural = _("students' responses")

    def __str__(self) -> str:
        return f"{self.student} · {self.term}"
