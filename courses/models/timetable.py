"""Timetables. A version carries its own copy of every name and time that it shows, so it reads
the same after the data changes. A published one is never changed."""

from functools import cached_property
from typing import Any, NamedTuple, Self, cast

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from courses.models.accounts import User
from courses.models.curriculum import Course
from courses.models.fields import code_field, name_field, with_code
from courses.models.people import Professor, Student
from courses.models.rooms import Room
from courses.models.term import Term
from courses.models.times_and_breaks import Clock
from solver.model import (
    Lesson,
    Regime,
    attendance,
    half_name,
    part_title,
    times_of,
    union,
    weeks_of,
)
from solver.text import plain_name


class Versions(models.QuerySet["Version"]):
    def published(self) -> Self:
        return self.filter(origin=Version.Origin.PUBLISHED)

    def amendments(self) -> Self:
        """The publications that change one student's grade in the one before, and no class."""
        return self.published().filter(parent__origin=Version.Origin.PUBLISHED)

    def without_passing_amendments(self) -> Self:
        """Leave out all but the last of several amendments in a row, since it holds them all."""
        amendments = Version.objects.amendments()
        return self.exclude(pk__in=amendments.filter(pk__in=amendments.values("parent")))


class Version(models.Model):
    """A term's timetable and grades: a draft, or a publication."""

    class Origin(models.TextChoices):
        GENERATED = "generated", _("Generated")
        REPAIRED = "repaired", _("Repaired")
        IMPORTED = "imported", _("Imported")
        PLANNED = "planned", _("From a plan")
        COPIED = "copied", _("Copied")
        PUBLISHED = "published", _("Published")

    term = models.ForeignKey(Term, models.CASCADE, related_name="versions")
    number = models.PositiveIntegerField()
    name = name_field(blank=True)
    origin = models.CharField(max_length=20, choices=Origin)
    parent = models.ForeignKey("self", models.SET_NULL, null=True, blank=True, related_name="+")
    author = models.ForeignKey(User, models.SET_NULL, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    week = models.JSONField()
    hours = models.BigIntegerField()
    bound = models.BigIntegerField(null=True, blank=True)
    proof = models.JSONField(null=True, blank=True)
    """What the bound was proved for: see `courses.versions.proved_bounds`."""
    own_cohort = models.BigIntegerField()
    comfort = models.JSONField()
    notes = models.JSONField(default=list, blank=True)
    findings = models.JSONField(null=True, blank=True)
    """What a publication's review found when it was made: see `stored_at_publication.py`."""
    revision = models.CharField(max_length=16)
    """The term's revision that its grades were worked out for."""
    first_day = models.DateField(_("first day"), null=True, blank=True)
    """The day from which a publication holds. Null is from the start of the term."""
    edition = models.PositiveIntegerField(default=0)
    """Counts changes by hand. An edit made on an earlier edition is refused."""

    objects = Versions.as_manager()

    class Meta:
        ordering = ["-number"]
        constraints = [models.UniqueConstraint(fields=["term", "number"], name="one_version")]
        verbose_name = _("version")
        verbose_name_plural = _("versions")

    def __str__(self) -> str:
        return self.name or _("Version %(number)s") % {"number": self.number}

    @cached_property
    def clock(self) -> Clock:
        return Clock.from_json(self.week)

    @property
    def is_published(self) -> bool:
        return self.origin == self.Origin.PUBLISHED

    @property
    def is_amendment(self) -> bool:
        """Whether it is a publication that changes one grade of its parent, and no class."""
        return self.is_published and self.parent is not None and self.parent.is_published

    @cached_property
    def has_students(self) -> bool:
        """Whether it has any grade. If not, it is a plain timetable, and its hours say nothing."""
        return self.hours > 0 or self.grades.exists()

    @property
    def head_count(self) -> int:
        """How many students its grades stand for."""
        return self.grades.aggregate(all=models.Sum("weight", default=0))["all"]

    @property
    def teaching_hours(self) -> int:
        classes = self.classes.only(
            "version", "lessons", "half", "unscheduled_hours", "other_professors"
        )
        return sum(item.teaching_hours for item in classes)

    @property
    def is_out_of_date(self) -> bool:
        return self.revision != self.term.revision

    @property
    def gap(self) -> int | None:
        """The most hours that any other timetable could add, if that is known."""
        return None if self.bound is None else self.bound - self.hours


class LessonsField(models.JSONField):
    """A class's lessons, stored as a list of `[first slot, length]` and read as `Lesson`s."""

    def from_db_value(self, value: Any, expression: Any, connection: Any) -> list[Lesson]:
        pairs = super().from_db_value(value, expression, connection)
        return [Lesson(start, length) for start, length in pairs or ()]


class Teacher(NamedTuple):
    """One of a class's professors, as a version copied them."""

    pk: int | None
    code: str
    name: str
    has_namesake: bool

    @property
    def label(self) -> str:
        """The name, with the code if another professor has the same name."""
        return with_code(self.name, self.code) if self.has_namesake else self.name


class ScheduledClass(models.Model):
    """One placed offering in one version. One whose whole load takes no slot has no lessons."""

    version = models.ForeignKey(Version, models.CASCADE, related_name="classes")
    uid = models.CharField(max_length=16)
    """The uid of its offering."""
    code = code_field()
    name = name_field()
    whole_code = code_field(blank=True)
    """The code of the whole discipline, if this is a part such as its practice."""
    whole_name = name_field(blank=True)
    colour = models.PositiveSmallIntegerField()
    course = models.ForeignKey(Course, models.SET_NULL, null=True, related_name="+")
    cohorts = models.JSONField()
    """{"name", "course", "course_name", "period"} for each, the host first."""
    subgroup = code_field(blank=True)
    professor = models.ForeignKey(Professor, models.SET_NULL, null=True, related_name="+")
    professor_code = code_field()
    professor_name = name_field()
    professor_has_namesake = models.BooleanField(default=False)
    other_professors = models.JSONField(default=list, blank=True)
    """The fields of a `Teacher` for each professor after the first."""
    room = code_field(blank=True)
    chosen_room = models.ForeignKey(Room, models.SET_NULL, null=True, blank=True, related_name="+")
    """The record of a room that was chosen or named for it, which outlives a change of name."""
    seats = models.PositiveIntegerField(null=True, blank=True)
    """The lesser of the offering's seats and the room's, if either has a limit."""
    unscheduled_hours = models.PositiveSmallIntegerField(default=0)
    lessons = LessonsField(default=list)
    """Its lessons in the version's week, earliest first."""
    regime = models.CharField(max_length=10, blank=True)
    half = models.PositiveSmallIntegerField(null=True, blank=True)
    """The half of the weeks in which a class with a regime meets: 1 or 2."""

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["version", "uid"], name="one_class")]

    def __str__(self) -> str:
        return f"{self.title} · {self.audience}"

    @property
    def slots(self) -> int:
        return union(lesson.slots for lesson in self.lessons)

    @property
    def weeks(self) -> int:
        """The kinds of week in which it meets: see `solver.model.halves`."""
        return weeks_of(cast(Regime, self.regime), self.half)

    @property
    def times(self) -> int:
        """Its slots in each kind of week. Two classes meet at once if these share a bit."""
        return times_of(self.slots, self.weeks)

    @property
    def time_order(self) -> tuple[bool, list[Lesson]]:
        """A key that sorts classes by their lessons, earliest first, and those with none last."""
        return not self.lessons, self.lessons

    @property
    def half_label(self) -> str:
        """Its weeks in words, such as "semanas ímpares". It is empty for a weekly class."""
        if not self.half:
            return ""
        return half_name(cast(Regime, self.regime), self.half).render(gettext)

    @property
    def grid_hours(self) -> int:
        """The slots that it fills in an average week."""
        return self.slots.bit_count() // (2 if self.half else 1)

    @property
    def hours(self) -> int:
        """Its whole weekly load."""
        return self.grid_hours + self.unscheduled_hours

    @property
    def professors(self) -> list[Teacher]:
        first = Teacher(
            self.professor_id, self.professor_code, self.professor_name, self.professor_has_namesake
        )
        return [first, *(Teacher(**other) for other in self.other_professors)]

    @property
    def teaching_hours(self) -> int:
        """The hours that the college pays for: its load, once for each professor."""
        return self.hours * (1 + len(self.other_professors))

    @property
    def professor_label(self) -> str:
        """The names of all its professors."""
        return ", ".join(teacher.label for teacher in self.professors)

    @property
    def title(self) -> str:
        """Its name, which for a part includes the whole's, as in "Anatomia: Prática"."""
        if self.whole_name and plain_name(self.whole_name) == plain_name(self.name):
            return _("%(name)s (part)") % {"name": self.name}
        return part_title(self.name, self.whole_name)

    @property
    def enrolment_code(self) -> str:
        """The code that histories and the academic system know it by."""
        return self.whole_code or self.code

    @property
    def cohort_names(self) -> str:
        return " + ".join(cohort["name"] for cohort in self.cohorts)

    @property
    def subgroup_label(self) -> str:
        """The subgroup's name, as "Subgroup A" where a bare "A" would be taken for a cohort."""
        is_bare = 0 < len(self.subgroup) <= 3
        return _("Subgroup %(name)s") % {"name": self.subgroup} if is_bare else self.subgroup

    @property
    def audience(self) -> str:
        """Its cohorts, and the subgroup of them that attends."""
        return attendance(self.cohort_names, self.subgroup).render(gettext)


class Grade(models.Model):
    """One student's classes in one version."""

    version = models.ForeignKey(Version, models.CASCADE, related_name="grades", db_index=False)
    student = models.ForeignKey(Student, models.SET_NULL, null=True, related_name="grades")
    code = code_field(_("registration number"))
    name = name_field(blank=True)
    course = models.ForeignKey(
        Course, models.SET_NULL, null=True, related_name="+", verbose_name=_("course")
    )
    cohort = name_field(_("cohort"))
    weight = models.PositiveIntegerField()
    hours = models.PositiveSmallIntegerField(_("hours"))
    classes = models.JSONField()
    """Offering uid -> the code that the student owes, which may be an equivalent's. A part is
    under its whole's."""
    also_settled = models.JSONField(default=dict, blank=True)
    """Offering uid -> further owed codes, for a class that counts for several disciplines."""
    prospect = models.JSONField(null=True, blank=True)
    """What a published grade left out, and why, by the data of the day of its publication."""

    class Meta:
        ordering = ["name", "code"]
        constraints = [models.UniqueConstraint(fields=["version", "student"], name="one_grade")]

    def __str__(self) -> str:
        return with_code(self.name, self.code)

    def owed_codes(self, uid: str) -> list[str]:
        """The codes of all the owed disciplines that one of its classes counts for."""
        return [self.classes[uid], *self.also_settled.get(uid, ())]

    @property
    def code_labels(self) -> dict[str, str]:
        """Each class's `owed_codes` as one text, by its offering's uid."""
        return {uid: " + ".join(self.owed_codes(uid)) for uid in self.classes}


class Edit(models.Model):
    """One change to a draft by hand, kept so that it can be undone and redone."""

    version = models.ForeignKey(Version, models.CASCADE, related_name="edits")
    author = models.ForeignKey(User, models.CASCADE, related_name="+")
    before = models.JSONField()
    """The classes that it changed, as `courses.problem.stored_placements` packs them."""
    after = models.JSONField()
    undone = models.BooleanField(default=False)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.version}: {self.pk}"


class SeatMemory(models.Model):
    """The grades that one edit changed, as they were before it. It is kept only where seats are
    scarce, so that going back to an earlier timetable gives everyone their seats back."""

    version = models.ForeignKey(Version, models.CASCADE, related_name="seat_memories")
    times = models.CharField(max_length=64)
    """A digest of when each class met before the edit, and in which chosen room."""
    grades = models.JSONField()
    """A student's row number -> offering uids."""

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.version}: {self.pk}"
