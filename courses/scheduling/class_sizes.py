"""Who is in each of a version's classes. A grade counts as many students as its `weight`."""

from collections import Counter
from functools import lru_cache

from django.db.models import QuerySet

from courses.models import Grade, Version


def class_sizes(version: Version) -> Counter[str]:
    """By offering uid, how many students take it, of whatever course. Never change the answer:
    it is kept until the version is edited."""
    return _sizes(version.pk, version.created_at, version.edition)


@lru_cache(maxsize=8)
def _sizes(version: int, *cache_key: object) -> Counter[str]:
    return _count(Grade.objects.filter(version=version))


def roster(grades: QuerySet[Grade], uid: str) -> QuerySet[Grade]:
    """Those of the grades that hold a class. Pass `Access.grades`, so that a coordinator gets only
    their own students."""
    return grades.filter(classes__has_key=uid)


def shared_students(version: Version, uid: str) -> Counter[str]:
    """By offering uid, how many of one class's students take each other class."""
    shared = _count(roster(version.grades.all(), uid))
    del shared[uid]
    return shared


def _count(grades: QuerySet[Grade]) -> Counter[str]:
    sizes: Counter[str] = Counter()
    for uids, weight in grades.order_by().values_list("classes", "weight"):
        for uid in uids:
            sizes[uid] += weight
    return sizes
