"""What differs between two versions."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from courses.display import wording
from courses.models import Grade, Offering, ScheduledClass, Version
from courses.problem.term_data import term_outline


class ClassChange(NamedTuple):
    item: ScheduledClass
    before: str
    after: str
    lessons: int
    """How many of its lessons are at a new time."""
    changes_room: bool = False
    changes_team: bool = False


class Removal(NamedTuple):
    """Teaching that the old version has and the new one lacks."""

    item: ScheduledClass
    """The class as it was."""
    hours_left: int
    """The hours that it has now, or 0 if the whole class is gone."""
    professors_left: int


class StudentChange(NamedTuple):
    grade: Grade
    before: int
    after: int

    @property
    def gain(self) -> int:
        return self.after - self.before


def where_and_who(version: Version, item: ScheduledClass | None) -> str:
    """A class's times, professors and room, in words."""
    if item is None:
        return ""
    when = wording.times_of(version.clock, item)
    return " · ".join(filter(None, [when, item.professor_label, item.room]))


def arrangement(version: Version, item: ScheduledClass | None) -> tuple[object, ...]:
    """A class's times, team and room, as a value that differs when the class has changed. It tells
    two professors of one name apart, and ignores the order of a team."""
    if item is None:
        return ()
    return wording.times_of(version.clock, item), _team(item), item.room


def _team(item: ScheduledClass) -> set[tuple[str, str]]:
    return {(teacher.code, teacher.name) for teacher in item.professors}


@dataclass
class Comparison:
    """What changed from one version to another, for classes, students and comfort."""

    old: Version
    new: Version

    @cached_property
    def _optional(self) -> set[str]:
        offerings = Offering.objects.filter(term=self.new.term_id, optional=True)
        return set(offerings.values_list("uid", flat=True))

    @cached_property
    def _before(self) -> dict[str, ScheduledClass]:
        return {item.uid: item for item in self.old.classes.all()}

    @cached_property
    def _after(self) -> dict[str, ScheduledClass]:
        return {item.uid: item for item in self.new.classes.all()}

    @cached_property
    def removals(self) -> list[Removal]:
        """The classes that are gone, or have fewer hours or professors; the most hours lost first.
        No count of moved lessons shows these."""
        found = []
        for uid, was in self._before.items():
            now = self._after.get(uid)
            hours, professors = (now.hours, len(now.professors)) if now else (0, 0)
            if hours < was.hours or professors < len(was.professors):
                found.append(Removal(was, hours, professors))
        return sorted(found, key=lambda one: (one.hours_left - one.item.hours, str(one.item)))

    @cached_property
    def _changes(self) -> dict[str, ClassChange]:
        found = {}
        for uid, item in (self._before | self._after).items():
            was, now = self._before.get(uid), self._after.get(uid)
            if arrangement(self.old, was) != arrangement(self.new, now):
                absent = _("Stays closed") if uid in self._optional else ""
                held = self.new.clock.carry(was.slots, self.old.clock) if was else 0
                if was and now and was.weeks != now.weeks:
                    held = 0
                found[uid] = ClassChange(
                    item,
                    before=where_and_who(self.old, was) or absent,
                    after=where_and_who(self.new, now) or absent,
                    lessons=sum(bool(lesson.slots & ~held) for lesson in now.lessons) if now else 0,
                    changes_room=bool(was and now and was.room != now.room),
                    changes_team=bool(was and now and _team(was) != _team(now)),
                )
        return found

    @property
    def classes(self) -> list[ClassChange]:
        return sorted(self._changes.values(), key=lambda c: (c.item.cohort_names, str(c.item)))

    @property
    def moved_lessons(self) -> int:
        return sum(change.lessons for change in self._changes.values())

    @property
    def room_changes(self) -> int:
        return sum(change.changes_room for change in self._changes.values())

    @property
    def team_changes(self) -> int:
        return sum(change.changes_team for change in self._changes.values())

    @property
    def gain(self) -> int:
        return self.new.hours - self.old.hours

    @property
    def comfort(self) -> list[tuple[object, int | None, int | None]]:
        """Each comfort term's label and two counts. An earlier release stored fewer terms."""
        before, after = self.old.comfort, self.new.comfort
        names = wording.comfort_to_show(term_outline(self.new.term).problem, before, after)
        return [(wording.COMFORT_LABELS[name], before.get(name), after.get(name)) for name in names]

    def students(self, grades: QuerySet[Grade]) -> list[StudentChange]:
        """Those of the new version's `grades` whose week is not as it was, the losers first."""
        earlier = self.old.grades.exclude(student=None).order_by()
        rows = earlier.values_list("student", "hours", "classes")
        before = {student: (hours, set(uids)) for student, hours, uids in rows}
        found = []
        for grade in grades.exclude(student=None):
            hours, uids = before.get(grade.student_id or 0, (0, set()))
            if uids != grade.classes.keys() or not uids.isdisjoint(self._changes):
                found.append(StudentChange(grade, hours, grade.hours))
        return sorted(found, key=lambda change: (change.gain == 0, change.gain))
