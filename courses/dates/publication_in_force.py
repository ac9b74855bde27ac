"""Which publication holds on which date.

It is the latest one whose first day is not after that date. So a publication replaces all the
earlier ones from its first day on, and leaves the days before as they were taught.
"""

import threading
from datetime import date
from functools import lru_cache
from typing import NamedTuple

from django.utils import timezone

from courses.dates.weeks_and_holidays import DAY
from courses.db.frequent_queries import latest_publications
from courses.models import ScheduledClass, Term, Version


class PublishedPeriod(NamedTuple):
    """The dates on which one publication holds. An open end is `date.min` or `date.max`."""

    first: date
    last: date
    version: Version
    source: Version
    """The publication that it has its classes from: itself, unless it only amends a grade."""

    @property
    def classes(self) -> dict[str, ScheduledClass]:
        return classes_of(self.source)


def published_periods(term: Term, latest: Version | None = None) -> list[PublishedPeriod]:
    """A term's periods, earliest first. Passing the `latest` publication saves a query."""
    latest = latest or next(iter(latest_publications(term, 1)), None)
    if latest is None:
        return []
    return _published_periods(term.pk, latest.number, latest.created_at, latest.revision)


@lru_cache(maxsize=8)
def _published_periods(term: int, number: int, *cache_key: object) -> list[PublishedPeriod]:
    published = Version.objects.published().filter(term=term, number__lte=number)
    found: list[PublishedPeriod] = []
    for version in published.select_related("parent").order_by("number"):
        source = found[-1].source if found and version.is_amendment else version
        first = version.first_day or date.min
        found = [period for period in found if period.first < first]
        if found:
            found[-1] = found[-1]._replace(last=first - DAY)
        found.append(PublishedPeriod(first if found else date.min, date.max, version, source))
    return found


def in_force(term: Term, day: date | None = None, latest: Version | None = None) -> Version | None:
    """The publication that holds on a day, by default today. None while nothing is published.
    Any that was made after `latest` is ignored."""
    day = day or timezone.localdate()
    held = next((one for one in published_periods(term, latest) if day <= one.last), None)
    return held and term.versions.get(pk=held.version.pk)


def is_waiting(version: Version | None) -> bool:
    """Whether a version is a publication whose first day is still to come."""
    return bool(version and version.first_day and version.first_day > timezone.localdate())


_reading = threading.Lock()
_VERSIONS_KEPT = 33
"""A person's page looks through up to 11 publications for changes, and this holds three terms'."""


def classes_of(version: Version) -> dict[str, ScheduledClass]:
    """A publication's classes, by uid. They never change, so all readers share one copy."""
    with _reading:
        return _read_classes(version.pk, version.created_at, version.revision)


@lru_cache(maxsize=_VERSIONS_KEPT)
def _read_classes(version: int, *cache_key: object) -> dict[str, ScheduledClass]:
    return {item.uid: item for item in ScheduledClass.objects.filter(version=version)}
