"""Who is in each of a version's classes. A grade counts as many students as its `weight`."""

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from django.db.models import QuerySet, Sum

from courses.db import bulk
from courses.display import wording
from courses.models import Grade, ScheduledClass, Version


def class_sizes(version: Version) -> Counter[str]:
    """How many students of any course take each class, by offering uid. Never change the answer: it
    is cached until the version is edited."""
    return _sizes(version.pk, version.created_at, version.edition)


@lru_cache(maxsize=8)
def _sizes(version: int, *cache_key: object) -> Counter[str]:
    return _count(Grade.objects.filter(version=version))


def roster(grades: QuerySet[Grade], uid: str) -> QuerySet[Grade]:
    """Those of the grades that hold a class. Pass `Access.grades`, so that a coordinator gets only
    their own students."""
    return grades.filter(classes__has_key=uid)


class SharedClass(NamedTuple):
    item: ScheduledClass
    students: int
    times: str


def shared_classes(version: Version, item: ScheduledClass) -> list[SharedClass]:
    """The classes of other cohorts that this one's students take too, the most shared first. These
    are the clashes that no cohort's own grid shows."""
    shared = _count(roster(version.grades.all(), item.uid))
    own = {cohort["name"] for cohort in item.cohorts}
    found = [
        SharedClass(other, shared[other.uid], wording.lessons_of(version.clock, other))
        for batch in bulk.batches(shared)
        for other in version.classes.filter(uid__in=batch)
        if other.lessons and own.isdisjoint(cohort["name"] for cohort in other.cohorts)
    ]
    return sorted(found, key=lambda one: (-one.students, str(one.item)))


def _count(grades: QuerySet[Grade]) -> Counter[str]:
    """Count each class's students. Many have the same grade, which is then read once."""
    sizes: Counter[str] = Counter()
    for uids, weight in grades.order_by().values_list("classes").annotate(Sum("weight")):
        for uid in uids:
            sizes[uid] += weight
    return sizes
