"""A version's classes, sorted by whose week they are in."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from django.db.models import TextChoices
from django.utils.translation import gettext_lazy as _

from courses.display import wording
from courses.models import Room, ScheduledClass, Version
from solver.text import fold, plain_name

ALL_COURSES = "*"
"""The key that stands for every course."""


class By(TextChoices):
    COHORT = "cohort", _("Cohort")
    COURSE = "course", _("Course")
    PROFESSOR = "professor", _("Professor")
    ROOM = "room", _("Room")


class ClassGroup(NamedTuple):
    """The classes of one cohort, course, professor or room."""

    by: str
    key: str
    title: str
    classes: list[ScheduledClass]
    course: str = ""
    note: str = ""
    """A room's type and size."""
    unavailable: int = 0
    """The slots that are closed to a room."""


def groups(version: Version, classes: Sequence[ScheduledClass], by: str) -> list[ClassGroup]:
    """Divide classes by cohort, course, professor or room, in the order that people expect."""
    if by == By.ROOM:
        return _rooms(version, classes)
    found: dict[tuple[Any, ...], list[ScheduledClass]] = defaultdict(list)
    for item in classes:
        places: set[tuple[Any, ...]]
        if by == By.PROFESSOR:
            places = {(fold(one.name), one.code, one.label, "") for one in item.professors}
        elif by == By.COURSE:
            places = {
                (c["course"], c["course"], c["course_name"], c["course"]) for c in item.cohorts
            }
        else:
            places = {
                ((c["course"], c["period"]), c["name"], c["name"], c["course"])
                for c in item.cohorts
            }
        for place in places:
            found[place].append(item)
    return [
        ClassGroup(by, key, title, found[order, key, title, course], course)
        for order, key, title, course in sorted(found)
    ]


def groups_to_draw(
    version: Version, classes: Sequence[ScheduledClass], by: str, key: str | None = None
) -> list[ClassGroup]:
    """The groups with that key, or with no key, all. A course is drawn as its cohorts."""
    if by == By.COURSE:
        cohorts = groups(version, classes, By.COHORT)
        return [g for g in cohorts if key in (None, ALL_COURSES, g.course)]
    return [g for g in groups(version, classes, by) if key in (None, g.key)]


def _rooms(version: Version, classes: Sequence[ScheduledClass]) -> list[ClassGroup]:
    """Today's rooms, since an empty one is what a reader may be looking for, and any other that
    the version names."""
    closed: Mapping[int, int] = dict(version.term.room_uses.values_list("room", "closed_slots"))
    by_record, by_name = {}, {}
    for room in Room.objects.all():
        by_record[room.pk] = by_name[plain_name(room.name)] = ClassGroup(
            By.ROOM,
            key=room.name,
            title=room.name,
            classes=[],
            note=" · ".join(filter(None, [room.type, wording.seats(room.capacity)])),
            unavailable=version.clock.carry(closed.get(room.pk, 0), version.term.clock),
        )
    found = {group.key: group for group in by_record.values()}
    for item in classes:
        if item.room:
            group = by_record.get(item.chosen_room_id or 0) or by_name.setdefault(
                plain_name(item.room), ClassGroup(By.ROOM, item.room, item.room, [])
            )
            found.setdefault(group.key, group).classes.append(item)
    return sorted(found.values(), key=lambda group: plain_name(group.title))
