"""Where today's data no longer agrees with the published timetable, which never changes."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from django.db.models import Q, QuerySet
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from courses import models
from courses.accounts.permissions import Access
from courses.display.full_tiny_empty import EMPTY_GRADE, is_overfull
from courses.problem.term_data import TermData, term_outline
from courses.versions import storing
from courses.versions.class_sizes import class_sizes
from courses.versions.violations import describe
from solver.model import ResourceKind, Timetable, union
from solver.rules import check_timetable

_STUDENTS_NAMED = 200


class Contradiction(NamedTuple):
    """One thing about the published classes that today's data contradicts."""

    text: str
    professors: frozenset[int | None] = frozenset()
    """The row numbers of the professors whom it concerns."""


class StudentGroup(NamedTuple):
    """Students whose published grade today's data contradicts in the same way."""

    label: str
    size: int
    first: list[models.Student]

    @property
    def others(self) -> int:
        return self.size - len(self.first)


@dataclass
class OutdatedPublication:
    """The latest publication, with all that today's data contradicts in it."""

    version: models.Version
    contradictions: list[Contradiction]
    students: list[StudentGroup]
    newer_draft: models.Version | None
    """A draft that was made for today's data, and may only wait to be published."""


def outdated_publication(term: models.Term, access: Access) -> OutdatedPublication | None:
    """What to warn a planner of, or None while nothing is published or the data is as it was."""
    version = storing.published_version(term)
    if version is None:
        return None
    contradictions = contradictions_in(version)
    if not (contradictions or version.is_out_of_date):
        return None
    drafts = term.versions.exclude(origin=models.Version.Origin.PUBLISHED)
    newer = drafts.filter(number__gt=version.number, revision=term.revision).first()
    return OutdatedPublication(version, contradictions, _student_groups(version, access), newer)


def professors_contradictions(term: models.Term, professor: int) -> list[str]:
    version = storing.published_version(term)
    found = contradictions_in(version) if version else []
    return [contradiction.text for contradiction in found if professor in contradiction.professors]


def contradictions_in(version: models.Version) -> list[Contradiction]:
    """What today's data contradicts in a publication's classes. Even a new one may have some,
    since it carries the other courses' classes along as they were."""
    return _contradictions(version, version.created_at, version.term.revision, get_language())


@lru_cache(maxsize=8)
def _contradictions(version: models.Version, *cache_key: object) -> list[Contradiction]:
    data, classes = term_outline(version.term), list(version.classes.all())
    timetable = storing.timetable_of(version, data, classes)
    found = [
        *_broken_rules(data, timetable, classes),
        *_changed_classes(version, data, timetable, classes),
    ]
    if version.clock.times != data.clock.times:
        found.insert(
            0, Contradiction(_("The week's times are no longer those that were published."))
        )
    return found


def _teachers(*classes: models.ScheduledClass) -> frozenset[int | None]:
    return frozenset(teacher.pk for item in classes for teacher in item.professors)


def _broken_rules(
    data: TermData, timetable: Timetable, classes: list[models.ScheduledClass]
) -> Iterator[Contradiction]:
    """A contradiction for each broken rule. A course not yet published lacks all its classes,
    and that is no news. A pin is the planners' own affair, so it concerns no professor."""
    rows = {data.key_of_uid.get(item.uid): item for item in classes}
    published_courses = {item.course_id for item in classes}
    for violation in check_timetable(data.problem, timetable):
        placed = [rows[key] for key in violation.offerings if key in rows]
        courses = set(map(data.course_of, violation.offerings))
        if courses and not placed and published_courses.isdisjoint(courses):
            continue
        who, professors = violation.who, _teachers(*placed)
        if who and who.kind is ResourceKind.PROFESSOR:
            professors = frozenset([data.professor_pks[str(who.id)]])
        elif violation.rule.name == "pins":
            professors = frozenset()
        yield Contradiction(describe(data, violation), professors)


def _changed_classes(
    version: models.Version,
    data: TermData,
    timetable: Timetable,
    classes: list[models.ScheduledClass],
) -> Iterator[Contradiction]:
    """The changes that break no rule, and still mislead whoever reads the published timetable."""
    for item in classes:
        key = data.key_of_uid.get(item.uid)
        if key is None:
            text = _("%(class)s is published, and is no longer offered.")
            yield Contradiction(text % {"class": item}, _teachers(item))
            continue
        room = storing.room_name(data, key, timetable[key])
        if room and room != item.room:
            text = _("%(class)s is now in %(room)s, which is not the room that was published.")
            yield Contradiction(text % {"class": item, "room": room}, _teachers(item))
        seats = data.problem.seats(key, timetable[key].room)
        if seats != item.seats and is_overfull(size := class_sizes(version)[item.uid], seats):
            text = _("%(class)s now has fewer seats (%(seats)s) than students (%(size)s).")
            yield Contradiction(
                text % {"class": item, "seats": seats, "size": size}, _teachers(item)
            )


def _student_groups(version: models.Version, access: Access) -> list[StudentGroup]:
    students = access.own(models.Student.objects.all())
    scheduled = Q(
        status=models.Student.Status.ACTIVE, pk__in=version.term.enrolments.values("student")
    )
    graded = version.grades.exclude(student=None)
    groups: dict[str, QuerySet[models.Student]] = {
        _("Enrolled, with no published grade"): students.filter(
            scheduled, course__in=version.classes.values("course")
        ).exclude(pk__in=graded.values("student")),
        _("No longer enrolled, and still on the class lists"): students.filter(
            pk__in=graded.exclude(EMPTY_GRADE).values("student")
        ).exclude(scheduled),
        _("With a grade outside their availability or weekly limit"): students.filter(
            scheduled, pk__in=_beyond_their_limits(version)
        ),
    }
    return [
        StudentGroup(label, size, list(rows[:_STUDENTS_NAMED]))
        for label, rows in groups.items()
        if (size := rows.count())
    ]


def _beyond_their_limits(version: models.Version) -> list[int]:
    """The row numbers of students who can no longer attend all of their grade."""
    term = version.term
    restricted = term.enrolments.exclude(closed_slots=0, limit=None)
    rows = restricted.values_list("student", "closed_slots", "limit")
    limits = {pk: (closed, limit) for pk, closed, limit in rows}
    if not limits:
        return []
    slots = {
        item.uid: term.clock.carry(item.slots, version.clock)
        for item in version.classes.only("version", "uid", "lessons")
    }
    grades = version.grades.filter(student__in=restricted.values("student")).order_by()
    found = []
    for pk, uids, hours in grades.values_list("student", "classes", "hours"):
        closed, limit = limits[pk]
        is_over_the_limit = limit is not None and hours > limit
        if is_over_the_limit or closed & union(slots.get(uid, 0) for uid in uids):
            found.append(pk)
    return found
