"""One person's published week."""

import hashlib
from dataclasses import dataclass
from functools import cached_property

from courses.grids import By, Grid, lay_out
from courses.models import Grade, Role, ScheduledClass, Term, User, Version
from courses.scheduling.comparing import ClassChange, where_and_who


@dataclass
class Agenda:
    user: User
    version: Version
    classes: list[ScheduledClass]
    grade: Grade | None
    """A student's; a professor has none."""

    @cached_property
    def grid(self) -> Grid:
        if self.grade:
            return lay_out(
                self.version.clock,
                self.classes,
                str(self.grade),
                "student",
                codes=self.grade.classes,
            )
        return lay_out(
            self.version.clock, self.classes, self.classes[0].professor_name, By.PROFESSOR
        )

    @cached_property
    def _places(self) -> dict[str, str]:
        return {item.uid: where_and_who(self.version, item) for item in self.classes}

    @property
    def digest(self) -> str:
        held = sorted((c.uid, c.slots, c.professor_code, c.room) for c in self.classes)
        return hashlib.sha256(repr(held).encode()).hexdigest()[:16]

    def changes(self) -> list[ClassChange]:
        """Since the last publication in which this person's week was different."""
        older = self.version.term.versions.filter(
            origin=Version.Origin.PUBLISHED, number__lt=self.version.number
        )
        for version in older[:10]:
            old = _agenda_in(self.user, version)
            if old is None:
                break
            if old._places != self._places:
                items = {item.uid: item for item in old.classes + self.classes}
                pairs = (
                    (item, old._places.get(uid, ""), self._places.get(uid, ""))
                    for uid, item in items.items()
                )
                return [ClassChange(item, was, now, 0) for item, was, now in pairs if was != now]
        return []


def agenda_of(user: User, term: Term) -> Agenda | None:
    version = term.versions.filter(origin=Version.Origin.PUBLISHED).first()
    return _agenda_in(user, version) if version else None


def _agenda_in(user: User, version: Version) -> Agenda | None:
    if user.role == Role.PROFESSOR:
        classes = list(version.classes.filter(professor__user=user))
        return Agenda(user, version, classes, None) if classes else None
    grade = version.grades.filter(student__user=user).first() if user.role == Role.STUDENT else None
    if grade is None or not (
        grade.classes or version.classes.filter(course=grade.course_id).exists()
    ):
        return None  # the student's course is not published yet
    return Agenda(user, version, list(version.classes.filter(uid__in=grade.classes)), grade)
