"""One person's published week."""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import chain

from courses.dates.dated_lessons import DatedLesson
from courses.dates.publication_in_force import classes_of, in_force
from courses.dates.timeline import Timeline
from courses.db.frequent_queries import grades_in, latest_publications
from courses.display.grid_groups import By
from courses.display.grids import Grid, grade_grid, lay_out
from courses.models import Grade, Role, ScheduledClass, Term, User, Version
from courses.versions.comparing import ClassChange, arrangement, class_changes

_PUBLICATIONS_SEARCHED = 11
"""How many of a term's latest publications are looked through for a person's changes."""


@dataclass
class Agenda:
    """The classes that one person attends or teaches in one published version."""

    version: Version
    classes: list[ScheduledClass]
    grade: Grade | None = None
    """A student's grade. A professor has none."""
    professor: str = ""
    """A professor's name."""
    earlier: Iterable["Agenda"] = ()
    """The same person's agenda in each publication before this one, latest first."""

    @cached_property
    def grid(self) -> Grid:
        if self.grade:
            return grade_grid(self.version.clock, self.grade, self.classes)
        return lay_out(self.version.clock, self.classes, self.professor, By.PROFESSOR)

    @property
    def look(self) -> str:
        """A cache key: two agendas with the same one have the same grid. It names no person."""
        codes = self.grade and (self.grade.classes, self.grade.also_settled)
        return repr((self.version.created_at, [item.pk for item in self.classes], codes))

    @property
    def hours(self) -> int:
        return sum(item.hours for item in self.classes)

    @cached_property
    def digest(self) -> str:
        """A digest of the classes, with their times, professors and rooms. A student's answer
        carries it, so that nobody approves a week that they have not seen."""
        held = sorted((item.uid, arrangement(self.version, item)) for item in self.classes)
        return hashlib.sha256(repr(held).encode()).hexdigest()[:16]

    @property
    def changes(self) -> list[ClassChange]:
        """What changed since the last publication in which this person's week was different."""
        return self._latest_changes[0]

    @property
    def changed_from(self) -> date | None:
        """The day since which the week is as it is; None if that is the start of the term."""
        return self._latest_changes[1]

    @cached_property
    def _latest_changes(self) -> tuple[list[ClassChange], date | None]:
        since = self.version.first_day
        for old in self.earlier:
            if changes := class_changes(old.version, old.classes, self.version, self.classes):
                return list(changes.values()), since
            since = since and old.version.first_day and min(since, old.version.first_day)
        return [], since

    def class_lists(self) -> list[tuple[ScheduledClass, list[Grade]]]:
        """Each class, earliest first, with its students' grades. Erased students are left out."""
        students: dict[str, list[Grade]] = {item.uid: [] for item in self.classes}
        grades = self.version.grades.exclude(code="").filter(classes__has_any_keys=list(students))
        for grade in grades:
            for uid in students.keys() & grade.classes.keys():
                students[uid].append(grade)
        in_order = sorted(self.classes, key=lambda item: item.time_order)
        return [(item, students[item.uid]) for item in in_order]


def agenda_of(user: User, term: Term, role: Role) -> Agenda | None:
    """A person's latest published week as a professor or as a student, since one person may be
    both. It is None while nothing is published for them."""
    versions = latest_publications(term, _PUBLICATIONS_SEARCHED)
    agendas = _agendas_in(versions, user, role)
    latest = next(agendas, None)
    if latest:
        latest.earlier = chain(agendas, _before_amendments(versions, user, role))
    return latest


def _before_amendments(recent: list[Version], user: User, role: Role) -> Iterator[Agenda]:
    """The person's agendas before the `recent` publications. Answers to other students' requests
    may fill those, and must not make the person's own changes be forgotten."""
    if len(recent) == _PUBLICATIONS_SEARCHED:
        oldest = recent[-1]
        older = oldest.term.versions.published().filter(number__lt=oldest.number)
        versions = list(older.without_passing_amendments()[:_PUBLICATIONS_SEARCHED])
        yield from _agendas_in(versions, user, role)


def agenda_on(user: User, term: Term, role: Role, day: date | None) -> Agenda | None:
    """A person's week as it holds on a day, by default today, or else their latest week."""
    version = in_force(term, day)
    held = next(_agendas_in([version], user, role), None) if version else None
    return held or agenda_of(user, term, role)


def lessons_in(
    timeline: Timeline, user: User, role: Role, agenda: Agenda | None = None
) -> list[DatedLesson]:
    """A person's lessons on real dates. Their latest `agenda`, if it is at hand, saves a query."""
    if role == Role.PROFESSOR:
        return timeline.of_professor(user.professor.pk) if user.teaches else []
    known = agenda.grade if agenda else None
    return timeline.of_student(user.student, known) if user.studies else []


def _agendas_in(versions: list[Version], user: User, role: Role) -> Iterator[Agenda]:
    """The person's agenda in each version, up to the first version in which they have none."""
    if role == Role.PROFESSOR:
        return _taught(user, versions) if user.teaches else iter(())
    return _taken(user, versions) if user.studies else iter(())


def _taught(user: User, versions: list[Version]) -> Iterator[Agenda]:
    for version in versions:
        taught = [
            (item, teacher)
            for item in classes_of(version).values()
            for teacher in item.professors
            if teacher.pk == user.professor.pk
        ]
        if not taught:
            return
        classes, as_named = zip(*taught, strict=True)
        yield Agenda(version, list(classes), professor=as_named[0].label)


def _taken(user: User, versions: list[Version]) -> Iterator[Agenda]:
    grades = {grade.version_id: grade for grade in grades_in(versions, user.student)}
    for version in versions:
        grade, classes = grades.get(version.pk), classes_of(version)
        courses = (item.course_id for item in classes.values())
        if grade is None or not (grade.classes or grade.course_id in courses):
            return  # the student's course was not published yet
        taken = [classes[uid] for uid in sorted(grade.classes) if uid in classes]
        yield Agenda(version, taken, grade)
