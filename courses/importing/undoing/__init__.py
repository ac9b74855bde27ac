"""Undo the last import, while nothing has been built on it."""
