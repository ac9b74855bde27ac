"""One person's published week."""

import hashlib
import threading
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import starmap

from django.db.models import QuerySet

from courses.db.prepared import prepared
from courses.display.grids import By, Grid, grade_grid, lay_out
from courses.models import Grade, Professor, Role, ScheduledClass, Term, User, Version
from courses.scheduling.comparing import ClassChange, arrangement, where_and_who

_REMEMBERED = 11
"""How many of a term's publications are looked through for changes."""

_Week = tuple[Version, list[ScheduledClass], Grade | None]


@dataclass
class Agenda:
    version: Version
    classes: list[ScheduledClass]
    grade: Grade | None
    """A student's; a professor has none."""
    earlier: Iterable[_Week] = ()
    """The same person's in each publication before, latest first."""

    @cached_property
    def grid(self) -> Grid:
        if self.grade:
            return grade_grid(self.version.clock, self.grade, self.classes)
        return lay_out(
            self.version.clock, self.classes, self.classes[0].professor_label, By.PROFESSOR
        )

    @property
    def look(self) -> str:
        """Two agendas with the same look have the same grid. It names no person."""
        codes = self.grade and self.grade.classes
        return repr((self.version.created_at, [item.pk for item in self.classes], codes))

    @property
    def hours(self) -> int:
        return sum(item.hours for item in self.classes)

    @cached_property
    def digest(self) -> str:
        held = sorted((c.uid, c.slots, c.professor_code, c.room) for c in self.classes)
        return hashlib.sha256(repr(held).encode()).hexdigest()[:16]

    @cached_property
    def changes(self) -> list[ClassChange]:
        """Since the last publication in which this person's week was different."""
        for old in starmap(Agenda, self.earlier):
            if old.digest == self.digest and old.version.clock == self.version.clock:
                continue
            before, after = ({item.uid: item for item in week.classes} for week in (old, self))
            changes = []
            for uid, item in (before | after).items():
                was, now = (old.version, before.get(uid)), (self.version, after.get(uid))
                if arrangement(*was) != arrangement(*now):
                    changes.append(ClassChange(item, where_and_who(*was), where_and_who(*now), 0))
            if changes:
                return changes
        return []


def agenda_of(user: User, term: Term, role: Role) -> Agenda | None:
    """As a professor or as a student: one person may be both."""
    versions = _publications(term.pk)
    for version in versions:
        version.term = term
    weeks = _taught(user, versions) if role == Role.PROFESSOR else _taken(user, term, versions)
    latest = next(weeks, None)
    return Agenda(*latest, earlier=weeks) if latest else None


def _taught(user: User, versions: list[Version]) -> Iterator[_Week]:
    mine = set(Professor.objects.filter(user=user).values_list("pk", flat=True))
    for version in versions:
        classes = [item for item in _classes(version).values() if item.professor_id in mine]
        if not classes:
            return
        yield version, classes, None


def _taken(user: User, term: Term, versions: list[Version]) -> Iterator[_Week]:
    grades = {grade.version_id: grade for grade in _grades(term.pk, user.pk)}
    for version in versions:
        grade, classes = grades.get(version.pk), _classes(version)
        if grade is None or not (
            grade.classes or any(item.course_id == grade.course_id for item in classes.values())
        ):
            return  # the student's course was not published yet
        yield version, [classes[uid] for uid in sorted(grade.classes) if uid in classes], grade


@prepared
def _publications(term: int) -> QuerySet[Version]:
    return Version.objects.published().filter(term=term)[:_REMEMBERED]


@prepared
def _grades(term: int, user: int) -> QuerySet[Grade]:
    versions = Version.objects.published().filter(term=term)
    return Grade.objects.filter(version__in=versions, student__user=user).order_by()


_reading = threading.Lock()


def _classes(version: Version) -> dict[str, ScheduledClass]:
    """A published version never changes, so all its readers share one copy."""
    with _reading:
        return _read_classes(version.pk, version.created_at)


@lru_cache(maxsize=2 * _REMEMBERED)
def _read_classes(version: int, *cache_key: object) -> dict[str, ScheduledClass]:
    return {item.uid: item for item in ScheduledClass.objects.filter(version=version)}
