"""Where things go in a chart of one number against another. A template draws it as SVG."""

from collections.abc import Collection
from itertools import count
from math import ceil
from typing import NamedTuple

_MOST_STEPS = 5
_LEAST_SPAN = 20
"""The shortest range of an axis, so that a difference of one or two does not fill the chart."""


class Tick(NamedTuple):
    value: int
    at: int


class Axis:
    """Round numbers that enclose some values, spread from one coordinate to another."""

    def __init__(self, values: Collection[int], start: int, end: int) -> None:
        self.start, self.end = start, end
        least = min(values)
        most = max(*values, least + _LEAST_SPAN)
        steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
        self.step = next(step for step in steps if step * _MOST_STEPS >= most - least)
        self.least = least // self.step * self.step
        self.most = ceil(most / self.step) * self.step

    def at(self, value: int) -> int:
        share = (value - self.least) / (self.most - self.least)
        return round(self.start + share * (self.end - self.start))

    @property
    def ticks(self) -> list[Tick]:
        return [Tick(one, self.at(one)) for one in range(self.least, self.most + 1, self.step)]


class LineChart:
    """The two axes for some (x, y) values. Its margins hold their numbers and titles."""

    width, height = 460, 300

    def __init__(self, values: Collection[tuple[int, int]]) -> None:
        self.x = Axis([x for x, _y in values], 72, self.width - 30)
        self.y = Axis([y for _x, y in values], self.height - 52, 44)

    def place(self, x: int, y: int) -> tuple[int, int]:
        return self.x.at(x), self.y.at(y)
