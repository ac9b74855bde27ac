"""Where and by whom an offering is taught."""

from collections.abc import Mapping
from typing import NamedTuple


class Placement(NamedTuple):
    professor: str
    slots: int


Timetable = Mapping[str, Placement]
"""Offering id -> who teaches it, and when."""

Grades = Mapping[str, tuple[str, ...]]
"""Student id -> offering ids."""
