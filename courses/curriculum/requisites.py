"""Prerequisite cycles, equivalence classes, and the picture of a curriculum."""

import textwrap
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, TypeVar

from django.utils.translation import gettext as _

from courses.accounts.access import Access
from courses.db import bulk
from courses.models import Curriculum, Discipline
from solver.text import plain_name

Node = TypeVar("Node")


def path_to(graph: Mapping[Node, Iterable[Node]], starts: Iterable[Node], goal: Node) -> list[Node]:
    """A shortest path from one of `starts` to `goal`; empty if there is none."""
    paths = {start: [start] for start in starts}
    queue = list(paths)
    for node in queue:
        if node == goal:
            return paths[node]
        for other in graph.get(node, ()):
            if other not in paths:
                paths[other] = [*paths[node], other]
                queue.append(other)
    return []


def cycle_text(names: list[str]) -> str:
    return _("These prerequisites would form a cycle: %(names)s.") % {
        "names": " → ".join([*names, names[0]])
    }


def cycle_through(discipline: Discipline, prerequisites: Iterable[Discipline]) -> list[str]:
    """The names along the cycle that these prerequisites would close, if any."""
    graph = bulk.links_of(Discipline.prerequisites)
    path = path_to(graph, [d.pk for d in prerequisites], discipline.pk)
    names = dict(Discipline.objects.filter(pk__in=path).values_list("pk", "name"))
    return [names[pk] for pk in reversed(path)]


class Equivalences:
    """The database's, by row number; or those that `links` state, on either side."""

    def __init__(self, links: Mapping[Any, Iterable[Any]] | None = None) -> None:
        self._links: dict[Any, set[Any]] = defaultdict(set)
        stated = bulk.links_of(Discipline.equivalents) if links is None else links
        for key, others in stated.items():
            for other in others:
                self._links[key].add(other)
                self._links[other].add(key)

    def merged(self, keys: Iterable[Node]) -> set[Node]:
        """The one class that would hold all of these."""
        members, pending = set(), list(keys)
        while pending:
            if (key := pending.pop()) not in members:
                members.add(key)
                pending += self._links.get(key, ())
        return members

    def newly_joined(self, keys: set[Node]) -> set[Node]:
        """All of these, unless they are in one class already."""
        return keys if keys - self.merged(list(keys)[:1]) else set()

    def suggestions(self) -> list[list[int]]:
        """Groups of disciplines of equal name that are not yet all equivalent."""
        by_name = defaultdict(list)
        for pk, name in Discipline.objects.filter(described=True).values_list("pk", "name"):
            by_name[plain_name(name)].append(pk)
        return [
            pks
            for _name, pks in sorted(by_name.items())
            if not self.merged(pks[:1]).issuperset(pks)
        ]


def foreign_obstacle(access: Access, chosen: Iterable[int], known: Equivalences) -> str | None:
    """Why the user may not make these equivalent. Equivalence is transitive, so a discipline of
    one's own could otherwise be the bridge between two of other people's."""
    if access.has_all_courses:
        return None
    members = Discipline.objects.filter(pk__in=known.merged(chosen))
    foreign = {d.pk: d for d in members if d.course_id and not access.owns(d.course_id)}
    if known.newly_joined(set(foreign)):
        return foreign_text(foreign.values())
    return None


def foreign_text(disciplines: Iterable[object]) -> str:
    return _(
        "This would make other courses' disciplines equivalent to each other: %(names)s. Choose "
        "only one of them, or ask the administrator."
    ) % {"names": ", ".join(map(str, disciplines))}


_WIDTH, _HEIGHT, _GAP_X, _GAP_Y, _TOP = 150, 56, 34, 12, 30


class Box(NamedTuple):
    discipline: Discipline
    x: int
    y: int
    lines: list[tuple[int, str]]


class Picture(NamedTuple):
    width: int
    height: int
    headings: list[tuple[int, int]]
    boxes: list[Box]
    arrows: list[str]


def draw(curriculum: Curriculum) -> Picture:
    """A column for each period, and an arrow from each prerequisite to what it unlocks."""
    links = bulk.links_of(Discipline.prerequisites, periods__curriculum=curriculum)
    boxes: dict[int, Box] = {}
    headings = []
    for column, period in enumerate(curriculum.periods.prefetch_related("disciplines")):
        x = column * (_WIDTH + _GAP_X)
        headings.append((x, period.number))

        def height(discipline: Discipline) -> int:
            return min(
                (boxes[pk].y for pk in links.get(discipline.pk, ()) if pk in boxes), default=10**6
            )

        for row, discipline in enumerate(sorted(period.disciplines.all(), key=height)):
            y = _TOP + row * (_HEIGHT + _GAP_Y)
            width = 19 if discipline.name.isupper() else 23
            lines = textwrap.wrap(discipline.name, width, max_lines=2, placeholder="…")
            boxes[discipline.pk] = Box(
                discipline, x, y, [(y + 18 + 14 * n, text) for n, text in enumerate(lines)]
            )
    arrows = []
    for pk, box in boxes.items():
        for source in (boxes[other] for other in links.get(pk, ()) if other in boxes):
            x1, y1, x2, y2 = source.x + _WIDTH, source.y + _HEIGHT // 2, box.x, box.y + _HEIGHT // 2
            arrows.append(f"M{x1} {y1} C{x1 + 22} {y1} {x2 - 26} {y2} {x2 - 2} {y2}")
    bottom = max((box.y + _HEIGHT for box in boxes.values()), default=0)
    return Picture(
        len(headings) * (_WIDTH + _GAP_X), bottom + 2, headings, list(boxes.values()), arrows
    )
