"""Numbers that come in a request outside a form."""

from collections.abc import Iterable

_DIGITS = 9
"""Fewer than would overflow a database's column."""


def whole_number(text: str | None, default: int = -1) -> int:
    """The default is no row's number."""
    return int(text) if text and text.isdecimal() and len(text) <= _DIGITS else default


def whole_numbers(texts: Iterable[str]) -> list[int]:
    return [number for number in map(whole_number, texts) if number >= 0]
