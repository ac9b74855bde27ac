"""The picture of a curriculum: its disciplines by period, and their prerequisites."""

import textwrap
from collections import defaultdict
from typing import NamedTuple

from courses.curriculum.prerequisites import alternatives_by_discipline
from courses.db import bulk
from courses.models import Curriculum, Discipline

_WIDTH, _HEIGHT, _GAP_X, _GAP_Y, _TOP = 150, 56, 34, 12, 30


class Box(NamedTuple):
    """A discipline, its corner, and each line of its name with the height to write it at."""

    discipline: Discipline
    x: int
    y: int
    lines: list[tuple[int, str]]
    load: str
    """With its parts', as "2+2"."""
    is_elective: bool


class Arrow(NamedTuple):
    path: str
    is_alternative: bool
    """Whether another prerequisite would do instead."""


class Picture(NamedTuple):
    """What the template draws as SVG. A heading is an x and a period."""

    width: int
    height: int
    headings: list[tuple[int, int]]
    boxes: list[Box]
    arrows: list[Arrow]

    @property
    def has_alternatives(self) -> bool:
        return any(arrow.is_alternative for arrow in self.arrows)

    @property
    def has_electives(self) -> bool:
        return any(box.is_elective for box in self.boxes)


def draw(curriculum: Curriculum) -> Picture:
    """A column for each period, and an arrow from each prerequisite to what it unlocks."""
    needed = bulk.links_of(Discipline.prerequisites, periods__curriculum=curriculum)
    links = defaultdict(set, {pk: set(others) for pk, others in needed.items()})
    for pk, alternatives in alternatives_by_discipline().items():
        links[pk].update(*alternatives)
    electives = set(curriculum.elective_groups.values_list("disciplines", flat=True))
    boxes: dict[int, Box] = {}
    headings = []
    for column, period in enumerate(curriculum.periods.prefetch_related("disciplines__parts")):
        x = column * (_WIDTH + _GAP_X)
        headings.append((x, period.number))

        def highest_prerequisite(discipline: Discipline) -> int:
            return min((boxes[pk].y for pk in links[discipline.pk] if pk in boxes), default=10**6)

        disciplines = sorted(period.disciplines.all(), key=highest_prerequisite)
        for row, discipline in enumerate(disciplines):
            y = _TOP + row * (_HEIGHT + _GAP_Y)
            width = 19 if discipline.name.isupper() else 23
            lines = textwrap.wrap(discipline.name, width, max_lines=2, placeholder="…")
            boxes[discipline.pk] = Box(
                discipline=discipline,
                x=x,
                y=y,
                lines=[(y + 18 + 14 * n, text) for n, text in enumerate(lines)],
                load="+".join(str(part.load) for part in [discipline, *discipline.parts.all()]),
                is_elective=discipline.pk in electives,
            )
    arrows = []
    for pk, box in boxes.items():
        for other in sorted(links[pk] & boxes.keys()):
            source = boxes[other]
            x1, y1, x2, y2 = source.x + _WIDTH, source.y + _HEIGHT // 2, box.x, box.y + _HEIGHT // 2
            path = f"M{x1} {y1} C{x1 + 22} {y1} {x2 - 26} {y2} {x2 - 2} {y2}"
            arrows.append(Arrow(path, is_alternative=other not in needed.get(pk, ())))
    bottom = max((box.y + _HEIGHT for box in boxes.values()), default=0)
    right = len(headings) * (_WIDTH + _GAP_X)
    return Picture(right, bottom + 2, headings, list(boxes.values()), arrows)
