"""Changing a timetable by hand."""

from solver.editing.editor import Editor, Hint, Lesson, Move, Way, after

__all__ = ["Editor", "Hint", "Lesson", "Move", "Way", "after"]
