"""Plans of which classes to open: see `courses.planning`."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from courses.models.accounts import User
from courses.models.curriculum import Course
from courses.models.fields import SlotsField, code_field
from courses.models.people import Student
from courses.models.runs import Job, State
from courses.models.term import Term
from courses.models.timetable import Version


class Plan(models.Model):
    """What a coordinator asked for. Its answers are its points, one for each budget."""

    term = models.ForeignKey(Term, models.CASCADE, related_name="plans")
    author = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    courses = models.ManyToManyField(Course, related_name="+")
    """The courses whose offerings may change. The budget and all teaching hours are theirs."""
    options = models.JSONField()
    """See `courses.planning.options`."""
    revision = models.CharField(max_length=16)
    """The term's revision that it was made for."""
    state = models.CharField(max_length=10, choices=State, default=State.RUNNING)
    stop_requested = models.BooleanField(default=False)
    uncounted = models.PositiveIntegerField(default=0)
    """How many of its courses' offerings had a cohort with no recorded student."""

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["term", "author"],
                condition=models.Q(state=State.RUNNING),
                name="one_plan_at_a_time",
            )
        ]

    def __str__(self) -> str:
        return f"{self.term} #{self.pk}"

    @property
    def is_active(self) -> bool:
        return self.state == State.RUNNING

    @property
    def is_out_of_date(self) -> bool:
        return self.revision != self.term.revision

    @property
    def course_ids(self) -> frozenset[int]:
        return frozenset(course.pk for course in self.courses.all())

    @property
    def searches(self) -> models.QuerySet["PlanPoint"]:
        return self.points.all()

    def close(self) -> None:
        """End the plan, once its points are over. It has finished if any budget has."""
        found = self.points.filter(state=State.DONE).exclude(role=PlanPoint.Role.TODAY).exists()
        Plan.objects.filter(pk=self.pk).update(state=State.DONE if found else State.FAILED)


class PlanPoint(Job):
    """The best choice of classes that was found within one budget, on one worker."""

    class Role(models.TextChoices):
        TODAY = "today", _("Today's offerings")
        CHOSEN = "chosen", _("Your budget")
        SAVING = "saving", _("Saving that costs no student an hour")
        OTHER = "other", _("Another budget")

    plan = models.ForeignKey(Plan, models.CASCADE, related_name="points")
    role = models.CharField(max_length=10, choices=Role)
    budget = models.PositiveIntegerField(null=True, blank=True)
    """The most teaching hours allowed. Where that is today's, it is null until they are known."""
    stage = models.CharField(max_length=20, blank=True)
    """The solver's stage. It is empty while the search is being prepared."""
    seconds = models.FloatField(default=0)
    hours = models.BigIntegerField(null=True, blank=True)
    """The student-hours of the whole college."""
    teaching_hours = models.PositiveIntegerField(null=True, blank=True)
    """The teaching hours of the plan's courses. They may be fewer than the budget."""
    students_gaining = models.BigIntegerField(default=0)
    """How many students have more hours than with today's offerings."""
    students_losing = models.BigIntegerField(default=0)
    other_hours = models.BigIntegerField(default=0)
    """What the rest of the timetable gains or loses. With the decisions' hours, it adds up to the
    difference from today."""
    empty_classes = models.JSONField(default=list, blank=True)
    """The names of the classes that have no student, and stay open because some have them due."""
    reasons = models.JSONField(default=list, blank=True)
    """Why it has no timetable, in the form of a run's reasons."""
    timetable = models.JSONField(default=dict, blank=True)
    """Its timetable, by the ids of the plan's problem. While it runs, this is its checkpoint."""
    grades = models.JSONField(default=dict, blank=True)
    """Each student's classes, by the student's row number. Erasing any student empties it."""

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.plan}: {self.budget}"

    @property
    def parent(self) -> Plan:
        return self.plan


class Decision(models.Model):
    """One way in which a point differs from today. It copies the names that it shows."""

    class Kind(models.TextChoices):
        SPECIAL = "special", _("Special class")
        SECTION = "section", _("Another section")
        OPEN = "open", _("Optional offering")
        MERGE = "merge", _("Merge")
        CLOSE = "close", _("Closing")

    point = models.ForeignKey(PlanPoint, models.CASCADE, related_name="decisions")
    candidate = models.TextField()
    """The key of the candidate that it follows from."""
    kind = models.CharField(max_length=10, choices=Kind)
    code = code_field()
    name = models.TextField()
    """The discipline's name. For a merge, it is that under which the joint class is taught."""
    cohorts = models.JSONField()
    """The names of the cohorts of the class that opens or closes, the host first."""
    students = models.BigIntegerField()
    """How many are in the class that opens, or are today in the one that closes."""
    hours = models.BigIntegerField()
    """Student-hours gained, or lost if negative."""
    teaching_hours = models.IntegerField()
    """Teaching hours spent, or saved if negative."""
    professors = models.JSONField(default=list, blank=True)
    """The names of the hired professors who teach the class that opens."""
    to_hire = models.BooleanField(default=False)
    """Whether it needs a professor who is still to be hired."""
    released = models.JSONField(default=list, blank=True)
    """The names of those who today teach a class that goes, and do not teach the joint one."""
    slots = SlotsField()
    """When the class that opens meets."""
    accepted = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.get_kind_display()}: {self.name}"


class AffectedStudent(models.Model):
    """A student who is in a decision's class, or who gains or loses by it."""

    decision = models.ForeignKey(Decision, models.CASCADE, related_name="affected")
    student = models.ForeignKey(Student, models.CASCADE, related_name="+")
    hours = models.SmallIntegerField()
    """The hours that each student behind the record gains by it, or loses if negative."""

    def __str__(self) -> str:
        return f"{self.decision}: {self.student}"


class Acceptance(models.Model):
    """The record of a point's decisions that were written into the term, and how to undo them."""

    plan = models.OneToOneField(Plan, models.CASCADE, related_name="acceptance")
    point = models.ForeignKey(PlanPoint, models.CASCADE, related_name="+")
    author = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    version = models.ForeignKey(Version, models.SET_NULL, null=True, blank=True, related_name="+")
    """The draft that it left."""
    revision = models.CharField(max_length=16)
    """The term's revision just after the decisions were written."""
    journal = models.JSONField()
    """See `courses.planning.acceptance.undo_journal`. It holds nothing about students."""

    def __str__(self) -> str:
        return str(self.plan)
