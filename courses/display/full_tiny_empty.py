"""When pages call a class empty, tiny, full or overfull, and when they call a grade empty.

A plan's smallest size and an offering's minimum are other things: the coordinator chooses those.
"""

from django.db.models import Q

TINY = 5
"""The most students in a tiny class."""
EMPTY_GRADE = Q(hours=0)
"""The filter for the grades that hold no class."""


def is_empty(students: int) -> bool:
    return students == 0


def is_empty_grade(hours: int) -> bool:
    """What `EMPTY_GRADE` tests, for a grade that is already read."""
    return hours == 0


def is_tiny(students: int) -> bool:
    """Whether a class has a few students. An empty class is not tiny."""
    return 0 < students <= TINY


def is_full(students: int, seats: int | None) -> bool:
    """Whether no seat is left. An overfull class is full too."""
    return seats is not None and students >= seats


def is_overfull(students: int, seats: int | None) -> bool:
    return seats is not None and students > seats
