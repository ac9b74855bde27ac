"""Small helpers for the sentences of findings."""

from collections.abc import Sequence
from functools import reduce

from solver.text import Message, gettext_noop

_NAMED = 6
"""A shortfall can take in a whole course, and nobody reads a list of forty classes."""


def first_few(items: Sequence[object]) -> list[object]:
    if len(items) <= _NAMED + 1:
        return list(items)
    rest = Message(gettext_noop("and %(count)s more"), {"count": len(items) - _NAMED})
    return [*items[:_NAMED], rest]


def in_turn(sentences: Sequence[Message]) -> Message:
    """Whole sentences, one after the other."""

    def joined(first: Message, then: Message) -> Message:
        return Message("%(first)s %(then)s", {"first": first, "then": then})

    return reduce(joined, sentences)


def either(choices: Sequence[object]) -> object:
    """Such as "A or B or C"."""

    def joined(one: object, other: object) -> Message:
        return Message(gettext_noop("%(one)s or %(other)s"), {"one": one, "other": other})

    return reduce(joined, choices)
