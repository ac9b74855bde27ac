"""Small helpers for the sentences of findings."""

from collections.abc import Sequence
from functools import reduce

from solver.text import Message, gettext_noop

_NAMED = 6
"""How many items a sentence names. Nobody reads a list of forty classes."""


def first_few(items: Sequence[object]) -> list[object]:
    """The first items of a long list, and then "and 34 more"."""
    if len(items) <= _NAMED + 1:
        return list(items)
    rest = Message(gettext_noop("and %(count)s more"), {"count": len(items) - _NAMED})
    return [*items[:_NAMED], rest]


def in_turn(sentences: Sequence[Message]) -> Message:
    """Join whole sentences, one after the other."""
    template = "%(first)s %(then)s"
    return reduce(lambda first, then: Message(template, {"first": first, "then": then}), sentences)


def either(choices: Sequence[object]) -> object:
    """Join choices, as in "A or B or C"."""
    template = gettext_noop("%(one)s or %(other)s")
    return reduce(lambda one, other: Message(template, {"one": one, "other": other}), choices)
