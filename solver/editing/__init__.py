"""Changing a timetable by hand."""

from typing import TYPE_CHECKING

from solver.editing.grading import draft_grader, quick_bound
from solver.editing.legal_moves import Editor, Hint, Way
from solver.editing.moves import Move, PlacedLesson

if TYPE_CHECKING:  # only as types, since they load numba
    from solver.grades.grader import Graded as Graded
    from solver.grades.grader import Grader as Grader
    from solver.grades.seats.seat_allocation import Held as Held

__all__ = ["Editor", "Hint", "Move", "PlacedLesson", "Way", "draft_grader", "quick_bound"]
