"""Work done in the background. Its state is here; the queue carries only a row's number."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from courses.models.accounts import User
from courses.models.curriculum import Course
from courses.models.fields import name_field, new_token
from courses.models.people import Professor, Student
from courses.models.term import Term
from courses.models.timetable import Version


class State(models.TextChoices):
    QUEUED = "queued", _("Waiting")
    RUNNING = "running", _("Running")
    DONE = "done", _("Finished")
    FAILED = "failed", _("Did not finish")


MAX_SECONDS = 6 * 3600
MAX_ATTEMPTS = 64
ACTIVE = (State.QUEUED, State.RUNNING)


class Job(models.Model):
    """A piece of work for one worker: see `courses.jobs.runner`."""

    uid = models.CharField(max_length=16, default=new_token, editable=False)
    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    heartbeat = models.DateTimeField(null=True, blank=True)

    class Meta:
        abstract = True


class Run(models.Model):
    """One request to generate or repair a term's timetable. It has an attempt for each seed."""

    term = models.ForeignKey(Term, models.CASCADE, related_name="runs")
    author = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    state = models.CharField(max_length=10, choices=State, default=State.RUNNING)
    settings = models.JSONField()
    base = models.ForeignKey(Version, models.SET_NULL, null=True, blank=True, related_name="+")
    """The version to repair, or the one that holds the other courses fixed."""
    repair = models.BooleanField(default=False)
    graduate = models.ForeignKey(Student, models.SET_NULL, null=True, blank=True, related_name="+")
    """A student whom the repair must let graduate: see `courses.enrolment.repair_for_locks`."""
    courses = models.ManyToManyField(Course, blank=True, related_name="+")
    """The courses that may change. With none, all may."""
    stop_requested = models.BooleanField(default=False)
    version = models.ForeignKey(Version, models.SET_NULL, null=True, blank=True, related_name="+")
    reasons = models.JSONField(default=list, blank=True)

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["term"], condition=models.Q(state=State.RUNNING), name="one_run_at_a_time"
            )
        ]

    def __str__(self) -> str:
        return f"{self.term} #{self.pk}"

    @property
    def is_active(self) -> bool:
        return self.state == State.RUNNING

    @property
    def searches(self) -> models.QuerySet["Attempt"]:
        return self.attempts.all()

    def close(self) -> None:
        """End the run, once its attempts are over. It has finished if any of them has. Otherwise it
        failed, though it may have saved something."""
        row = Run.objects.filter(pk=self.pk)
        if self.attempts.filter(state=State.DONE).exists():
            row.update(state=State.DONE, reasons=[])
        else:
            row.update(state=State.FAILED)


class Attempt(Job):
    """One seed of a run, on one worker."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="attempts")
    seed = models.PositiveIntegerField()
    fingerprint = models.CharField(max_length=64, blank=True)
    """The term's revision when the attempt read its data."""
    stage = models.CharField(max_length=20, blank=True)
    seconds = models.FloatField(default=0)
    hours = models.BigIntegerField(null=True, blank=True)
    bound = models.BigIntegerField(null=True, blank=True)
    checkpoint = models.JSONField(null=True, blank=True)
    """Its best timetable so far, in case the worker dies."""

    def __str__(self) -> str:
        return f"{self.run} seed {self.seed}"

    @property
    def parent(self) -> Run:
        return self.run


class Upload(Job):
    """A spreadsheet on its way in. The file is dropped once it is applied."""

    term = models.ForeignKey(Term, models.CASCADE, related_name="+")
    author = models.ForeignKey(User, models.CASCADE, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    name = name_field()
    content = models.BinaryField()
    choices = models.JSONField(default=dict, blank=True)
    applying = models.BooleanField(default=False)
    """Whether the job is to write the file's changes, and not only preview them."""
    report = models.JSONField(default=dict, blank=True)
    left_out = models.BinaryField(default=bytes)
    """The rows that are not imported, for its author to download: see `importing.left_out`."""

    def __str__(self) -> str:
        return self.name


class Mailing(Job):
    """Mail that one click caused: invitations, or letters."""

    site = models.TextField()
    language = models.CharField(max_length=10)

    def __str__(self) -> str:
        return self.uid


class Sending(models.Model):
    """What became of one message."""

    class Failure(models.TextChoices):
        ADDRESS = "address", _("The mail server refused this address or message.")
        SERVER = "server", _("The mail server did not answer, or takes no more messages for now.")

    state = models.CharField(max_length=10, choices=State, default=State.QUEUED)
    at = models.DateTimeField(null=True, blank=True)
    failure = models.CharField(max_length=10, choices=Failure, blank=True)
    reply = models.PositiveSmallIntegerField(null=True, blank=True)
    """The server's code for a failure, such as 550."""

    class Meta:
        abstract = True


class Delivery(Sending):
    """An account's latest invitation by e-mail."""

    user = models.OneToOneField(User, models.CASCADE, related_name="delivery")
    mailing = models.ForeignKey(Mailing, models.CASCADE, related_name="deliveries")

    def __str__(self) -> str:
        return str(self.user)


class Letter(Sending):
    """An e-mail about a term, to a student or a professor. Its text is dropped once it is sent."""

    class Kind(models.TextChoices):
        WEEK = "week", _("Published week")
        ANSWER = "answer", _("Answer to a request")
        LESSON = "lesson", _("Change to one lesson")
        APPROVAL = "approval", _("Reminder to approve")
        AVAILABILITY = "availability", _("Reminder to send availability")

    mailing = models.ForeignKey(Mailing, models.CASCADE, related_name="letters")
    term = models.ForeignKey(Term, models.CASCADE, related_name="letters")
    kind = models.CharField(max_length=20, choices=Kind)
    student = models.ForeignKey(
        Student, models.CASCADE, null=True, blank=True, related_name="letters"
    )
    professor = models.ForeignKey(
        Professor, models.CASCADE, null=True, blank=True, related_name="letters"
    )
    subject = models.TextField()
    body = models.TextField(blank=True)
    lesson = models.CharField(max_length=40, blank=True, default="")
    """The class, date and time of the lesson whose change it tells of, if any."""
    first_day = models.DateField(null=True, blank=True)
    """The day from which the person's week holds, in a letter that gives that week."""

    class Meta:
        indexes = [models.Index(fields=["mailing", "state", "id"], name="letters_to_send")]

    def __str__(self) -> str:
        return self.subject

    @property
    def person(self) -> Student | Professor:
        person = self.student or self.professor
        assert person is not None
        return person

    @property
    def address(self) -> str:
        """The person's present e-mail, so that a letter which failed goes to the corrected one."""
        account = self.person.user
        return (account and account.email) or self.person.email
