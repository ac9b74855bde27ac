"""Groups of electives, and how much of each one's quota a history leaves."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from django.utils.translation import gettext as _

from courses import models
from courses.curriculum.equivalences import Coverage
from courses.db import bulk


class ElectiveSet(NamedTuple):
    """An `ElectiveGroup`, with its disciplines by row number."""

    name: str
    disciplines: frozenset[int]
    required: int
    is_personal: bool


class QuotaUse(NamedTuple):
    """Where one student stands in a group."""

    group: ElectiveSet
    passed: int

    @property
    def left(self) -> int:
        return max(self.group.required - self.passed, 0)


def groups_by(owner: str, **filters: object) -> dict[int | None, tuple[ElectiveSet, ...]]:
    """The groups of each "curriculum", or of each "student", by its row number."""
    filters = {f"{owner}__isnull": False, **filters}
    members = bulk.links_of(models.ElectiveGroup.disciplines, **filters)
    rows = models.ElectiveGroup.objects.filter(**filters)
    found: dict[int | None, tuple[ElectiveSet, ...]] = defaultdict(tuple)
    for pk, its_owner, name, required in rows.values_list("pk", owner, "name", "required"):
        disciplines = frozenset(members.get(pk, ()))
        found[its_owner] += (ElectiveSet(name, disciplines, required, owner == "student"),)
    return found


def count_passed(disciplines: Iterable[int], passed: Iterable[int], coverage: Coverage) -> int:
    """How many of a group's disciplines these passes count for. Equivalent ones count once."""
    return len(coverage.classes_of(disciplines) & coverage.covered_by(passed))


def beyond_the_quota(
    group: ElectiveSet, presumed: frozenset[int], known: frozenset[int], coverage: Coverage
) -> list[int]:
    """The `presumed` passes in a group that exceed its quota, and so do not count. `known` are the
    disciplines that the history speaks of: each fills a place, passed or not."""
    places = max(group.required - count_passed(group.disciplines, known, coverage), 0)
    return sorted(group.disciplines & presumed)[places:]


def required_obstacle(required: int, size: int) -> str | None:
    """Why a curriculum cannot ask for these many of a group of this size."""
    if 1 <= required <= size:
        return None
    return _("Give a number from 1 to %(size)s, the size of the group.") % {"size": size}


def two_groups_text(discipline: object, group: str) -> str:
    text = _("%(name)s is already in the group %(group)s.")
    return text % {"name": discipline, "group": group}
