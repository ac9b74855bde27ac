"""What differs between two versions."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, cast

from django.db.models import QuerySet
from django.utils.translation import gettext as _

from courses.display import wording
from courses.display.comfort_terms import comfort_rows
from courses.models import Grade, Offering, ScheduledClass, Version
from courses.problem.term_data import term_outline


class ClassChange(NamedTuple):
    """A class that differs between two weeks. `was` or `now` is None where a week lacks it."""

    was: ScheduledClass | None
    now: ScheduledClass | None
    before: str
    """`before` and `after` are its times, professors and room, in words."""
    after: str

    @property
    def item(self) -> ScheduledClass:
        return cast(ScheduledClass, self.now or self.was)

    @property
    def changes_room(self) -> bool:
        return bool(self.was and self.now and self.was.room != self.now.room)

    @property
    def changes_team(self) -> bool:
        return bool(self.was and self.now and _team(self.was) != _team(self.now))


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
    """A class's times, team and room, as a value that differs when the class has changed, and is
    the same in every language. Times are by the clock, since the week's own may have changed."""
    if item is None:
        return ()
    spans = [version.clock.span(*lesson) for lesson in item.lessons]
    weeks = item.weeks if spans else None
    return spans, weeks, item.unscheduled_hours, _team(item), item.room


def _team(item: ScheduledClass) -> list[tuple[str, str]]:
    """A class's team, in a form that tells two professors of one name apart and has no order."""
    return sorted((teacher.code, teacher.name) for teacher in item.professors)


def class_changes(
    old: Version, before: Iterable[ScheduledClass], new: Version, after: Iterable[ScheduledClass]
) -> dict[str, ClassChange]:
    """What differs between some classes of an old version and some of a new one, by uid. Pages,
    letters and approvals all go by this, so they agree on whose week has changed."""
    earlier, later = ({item.uid: item for item in classes} for classes in (before, after))
    found = {}
    for uid in earlier | later:
        was, now = earlier.get(uid), later.get(uid)
        if arrangement(old, was) != arrangement(new, now):
            found[uid] = ClassChange(was, now, where_and_who(old, was), where_and_who(new, now))
    return found


@dataclass
class Comparison:
    """What changed from one version to another, for classes, students and comfort."""

    old: Version
    new: Version

    @cached_property
    def _changes(self) -> dict[str, ClassChange]:
        return class_changes(self.old, self.old.classes.all(), self.new, self.new.classes.all())

    @cached_property
    def classes(self) -> list[ClassChange]:
        """The changes by cohort. An optional offering that a version lacks "stays closed" in it."""
        optional = Offering.objects.filter(term=self.new.term_id, optional=True)
        absent = dict.fromkeys(optional.values_list("uid", flat=True), _("Stays closed"))
        changes = (
            one._replace(
                before=one.before or absent.get(uid, ""), after=one.after or absent.get(uid, "")
            )
            for uid, one in self._changes.items()
        )
        return sorted(changes, key=lambda one: (one.item.cohort_names, str(one.item)))

    @cached_property
    def removals(self) -> list[Removal]:
        """The classes that are gone, or have fewer hours or professors; the most hours lost first.
        No count of moved lessons shows these."""
        found = []
        for was, now, *_texts in self._changes.values():
            hours, professors = (now.hours, len(now.professors)) if now else (0, 0)
            if was and (hours < was.hours or professors < len(was.professors)):
                found.append(Removal(was, hours, professors))
        return sorted(found, key=lambda one: (one.hours_left - one.item.hours, str(one.item)))

    @property
    def moved_lessons(self) -> int:
        """How many lessons are at a new time."""
        count = 0
        for was, now, *_texts in self._changes.values():
            held = 0
            if was and now and was.weeks == now.weeks:
                held = self.new.clock.carry(was.slots, self.old.clock)
            count += sum(bool(lesson.slots & ~held) for lesson in now.lessons) if now else 0
        return count

    @property
    def room_changes(self) -> int:
        return sum(change.changes_room for change in self._changes.values())

    @property
    def team_changes(self) -> int:
        return sum(change.changes_team for change in self._changes.values())

    @property
    def comfort(self) -> list[tuple[object, ...]]:
        problem = term_outline(self.new.term).problem
        return comfort_rows(problem, self.old.comfort, self.new.comfort)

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
