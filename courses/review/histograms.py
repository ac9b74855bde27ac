"""Histograms of class sizes, and of students' and professors' hours."""

from collections import Counter
from collections.abc import Iterable, Sequence
from math import ceil
from typing import NamedTuple

from courses.display.full_tiny_empty import TINY
from courses.review.item_names import Topic
from courses.review.version_review import Review

_MOST_BARS = 8
_WIDTHS = (2, 4, 5, 10, 20, 25, 50, 100, 200, 500, 1_000)


class Bar(NamedTuple):
    least: int
    most: int
    amount: int
    length: int
    """Its length, in hundredths of the longest. No bar that counts anything is too short to see."""
    is_doubtful: bool

    @property
    def label(self) -> str:
        return str(self.most) if self.least == self.most else f"{self.least}–{self.most}"


class Histogram(NamedTuple):
    topic: Topic
    bars: list[Bar]


def histograms(review: Review) -> list[Histogram]:
    sizes = ((item.students, 1) for item in review.survey.classes)
    hours = ((row.hours, row.weight) for row in review.students(Topic.STUDENTS))
    teaching = ((professor.hours, 1) for professor in review.survey.professors)
    found = [Histogram(Topic.PROFESSORS, bars(teaching))]
    if review.version.has_students:
        found[:0] = [
            Histogram(Topic.CLASSES, bars(sizes, doubtful=(0, TINY))),
            Histogram(Topic.STUDENTS, bars(hours, doubtful=(0,))),
        ]
    return [histogram for histogram in found if histogram.bars]


def bars(values: Iterable[tuple[int, int]], doubtful: Sequence[int] = ()) -> list[Bar]:
    """Count (value, weight) pairs into bars that end on round numbers. Each of `doubtful` ends a
    bar of its own, so that the empty and the tiny stand apart."""
    counts: Counter[int] = Counter()
    for value, weight in values:
        counts[value] += weight
    if not counts:
        return []
    largest = max(counts)
    width = next((w for w in _WIDTHS if w * _MOST_BARS >= largest), ceil(largest / _MOST_BARS))
    ends = [*doubtful]
    ends += (end for end in range(width, largest + width, width) if end > max(doubtful, default=0))
    starts = [0 if doubtful else 1, *(end + 1 for end in ends)]
    ranges = list(zip(starts, ends, strict=False))
    amounts = [
        sum(count for value, count in counts.items() if least <= value <= most)
        for least, most in ranges
    ]
    return [
        Bar(least, most, amount, amount and max(100 * amount // max(amounts), 2), most in doubtful)
        for (least, most), amount in zip(ranges, amounts, strict=True)
    ]
