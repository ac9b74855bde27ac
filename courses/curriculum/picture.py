"""The picture of a curriculum: its disciplines by period, and their prerequisites."""

import textwrap
from typing import NamedTuple

from courses.db import bulk
from courses.models import Curriculum, Discipline

_WIDTH, _HEIGHT, _GAP_X, _GAP_Y, _TOP = 150, 56, 34, 12, 30


class Box(NamedTuple):
    """A discipline, its corner, and each line of its name with the height to write it at."""

    discipline: Discipline
    x: int
    y: int
    lines: list[tuple[int, str]]


class Picture(NamedTuple):
    """What the template draws as SVG. A heading is an x and a period; an arrow is a path."""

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
